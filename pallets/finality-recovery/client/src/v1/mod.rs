//! The node's side of version 1 of the protocol.

mod guard;
mod ledger;
mod reporter;
#[cfg(test)]
mod tests;

pub use guard::Guard;
pub use reporter::report_finality;
#[cfg(feature = "service")]
pub(crate) use reporter::Reporter;
