//! Helps a node to bear a vote from every validator in every block. Each part works alone, and a
//! chain's nodes need not agree on either.
//!
//! - [`sweep`] keeps the transaction pool from filling with spent votes while finality is stalled.
//! - [`RememberSignatures`] spares a block's author and importers from checking again the votes
//!   that their pools have checked.

#![warn(missing_docs)]

mod signatures;
mod sweep;

pub use signatures::RememberSignatures;
pub use sweep::sweep;
