//! Helps a node to bear a vote from every validator in every block. Each part works alone, and a
//! chain's nodes need not agree on any.
//!
//! - [`VotePool`] puts a block's votes into one batch, and sheds those that are too late.
//! - [`fork_aware_pool`] makes the pool for it to wrap, which checks several votes in one Wasm instance.
//! - [`sweep`] keeps the transaction pool from filling with spent transactions while finality is stalled.
//! - [`RememberSignatures`] spares a block's author and importers from checking again the votes
//!   that their pools have checked.

#![warn(missing_docs)]

mod admission;
mod batches;
mod checker;
mod gate;
mod queue;
mod shelf;
mod signatures;
mod traits;
mod vote_pool;

pub use checker::fork_aware_pool;
pub use signatures::RememberSignatures;
pub use substrate_node_fixes::sweep;
pub use vote_pool::{PoolClient, VotePool};
