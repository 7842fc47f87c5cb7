//! What a node has signed, and what that allows it.

use crate::{Ballot, Height, Lock, Pledge, SetId};
use alloc::collections::BTreeMap;
use codec::{Decode, Encode};

/// A crash can cost a database its last blocks, and so take a node back into the set before.
const SETS_KEPT: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(super) struct Entry<H> {
	/// Whether the node may have precommitted before the ledger began.
	pub is_partial: bool,
	/// Whether GRANDPA has begun to count this set's rounds anew since `lock`.
	is_reverted: bool,
	pub lock: Option<Lock<H>>,
	pub promised: Option<Ballot<H>>,
	pub pledge: Option<Pledge<H>>,
}

impl<H> Entry<H> {
	fn new(is_partial: bool) -> Self {
		Self { is_partial, is_reverted: false, lock: None, promised: None, pledge: None }
	}
}

/// A node's precommits, promises and pledges. Every change must be on disk before the signature that
/// depends on it is made.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Ledger<H> {
	/// Nothing is known of the sets before this one.
	horizon: SetId,
	sets: BTreeMap<SetId, Entry<H>>,
}

/// The ledger of a node that has never voted.
impl<H> Default for Ledger<H> {
	fn default() -> Self {
		Self { horizon: 0, sets: BTreeMap::new() }
	}
}

impl<H: Ord + Copy> Ledger<H> {
	/// The ledger of a node that has run without one up to set `set_id`. It makes no promise in that
	/// set until it has recorded a precommit.
	pub fn begun_in(set_id: SetId) -> Self {
		Self { horizon: set_id, sets: [(set_id, Entry::new(true))].into() }
	}

	/// Binds the node by a pledge to `anchor` that it made in set `set_id` before there were ballots.
	/// That counts as a pledge to the ballot before the first.
	pub fn inherit_pledge(&mut self, set_id: SetId, anchor: (Height, H)) {
		let ballot = Ballot { number: 0, anchor: anchor.1 };
		self.vouch(set_id);
		self.answer(set_id, ballot, Some(anchor));
	}

	/// Records a precommit, or says that it must not be signed.
	#[must_use]
	pub fn precommit(&mut self, set_id: SetId, round: u64, block: (Height, H)) -> bool {
		let Some(entry) = self.open(set_id).filter(|entry| entry.promised.is_none()) else {
			return false;
		};
		// GRANDPA may still vote in a round that it has moved on from.
		let kept = entry.lock.filter(|_| !entry.is_reverted);
		entry.lock = kept.max(Some(Lock { round, block }));
		(entry.is_partial, entry.is_reverted) = (false, false);
		true
	}

	/// Notes that the chain was reverted, which takes GRANDPA back to round 1. Promises stand.
	pub fn note_revert(&mut self) {
		self.sets.values_mut().for_each(|entry| entry.is_reverted = true);
	}

	/// Takes it that the node has signed nothing in set `set_id` that is not recorded here.
	pub fn vouch(&mut self, set_id: SetId) {
		self.open(set_id).into_iter().for_each(|entry| entry.is_partial = false);
	}

	/// Whether the node has neither voted with this ledger nor been vouched for.
	pub fn is_blank(&self) -> bool {
		self.sets.values().all(|entry| entry.is_partial)
	}

	/// Whether the node has stopped precommitting in set `set_id`.
	pub fn has_promised(&self, set_id: SetId) -> bool {
		self.entry(set_id).is_some_and(|entry| entry.promised.is_some())
	}

	/// Promises to `ballot` and, if it was called by a block, pledges to it. Neither is done if a
	/// greater ballot has been promised to.
	pub(super) fn answer(&mut self, set_id: SetId, ballot: Ballot<H>, called: Option<(Height, H)>) {
		let Some(entry) = self.open(set_id) else { return };
		if entry.is_partial || entry.promised > Some(ballot) {
			return;
		}
		entry.promised = Some(ballot);
		if let Some(block) = called.filter(|_| entry.pledge.is_none_or(|it| it.ballot != ballot)) {
			entry.pledge = Some(Pledge { ballot, block });
		}
	}

	pub(super) fn entry(&self, set_id: SetId) -> Option<&Entry<H>> {
		self.sets.get(&set_id)
	}

	fn open(&mut self, set_id: SetId) -> Option<&mut Entry<H>> {
		if set_id >= self.horizon {
			self.sets.entry(set_id).or_insert(Entry::new(false));
		}
		if self.sets.len() > SETS_KEPT {
			self.horizon = self.sets.pop_first()?.0.saturating_add(1);
		}
		self.sets.get_mut(&set_id)
	}
}
