//! Every block that has been made, on any fork.

use crate::confirmation::Tally;
use finality_recovery_decision::{Height, SetId, Settings, Slot, Successor};

/// A validator's one key, and the index of its node. A spare comes after all of those.
pub type Key = usize;

/// A block's index in the tree, which also serves as its hash.
pub type Id = usize;

/// The hash of a block that does not exist.
pub const NOWHERE: Id = Id::MAX;

/// A header's change of voters.
#[derive(Clone, Debug)]
pub struct Signal {
	pub set_id: SetId,
	pub voters: Vec<Key>,
	/// The hint of a forced change.
	pub forced: Option<Height>,
	/// For a handover, the block that the old voters justify late. If that is its own, it also
	/// schedules its change.
	pub ends_at: Option<Height>,
}

/// The books that the pallet keeps.
#[derive(Clone, Debug)]
pub struct Seats {
	/// The block's slot, and how many there have been since its parent's.
	pub slot: (Slot, Slot),
	pub settings: Settings,
	pub set_id: SetId,
	pub voters: Vec<Key>,
	pub successor: Option<Successor<Key>>,
	/// Each with whether it is benched.
	pub validators: Vec<(Key, bool)>,
	pub last_change: Height,
	pub last_forced: Height,
}

impl Seats {
	pub fn rotate(&mut self, validators: &[Key]) {
		let is_benched = |key| self.validators.contains(&(key, true));
		self.validators = validators.iter().map(|key| (*key, is_benched(*key))).collect();
	}

	/// Whether the validators are `keys`, and some of them have no seat.
	pub fn waits_to_seat(&self, keys: &[Key]) -> bool {
		self.validators.iter().map(|(key, _)| key).eq(keys)
			&& keys.iter().any(|key| !self.voters.contains(key))
	}

	pub fn confirm(&mut self) {
		self.voters = self.successor.take().expect("a change is in flight").voters;
		self.set_id += 1;
	}

	pub fn signal(&mut self, now: Height, voters: Vec<Key>, forced: Option<Height>) -> Signal {
		self.validators.iter_mut().for_each(|(key, benched)| *benched = !voters.contains(key));
		self.successor = Some(Successor { at: now, voters: voters.clone() });
		self.last_change = now;
		let signal = Signal { set_id: self.set_id + 1, voters, forced, ends_at: None };
		if forced.is_some() {
			self.confirm();
			self.last_forced = now;
		}
		signal
	}
}

pub struct Block<State> {
	pub parent: Id,
	/// An ancestor further back, by which any other is found in a logarithmic number of steps.
	pub jump: Id,
	pub height: Height,
	pub signal: Option<Signal>,
	pub seats: Seats,
	pub tally: Tally,
	pub state: State,
}

impl<State> Block<State> {
	/// The signal, if a client that knows only GRANDPA's standard changes sees it.
	pub fn scheduled_change(&self) -> Option<&Signal> {
		self.signal.as_ref().filter(|it| it.forced.is_none() || it.ends_at == Some(self.height))
	}
}

pub struct Tree<State>(pub Vec<Block<State>>);

impl<State> std::ops::Index<Id> for Tree<State> {
	type Output = Block<State>;

	fn index(&self, id: Id) -> &Block<State> {
		&self.0[id]
	}
}

impl<State> Tree<State> {
	pub fn point(&self, id: Id) -> (Height, Id) {
		(self[id].height, id)
	}

	/// `id`, and the blocks from it back to the genesis.
	pub fn ancestry(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
		std::iter::successors(Some(id), |id| (*id != 0).then(|| self[*id].parent))
	}

	/// The ancestor of `id` at `height`, or `id` if it is not that high.
	pub fn ancestor(&self, mut id: Id, height: Height) -> Id {
		while self[id].height > height {
			let Block { parent, jump, .. } = self[id];
			id = if self[jump].height >= height { jump } else { parent };
		}
		id
	}

	/// The `jump` of a child of `parent`. The lengths of jumps are those of skew binary numbers.
	pub fn jump_after(&self, parent: Id) -> Id {
		let length = |id: Id| self[id].height - self[self[id].jump].height;
		let jump = self[parent].jump;
		if length(parent) == length(jump) {
			self[jump].jump
		} else {
			parent
		}
	}

	/// Whether no chain has both.
	pub fn are_rivals(&self, one: Id, other: Id) -> bool {
		!self.contains(one, other) && !self.contains(other, one)
	}

	/// Whether `ancestor` is `id` or comes before it.
	pub fn contains(&self, id: Id, ancestor: Id) -> bool {
		ancestor != NOWHERE && self.ancestor(id, self[ancestor].height) == ancestor
	}
}
