//! Version 1 of the protocol.

#![allow(deprecated)]

#[path = "../../../client/src/v1/ledger.rs"]
mod ledger;
mod recovery;
mod safety;

pub use recovery::Version1;
pub use safety::{Action, Protocol, State, RECOVERY, SAFETY};
