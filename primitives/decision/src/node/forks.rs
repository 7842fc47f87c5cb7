//! Which fork a node follows, and which changes its GRANDPA gets to see.

use crate::{chain::Agenda, Height, SetId, Slot};
use alloc::vec::Vec;

/// The slots for which a node stays on a fork that a ballot has sent it to. That is long enough for
/// the others to follow. It is not for good, since two ballots may have sent nodes different ways.
const PIN_SLOTS: Slot = 12;

/// What to do with a block that signals a change of voters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
	/// Give it to GRANDPA.
	Show,
	/// Import it behind GRANDPA's back, which counts a set for every change that it enacts.
	Hide,
	/// Refuse it until the standard change before it is justified.
	Defer,
}

impl Admission {
	/// For the change that brings in set `set_id`, on a node that runs set `current`.
	pub fn of(set_id: SetId, is_forced: bool, current: SetId) -> Self {
		match set_id.saturating_sub(current) {
			0 => Self::Hide,
			2.. if is_forced => Self::Defer,
			_ => Self::Show,
		}
	}
}

#[derive(Clone, Copy, Debug)]
struct Pin<H> {
	block: (Height, H),
	set_id: SetId,
	until: Slot,
}

/// How much a node prefers a fork. Higher is better, and each field counts for more than the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
	/// It has a block that may be final.
	is_pinned: bool,
	/// The latest set that it has handed over to.
	handover: Option<SetId>,
	/// The latest block that over half of the validators have voted for.
	confirmed: Height,
}

/// What makes a node prefer one fork to another, ahead of its length.
#[derive(Clone, Debug)]
pub struct Forks<H> {
	/// The unfinalized blocks that signal a handover, each with its new set.
	handovers: Vec<(SetId, (Height, H))>,
	pin: Option<Pin<H>>,
}

impl<H> Default for Forks<H> {
	fn default() -> Self {
		Self { handovers: Vec::new(), pin: None }
	}
}

impl<H: Copy + Eq> Forks<H> {
	/// Notes that `block` signals the handover to set `set_id`.
	pub fn note_handover(&mut self, set_id: SetId, block: (Height, H)) {
		if !self.handovers.contains(&(set_id, block)) {
			self.handovers.push((set_id, block));
		}
		self.pin.take_if(|pin| pin.set_id < set_id);
	}

	/// The block to fetch, if the node lacks it.
	pub fn pinned(&self) -> Option<(Height, H)> {
		self.pin.map(|pin| pin.block)
	}

	/// Goes where the best block's ballot says, and forgets what finality, a new set or time has
	/// settled. The node runs set `set_id`.
	pub fn follow<K>(
		&mut self,
		agenda: &Agenda<K, H>,
		finalized: Height,
		set_id: SetId,
		now: Slot,
	) {
		if let Some(block) = agenda.ballot.as_ref().and_then(|open| open.wanted) {
			self.pin =
				Some(Pin { block, set_id: agenda.set_id, until: now.saturating_add(PIN_SLOTS) });
		}
		self.handovers.retain(|(_, (height, _))| *height > finalized);
		self.pin.take_if(|pin| pin.block.0 <= finalized || pin.set_id < set_id || pin.until < now);
	}

	/// The rank of the fork that has the blocks for which `contains` is true, and whose latest
	/// `confirmed` block is at that height.
	pub fn rank(&self, contains: impl Fn(&(Height, H)) -> bool, confirmed: Height) -> Rank {
		let handovers = self.handovers.iter().filter(|(_, block)| contains(block));
		Rank {
			is_pinned: self.pin.is_some_and(|pin| contains(&pin.block)),
			handover: handovers.map(|(id, _)| *id).max(),
			confirmed,
		}
	}

	/// The height of the block of that fork which brought in set `set_id`, if it is not finalized yet.
	pub fn handover(
		&self,
		set_id: SetId,
		contains: impl Fn(&(Height, H)) -> bool,
	) -> Option<Height> {
		let mut handovers = self.handovers.iter();
		handovers.find(|(id, block)| *id == set_id && contains(block)).map(|(_, block)| block.0)
	}
}
