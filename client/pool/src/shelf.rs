//! Holds the votes that the best chain has spent, in case a reorg needs them again.
//!
//! The SDK's pool knows a block's transactions by their hashes. It does not know a batched vote for one of
//! them, so it would check each again, in a Wasm instance of its own. Such votes are moved here first.

use crate::vote_pool::lock;
use std::sync::Mutex;

/// For how many heights a vote is kept. After a deeper reorg, its validator sends it again.
const HEIGHTS: u32 = 2;

/// Each vote, with the height of the block that spent it.
pub(crate) struct Shelf<Vote>(Mutex<Vec<(u32, Vote)>>);

impl<Vote: Clone> Shelf<Vote> {
	pub fn new() -> Self {
		Self(Mutex::default())
	}

	/// Takes the votes that a new best block has spent, and drops those of other heights than the last few.
	pub fn put(&self, height: u32, votes: impl IntoIterator<Item = Vote>) {
		let mut held = lock(&self.0);
		held.retain(|(since, _)| since.abs_diff(height) < HEIGHTS);
		held.extend(votes.into_iter().map(|vote| (height, vote)));
	}

	pub fn votes(&self) -> Vec<Vote> {
		lock(&self.0).iter().map(|(_, vote)| vote.clone()).collect()
	}
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn a_vote_outlasts_a_rival_block_and_its_child_but_no_more() {
		let shelf = Shelf::new();
		let after = |height, vote| {
			shelf.put(height, [vote]);
			String::from_iter(shelf.votes())
		};
		assert_eq!([after(7, 'a'), after(7, 'b'), after(8, 'c')], ["a", "ab", "abc"]);
		assert_eq!(after(9, 'd'), "cd");
		// A handover can move the chain to a shorter fork.
		assert_eq!(after(3, 'e'), "e");
	}
}
