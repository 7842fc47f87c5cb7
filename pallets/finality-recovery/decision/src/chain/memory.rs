//! What a fork keeps from one review to the next.

use super::Obstacle;
use crate::{Ballot, Height};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// How a voter set ends. `L` is a list of keys.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct Handover<L> {
	/// The block of this fork that extends all that the old set can have finalized.
	pub base: Height,
	pub voters: L,
}

#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct Attempt<L, H> {
	pub number: u64,
	pub opened: Height,
	/// The hash of block `opened`, from the next block on.
	pub anchor: Option<H>,
	pub handover: Handover<L>,
	/// How many ballots in a row were replaced only for a better list of voters.
	pub revisions: u8,
	/// The block that called for pledges.
	pub called: Option<Height>,
	/// A block of another fork, on which the handover has to build.
	pub wanted: Option<(Height, H)>,
}

/// What [`review`](super::review) remembers. `L` is a list of keys.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Memory<L, H> {
	pub(super) attempt: Option<Attempt<L, H>>,
	/// The last ballot of this set for which this fork called for pledges.
	pub(super) called: Option<(Ballot<H>, Handover<L>)>,
	pub(super) last_number: u64,
	/// The block since which a free quorum has failed to finalize, and where it is stuck.
	pub(super) stuck: Option<(Height, Height)>,
	pub(super) is_decreed: bool,
	/// Whether so many voters are stalled that everyone should show up.
	pub(super) is_halted: bool,
	pub(super) obstacle: Obstacle,
}

impl<L, H> Default for Memory<L, H> {
	fn default() -> Self {
		Self {
			attempt: None,
			called: None,
			last_number: 0,
			stuck: None,
			is_decreed: false,
			is_halted: false,
			obstacle: Obstacle::NothingToDo,
		}
	}
}

impl<L, H> Memory<L, H> {
	/// Governance orders a handover to whoever is live, with no window, majority or floor.
	pub fn decree(&mut self) {
		self.is_decreed = true;
	}

	/// The hash of the block that opened the open ballot, once a later review has seen it.
	pub fn anchor(&self) -> Option<H>
	where
		H: Copy,
	{
		self.attempt.as_ref()?.anchor
	}

	/// Whom the open ballot hands over to.
	pub fn proposed(&self) -> Option<&L> {
		Some(&self.attempt.as_ref()?.handover.voters)
	}

	/// The same with another type of list, such as a bounded one for storage.
	pub fn map<M>(self, convert: impl Fn(L) -> M) -> Memory<M, H> {
		let convert = |Handover { base, voters }| Handover { base, voters: convert(voters) };
		let Self { attempt, called, last_number, stuck, is_decreed, is_halted, obstacle } = self;
		let attempt = attempt.map(|attempt| {
			let Attempt { number, opened, anchor, handover, revisions, called, wanted } = attempt;
			let handover = convert(handover);
			Attempt { number, opened, anchor, handover, revisions, called, wanted }
		});
		let called = called.map(|(ballot, handover)| (ballot, convert(handover)));
		Memory { attempt, called, last_number, stuck, is_decreed, is_halted, obstacle }
	}

	/// Ballots belong to a set, and mean nothing in the next.
	pub(super) fn begin_set(&mut self) {
		(self.attempt, self.called, self.stuck) = (None, None, None);
	}
}
