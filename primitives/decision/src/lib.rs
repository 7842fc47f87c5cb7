//! When to change a GRANDPA voter set so that finality keeps running, or runs again.
//!
//! Both sides of the protocol are here, with no I/O and no FRAME, generic over voters' keys `K` and
//! block hashes `H`. The pallet runs [`chain`], a node runs [`node`], and the model check runs both.
//!
//! Nodes send [`Heartbeat`]s. While finality runs, voters that fall silent leave and recovered ones
//! return by *standard* changes, one at a time. When it stalls, the voters in force agree on one
//! *handover* by Paxos, in which every fork of the chain is a proposer:
//!
//! 1. A fork opens a [`Ballot`] for a handover to the validators that are live.
//! 2. A voter answers with a [`Promise`]. It never precommits in this set again, and it names its
//!    last precommit and its last [`Pledge`].
//! 3. If a majority's promises show that the handover undoes nothing that may have been finalized or
//!    agreed, the fork calls for pledges. Otherwise it opens a ballot for what may have been agreed,
//!    or sends the nodes to the fork that has it.
//! 4. A majority of pledges to one ballot forces the change.

#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]
#![deny(clippy::arithmetic_side_effects, clippy::indexing_slicing, clippy::unwrap_used)]

extern crate alloc;

pub mod chain;
mod changes;
mod heartbeat;
pub mod node;
mod seats;
mod settings;

pub use changes::SettingChanges;
pub use heartbeat::{Ballot, Heartbeat, Lock, Pledge, Promise};
pub use seats::{quorum, Successor};
pub use settings::{Settings, SettingsError};

/// A block number.
pub type Height = u32;

/// GRANDPA's count of voter sets.
pub type SetId = u64;

/// A count of slots from any fixed time. Unlike blocks, slots pass at the same rate on every fork.
pub type Slot = u64;
