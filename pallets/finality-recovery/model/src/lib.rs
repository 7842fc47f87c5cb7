//! A model check of finality recovery, for safety and for liveness.
//!
//! A world is a few nodes that author blocks in turn, run GRANDPA, and gossip over links that
//! fail. The chain's decisions, the nodes' ledgers, their heartbeats and their choice of forks are
//! the real code of `finality-recovery-decision`. Storage, the network and GRANDPA are modelled.
//!
//! A run applies a [`Schedule`] of faults and then checks the guarantee of `docs/finality.md`.
//! [`Schedule::systematic`] lists every schedule of a bounded shape, and [`Schedule::random`] goes
//! beyond those. [`Flaw`] and [`Version1`] show that the check can fail.

mod current;
mod grandpa;
mod guarantee;
mod recovery;
mod schedule;
mod tree;
mod v1;
mod world;

pub use current::{Current, Flaw};
pub use guarantee::{check, Outcome, Violation};
pub use schedule::Schedule;
pub use v1::{Action, Protocol, State, Version1, RECOVERY, SAFETY};
