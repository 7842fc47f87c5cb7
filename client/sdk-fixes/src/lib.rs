//! Corrections to the Polkadot SDK's node, made from outside its crates. None is part of a protocol, and
//! each should go once the SDK no longer needs it.

#![warn(missing_docs)]
// The SDK's signatures fix the error types.
#![allow(clippy::result_large_err)]

#[cfg(feature = "babe")]
mod babe;
#[cfg(target_os = "linux")]
mod dead_links;
mod guard;
mod neighbors;
mod network;
mod repeats;
mod reserved_peers;
mod sweep;

#[cfg(feature = "babe")]
pub use babe::report_babe_equivocations;
pub use guard::survive;
pub use neighbors::Neighbors;
pub use network::{Blueprint, Running};
pub use sweep::sweep;
