//! GRANDPA's rounds, in which a voter's later vote takes the place of an earlier one.

use crate::tree::{Id, Key, Tree};
use finality_grandpa::voter_set::VoterSet;
use finality_recovery_decision::SetId;
use std::{collections::BTreeMap, sync::LazyLock};

pub const PREVOTE: usize = 0;
pub const PRECOMMIT: usize = 1;

/// GRANDPA's own threshold for 1 to 8 equal voters.
pub fn quorum(voters: usize) -> usize {
	static THRESHOLDS: LazyLock<[usize; 8]> = LazyLock::new(|| {
		let set = |last| VoterSet::new((0..=last).map(|key| (key, 1))).expect("it has a voter");
		std::array::from_fn(|last| set(last).threshold().get() as usize)
	});
	THRESHOLDS[voters - 1]
}

/// The votes of each kind in a round, by voter.
pub type Votes = [BTreeMap<Key, Id>; 2];

/// A voter set. Nodes whose set ids have drifted do not hear each other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Set {
	pub id: SetId,
	pub voters: Vec<Key>,
}

impl Set {
	/// The highest block that at least `count` of `votes` are for or descend from.
	fn supported<S>(tree: &Tree<S>, votes: &BTreeMap<Key, Id>, count: usize) -> Option<Id> {
		let support = |id: Id| votes.values().filter(|vote| tree.contains(**vote, id)).count();
		let highest = |mut id: Id| {
			while support(id) < count {
				id = tree[id].parent;
			}
			id
		};
		let tips = votes.values().filter(|_| votes.len() >= count);
		tips.map(|vote| highest(*vote)).max_by_key(|id| tree[*id].height)
	}

	/// The highest block that a quorum of `votes` supports.
	pub fn ghost<S>(&self, tree: &Tree<S>, votes: &BTreeMap<Key, Id>) -> Option<Id> {
		Self::supported(tree, votes, quorum(self.voters.len()))
	}

	/// The highest block that the round can still finalize, once a quorum has precommitted.
	pub fn estimate<S>(&self, tree: &Tree<S>, precommits: &BTreeMap<Key, Id>) -> Option<Id> {
		let (needed, unseen) = (quorum(self.voters.len()), self.voters.len() - precommits.len());
		(precommits.len() >= needed).then(|| Self::supported(tree, precommits, needed - unseen))?
	}
}

/// One node's voter.
#[derive(Clone)]
pub struct Voter {
	pub set: Set,
	pub round: u64,
	/// The estimate of the round before.
	pub base: Id,
	/// What it has heard in this round, its own votes included.
	pub votes: Votes,
	/// Whether it has been through each kind of vote in this round.
	pub is_done: [bool; 2],
}

impl Voter {
	pub fn new(set: Set, base: Id) -> Self {
		Self { set, round: 1, base, votes: Votes::default(), is_done: [false; 2] }
	}

	pub fn enter(&mut self, round: u64, base: Id) {
		*self = Self { round, ..Self::new(self.set.clone(), base) };
	}

	/// Takes a peer's gossip, with a catch-up if it is ahead. Only blocks that are `known` count.
	pub fn hear<S>(&mut self, peer: &Self, tree: &Tree<S>, known: impl Fn(Id) -> bool) {
		if peer.set != self.set || peer.round < self.round || !known(peer.base) {
			return;
		}
		if peer.round > self.round {
			self.enter(peer.round, peer.base);
		}
		// More precommits can only lower an estimate.
		if self.round > 1 && tree.contains(self.base, peer.base) {
			self.base = peer.base;
		}
		for (ours, theirs) in self.votes.iter_mut().zip(&peer.votes) {
			ours.extend(theirs.iter().filter(|(_, id)| known(**id)));
		}
	}
}
