//! The vote on blocks, counted in heads, and which confirmed blocks must stay.
//!
//! Weights only make a confirmation rarer, so every block that a majority approves counts as confirmed here.

use crate::{
	fault::Mask,
	tree::{Id, Key, Tree},
};
use finality_recovery_decision::{Height, Slot};
use std::collections::{BTreeMap, BTreeSet};

/// The blocks after its own that take a block's votes.
const WINDOW: usize = 4;

/// A slot for each key.
pub type Slots = [Slot; Mask::BITS as usize];

/// What a block's state has of the vote.
#[derive(Clone, Copy, Default)]
pub struct Tally {
	/// Who has approved each of its latest ancestors, its parent first.
	approvals: [Mask; WINDOW],
	/// The latest block that is confirmed on its fork.
	pub confirmed: Id,
}

/// What a node has of the vote.
#[derive(Clone, Default)]
pub struct Worker {
	/// The heights at which it has voted.
	journal: BTreeSet<Height>,
	/// The slot up to which its pool has each key's votes.
	pub heard: Slots,
	/// The last block of each open fork that it has followed.
	followed: Vec<Id>,
}

impl Worker {
	/// Notes that the node follows `tip`, and forgets forks that `settled` has closed.
	pub fn follow<S>(&mut self, tree: &Tree<S>, tip: Id, settled: Id) {
		self.followed.retain(|old| tree.contains(*old, settled) && !tree.contains(tip, *old));
		self.followed.push(tip);
	}

	/// Whether it has followed no rival of `id`.
	pub fn is_loyal<S>(&self, tree: &Tree<S>, id: Id, settled: Id) -> bool {
		self.followed.iter().all(|tip| !tree.are_rivals(*tip, id) || tree.are_rivals(*tip, settled))
	}
}

#[derive(Default)]
pub struct Votes {
	/// When each key voted for a block.
	cast: BTreeMap<Id, Slots>,
	/// Every block that has been confirmed on any fork.
	pub confirmed: BTreeSet<Id>,
	/// The latest that the guarantee covers.
	pub secured: Id,
	/// Whether a fault has come that the guarantee leaves out.
	pub is_void: bool,
}

impl Votes {
	/// Has `key` vote in each open round of block `best`, unless it has at that height.
	pub fn cast<S>(
		&mut self,
		tree: &Tree<S>,
		(key, worker): (Key, &mut Worker),
		best: Id,
		now: Slot,
	) {
		for id in tree.ancestry(best).take(WINDOW) {
			if worker.journal.insert(tree[id].height) {
				self.cast.entry(id).or_insert([Slot::MAX; _])[key] = now;
			}
		}
		worker.heard[key] = now;
	}

	/// The tally in a child of `parent` by an author that has `heard` so much.
	pub fn count<S>(&mut self, tree: &Tree<S>, parent: Id, heard: &Slots) -> Tally {
		let mut tally = tree[parent].tally;
		tally.approvals.rotate_right(1);
		tally.approvals[0] = 0;
		for (id, approvals) in tree.ancestry(parent).zip(&mut tally.approvals) {
			let (elected, cast) = (&tree[id].seats.validators, self.cast.get(&id));
			let has_voted = |key: &Key| cast.is_some_and(|at| at[*key] <= heard[*key]);
			elected
				.iter()
				.map(|(key, _)| *key)
				.filter(has_voted)
				.for_each(|key| *approvals |= 1 << key);
			let is_later = tree[id].height > tree[tally.confirmed].height;
			if is_later && 2 * approvals.count_ones() as usize > elected.len() {
				tally.confirmed = id;
				self.confirmed.insert(id);
			}
		}
		tally
	}
}
