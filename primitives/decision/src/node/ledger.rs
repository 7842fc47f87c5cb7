//! What a node has signed, and what that allows it.

use super::Trail;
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
	/// Its prevote of the latest round.
	prevote: Option<Lock<H>>,
	/// Whether the votes were cast with another database. GRANDPA keeps its own record there, and with
	/// this one would vote in those rounds again.
	is_inherited: bool,
}

impl<H: Ord + Copy> Entry<H> {
	fn new(is_partial: bool) -> Self {
		let (is_reverted, is_inherited) = (false, false);
		let (lock, promised, pledge, prevote) = (None, None, None, None);
		Self { is_partial, is_reverted, lock, promised, pledge, prevote, is_inherited }
	}

	/// Whether `vote` may be the second of its kind in its round, where `last` is the latest of that kind.
	fn is_second(&self, vote: Lock<H>, last: Option<Lock<H>>) -> bool {
		let has_voted = last.max(self.lock).is_some_and(|latest| vote.round <= latest.round);
		self.is_inherited && has_voted && last != Some(vote)
	}

	/// The later of `vote` and `last`. GRANDPA may still vote in a round that it has moved on from.
	fn later(&self, vote: Lock<H>, last: Option<Lock<H>>) -> Option<Lock<H>> {
		last.filter(|_| !self.is_reverted).max(Some(vote))
	}

	fn merge(&mut self, other: Self) {
		let is_ahead = self.is_partial || self.lock < other.lock;
		if self.lock <= other.lock {
			(self.is_partial, self.is_reverted) = (other.is_partial, other.is_reverted);
			(self.lock, self.prevote) = (other.lock, other.prevote.or(self.prevote));
		}
		self.is_inherited |= is_ahead && !self.is_reverted;
		self.promised = self.promised.max(other.promised);
		self.pledge = self.pledge.max(other.pledge);
	}
}

/// A node's votes, promises and pledges. Every change but a prevote must be on disk before the signature
/// that depends on it is made.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Ledger<H> {
	/// Nothing is known of the sets before this one.
	horizon: SetId,
	sets: BTreeMap<SetId, Entry<H>>,
	/// Its heartbeats.
	pub trail: Trail<H>,
}

/// The ledger of a node that has never voted.
impl<H> Default for Ledger<H> {
	fn default() -> Self {
		Self { horizon: 0, sets: BTreeMap::new(), trail: Trail::default() }
	}
}

impl<H: Ord + Copy> Ledger<H> {
	/// The ledger of a node that has run without one up to set `set_id`. It makes no promise in that
	/// set until it has recorded a precommit.
	pub fn begun_in(set_id: SetId) -> Self {
		Self { horizon: set_id, sets: [(set_id, Entry::new(true))].into(), ..Self::default() }
	}

	/// Binds the node by a pledge to `anchor` that it made in set `set_id` before there were ballots.
	/// That counts as a pledge to the ballot before the first.
	pub fn inherit_pledge(&mut self, set_id: SetId, anchor: (Height, H)) {
		let ballot = Ballot { number: 0, anchor: anchor.1 };
		self.vouch(set_id);
		self.answer(set_id, ballot, Some(anchor));
	}

	/// Records a prevote, or says that it must not be signed.
	#[must_use]
	pub fn prevote(&mut self, set_id: SetId, round: u64, block: (Height, H)) -> bool {
		let (vote, Some(entry)) = (Lock { round, block }, self.open(set_id)) else { return false };
		// An inherited pledge was to stop prevoting, and other nodes may rely on that.
		let is_pledged = entry.promised.is_some_and(|ballot| ballot.number == 0);
		if is_pledged || entry.is_second(vote, entry.prevote) {
			return false;
		}
		entry.prevote = entry.later(vote, entry.prevote);
		true
	}

	/// Records a precommit, or says that it must not be signed.
	#[must_use]
	pub fn precommit(&mut self, set_id: SetId, round: u64, block: (Height, H)) -> bool {
		let (vote, Some(entry)) = (Lock { round, block }, self.open(set_id)) else { return false };
		if entry.promised.is_some() || entry.is_second(vote, entry.lock) {
			return false;
		}
		entry.lock = entry.later(vote, entry.lock);
		(entry.is_partial, entry.is_reverted) = (false, false);
		true
	}

	/// Adds what `other`, a ledger of the same keys, holds. Nothing of either is forgotten.
	pub fn merge(&mut self, other: Self) {
		self.horizon = self.horizon.max(other.horizon);
		self.sets.retain(|set_id, _| *set_id >= self.horizon);
		for (set_id, entry) in other.sets {
			if let Some(own) = self.open_as(set_id, Entry::new(true)) {
				own.merge(entry);
			}
		}
		self.trail.merge(other.trail);
	}

	/// Notes that the chain was reverted, which takes GRANDPA back to round 1. Promises stand.
	pub fn note_revert(&mut self) {
		for entry in self.sets.values_mut() {
			(entry.is_reverted, entry.is_inherited) = (true, false);
		}
	}

	/// Takes it that the node has signed nothing in set `set_id` that is not recorded here.
	pub fn vouch(&mut self, set_id: SetId) {
		self.open(set_id).into_iter().for_each(|entry| entry.is_partial = false);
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
		self.open_as(set_id, Entry::new(false))
	}

	fn open_as(&mut self, set_id: SetId, first: Entry<H>) -> Option<&mut Entry<H>> {
		if set_id >= self.horizon {
			self.sets.entry(set_id).or_insert(first);
		}
		if self.sets.len() > SETS_KEPT {
			self.horizon = self.sets.pop_first()?.0.saturating_add(1);
		}
		self.sets.get_mut(&set_id)
	}
}
