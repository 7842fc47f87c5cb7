//! The node's side of version 1 of the protocol. A `Recovery` reaches it through `Version1` alone.

#![allow(deprecated)]

mod guard;
mod ledger;
mod reporter;
#[cfg(feature = "service")]
mod seam;
#[cfg(test)]
mod tests;

pub use guard::Guard;
pub use reporter::report_finality;
#[cfg(feature = "service")]
pub(crate) use seam::Version1;
