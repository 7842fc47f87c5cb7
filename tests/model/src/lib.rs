//! A model check of finality recovery, for safety and for liveness.
//!
//! A world is a few nodes that author blocks in turn, run GRANDPA, and gossip over links that
//! fail. The chain's decisions, the nodes' ledgers, their heartbeats and their choice of forks are
//! the real code of `finality-recovery-decision`. Storage, the network, GRANDPA and the vote on
//! blocks are modelled.
//!
//! A [`Trial`] gives the same faults to such a world and to one with [`Stock`] GRANDPA. [`check`] runs a
//! [`Schedule`] of them, and holds it to the guarantee of `docs/finality-spec.md`. [`Schedule::systematic`]
//! lists every schedule of a bounded shape, and [`Schedule::random`] and [`Schedule::wild`] go beyond
//! those. Each [`Flaw`] shows that the check can fail.

mod confirmation;
mod current;
mod fault;
mod grandpa;
mod guarantee;
mod lies;
mod node;
mod outsider;
mod recovery;
mod schedule;
mod stock;
mod tree;
mod trial;
mod world;

pub use current::{Current, Flaw};
pub use fault::Fault;
pub use guarantee::{check, Outcome, Violation};
pub use lies::Lie;
pub use outsider::Misled;
pub use schedule::{Schedule, SETTINGS};
pub use stock::Stock;
pub use trial::Trial;
