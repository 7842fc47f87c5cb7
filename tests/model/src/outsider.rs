//! A client that knows only GRANDPA, and the justifications that it could ever be given.
//!
//! It leaves a set by a header that schedules a change, with the precommits of a quorum of that set. A
//! signature counts from the moment that it is made, whether or not a chain collects it.

use crate::{
	grandpa::{quorum, Set},
	tree::{Id, Key, Tree},
};
use std::collections::BTreeSet;

/// A set that was handed over, and its voters' late precommits.
struct Ending {
	set: Set,
	handover: Id,
	/// What they precommit to.
	block: Id,
	signers: BTreeSet<Key>,
}

/// Where such a client can go wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misled {
	/// It takes a block for final that is not.
	OntoAFork,
	/// Its set id is not the nodes'.
	InItsCount,
	/// It cannot reach the set in force, though every voter is back.
	Stranded,
}

#[derive(Default)]
pub struct Proofs {
	endings: Vec<Ending>,
	/// Each block with a signal to which a quorum has precommitted, and the set of that quorum.
	justified: BTreeSet<(Set, Id)>,
}

impl Proofs {
	/// Takes note of the new block `id`, whose parent has `set` in force.
	pub fn note_block<S>(&mut self, tree: &Tree<S>, id: Id, set: impl FnOnce() -> Set) {
		if let Some(height) = tree[id].signal.as_ref().and_then(|signal| signal.ends_at) {
			let (block, signers) = (tree.ancestor(id, height), BTreeSet::new());
			self.endings.push(Ending { set: set(), handover: id, block, signers });
		}
	}

	/// Takes note that a round of `set` has finalized `id`.
	pub fn note_commit<S>(&mut self, tree: &Tree<S>, set: &Set, id: Id) {
		if tree[id].signal.is_some() {
			self.justified.insert((set.clone(), id));
		}
	}

	/// `key`'s node precommits late to what the chain of `best` asks for, as far as block `limit`.
	pub fn sign<S>(&mut self, tree: &Tree<S>, key: Key, best: Id, limit: Id) {
		for Ending { set, handover, block, signers } in &mut self.endings {
			let is_asked = set.voters.contains(&key) && !signers.contains(&key);
			if is_asked && tree.contains(best, *handover) && tree.contains(limit, *block) {
				signers.insert(key);
				if signers.len() == quorum(set.voters.len()) {
					self.justified.insert((set.clone(), *block));
				}
			}
		}
	}

	/// Takes a client along every path from the genesis. `finalized` is the highest final block, and
	/// every voter has finalized `common`.
	pub fn check<S>(&self, tree: &Tree<S>, finalized: Id, common: Id) -> Result<(), Misled> {
		let mut open = vec![(Set { id: 0, voters: tree[0].seats.voters.clone() }, 0)];
		let mut furthest = 0;
		while let Some((set, at)) = open.pop() {
			furthest = furthest.max(set.id);
			let is_ahead = |id: Id| tree[id].height > tree[at].height;
			for (_, id) in self.justified.iter().filter(|(by, id)| *by == set && is_ahead(*id)) {
				if !tree.contains(finalized, *id) {
					return Err(Misled::OntoAFork);
				}
				let Some(signal) = tree[*id].scheduled_change() else { continue };
				if signal.set_id != set.id + 1 {
					return Err(Misled::InItsCount);
				}
				open.push((Set { id: signal.set_id, voters: signal.voters.clone() }, *id));
			}
		}
		match tree.ancestry(common).find_map(|id| tree[id].signal.as_ref()) {
			Some(latest) if furthest < latest.set_id => Err(Misled::Stranded),
			_ => Ok(()),
		}
	}

	/// The blocks up to `id` that schedule a change and have no justification. A relayer stops at those.
	pub fn unjustified<S>(&self, tree: &Tree<S>, id: Id) -> usize {
		let scheduled = tree.ancestry(id).filter_map(|id| Some((tree[id].scheduled_change()?, id)));
		let is_justified =
			|set_id, id| self.justified.iter().any(|it| (it.0.id + 1, it.1) == (set_id, id));
		scheduled.filter(|(signal, id)| !is_justified(signal.set_id, *id)).count()
	}
}
