//! What one node holds.

use crate::{
	confirmation::Worker,
	grandpa::{Set, Voter},
	recovery::Recovery,
	tree::{Id, Key},
};
use finality_recovery_decision::Slot;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub struct Node<R: Recovery> {
	pub key: Key,
	pub client: R::Client,
	pub known: BTreeSet<Id>,
	pub leaves: Vec<Id>,
	pub best: Id,
	pub finalized: Id,
	pub voter: Voter,
	pub worker: Worker,
	/// The standard changes that GRANDPA has been shown, and not enacted.
	pub pending: Vec<Id>,
	/// The proofs that it can pass on: one for each standard change, and its latest commit.
	pub justified: Vec<(Set, Id)>,
	pub commit: Option<(Set, Id)>,
	/// Each sender's latest message, and its slot.
	pub pool: BTreeMap<Key, (Slot, R::Message)>,
}

impl<R: Recovery> Node<R> {
	/// A node with nothing but the genesis, whose voters are `set`.
	pub fn new(key: Key, set: Set) -> Self {
		Self {
			key,
			client: Default::default(),
			known: [0].into(),
			leaves: vec![0],
			best: 0,
			finalized: 0,
			voter: Voter::new(set, 0),
			worker: Worker::default(),
			pending: Vec::new(),
			justified: Vec::new(),
			commit: None,
			pool: BTreeMap::new(),
		}
	}
}
