//! What a fork keeps from one review to the next.

use super::{alarm::Alarm, order::Order, strikes::Strikes, Obstacle};
use crate::{Ballot, Height, Slot};
use alloc::vec::Vec;
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// How a voter set ends. `L` is a list of keys.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct Handover<L> {
	/// The block of this fork that extends all that the old set can have finalized.
	pub base: Height,
	/// The heirs.
	pub voters: L,
}

/// The ballot that a fork is working on.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct BallotState<L, H> {
	pub number: u64,
	/// The block that opened it.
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

/// What a fork has noted of its voters. `L` is a list of keys.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct Notes<L> {
	pub(super) alarm: Option<Alarm>,
	/// From the review after an order has landed, until it is carried out.
	pub(super) order: Option<Order<L>>,
	pub(super) strikes: Option<Strikes<L>>,
	/// Whether the set in force leaves out validators whom stock GRANDPA would have seated.
	pub(super) is_reduced: bool,
	/// Whether the order is GRANDPA's `note_stalled`, which never lets a minority of the elected go on.
	pub(super) is_noted: bool,
	/// The slot from which an order may be carried out without a majority.
	pub(super) order_due: Slot,
	/// The latest block before which this fork stood still for as long as such an order waits.
	pub(super) gap: Height,
}

impl<L> Default for Notes<L> {
	fn default() -> Self {
		Self {
			alarm: None,
			order: None,
			strikes: None,
			is_reduced: false,
			is_noted: false,
			order_due: 0,
			gap: 0,
		}
	}
}

impl<L> Notes<L> {
	fn map<M>(self, convert: impl Fn(L) -> M) -> Notes<M> {
		let Self { alarm, order, strikes, is_reduced, is_noted, order_due, gap } = self;
		let order = order.map(|it| Order { present: convert(it.present), insists: it.insists });
		let strikes = strikes.map(|it| Strikes { keys: convert(it.keys), until: it.until });
		Notes { alarm, order, strikes, is_reduced, is_noted, order_due, gap }
	}
}

/// What [`review`](super::review) remembers. `L` is a list of keys.
///
/// Chains store this encoding. New fields go at its end, where a migration reads zeros for them.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Memory<L, H> {
	pub(super) open: Option<BallotState<L, H>>,
	/// The last ballot of this set for which this fork called for pledges.
	pub(super) called: Option<(Ballot<H>, Handover<L>)>,
	/// The number of the last ballot that this fork opened.
	pub(super) last_number: u64,
	/// The block since which a quorum has failed to finalize, and where it is stuck.
	pub(super) stuck: Option<(Height, Height)>,
	/// Whether an order from governance is still to be carried out.
	pub(super) is_ordered: bool,
	/// Whether so many voters are stalled that everyone should show up.
	pub(super) is_halted: bool,
	pub(super) obstacle: Obstacle,
	pub(super) notes: Notes<L>,
}

/// A memory as a review works on it, with lists that have no bound.
pub(super) type Kept<K, H> = Memory<Vec<K>, H>;

impl<L, H> Default for Memory<L, H> {
	fn default() -> Self {
		Self {
			open: None,
			called: None,
			last_number: 0,
			stuck: None,
			is_ordered: false,
			is_halted: false,
			obstacle: Obstacle::NothingToDo,
			notes: Notes::default(),
		}
	}
}

impl<L, H> Memory<L, H> {
	/// The memory of a fork that proposed `heirs` at block `anchor` before there were ballots. That
	/// counts as the call of the ballot before the first.
	pub fn with_proposal(heirs: L, (base, anchor): (Height, H)) -> Self {
		let called = Some((Ballot { number: 0, anchor }, Handover { base, voters: heirs }));
		Self { called, ..Self::default() }
	}

	/// Governance orders a handover to whoever is live, with no window or minimum. The voters whom the
	/// next review cannot hear count as gone, and a majority of the rest is enough.
	pub fn order(&mut self) {
		(self.is_ordered, self.notes.order, self.notes.is_noted) = (true, None, false);
	}

	/// Governance notes a stall, as it would on stock GRANDPA. That is an [`order`](Self::order) once a
	/// quorum of the validators is live. Until then it only does away with the window.
	pub fn note_stalled(&mut self) {
		(self.is_ordered, self.notes.order, self.notes.is_noted) = (true, None, true);
	}

	/// Forgets the alarm, the terms of an order, the strikes, and that validators are left out. The
	/// model check shows what they are for by this.
	pub fn lose_notes(&mut self) {
		self.notes = Notes::default();
	}

	/// Why the latest review that did nothing did so.
	pub fn obstacle(&self) -> Obstacle {
		self.obstacle
	}

	/// Whether an order from governance is still to be carried out.
	pub fn is_ordered(&self) -> bool {
		self.is_ordered
	}

	/// The hash of the block that opened the open ballot, once a later review has seen it.
	pub fn anchor(&self) -> Option<H>
	where
		H: Copy,
	{
		self.open.as_ref()?.anchor
	}

	/// The heirs of the open ballot.
	pub fn heirs(&self) -> Option<&L> {
		Some(&self.open.as_ref()?.handover.voters)
	}

	/// The same with another type of list, such as a bounded one for storage.
	pub fn map<M>(self, convert: impl Fn(L) -> M) -> Memory<M, H> {
		let Self { open, called, last_number, stuck, is_ordered, is_halted, obstacle, notes } =
			self;
		let notes = notes.map(&convert);
		let convert = |Handover { base, voters }| Handover { base, voters: convert(voters) };
		let open = open.map(|open| {
			let BallotState { number, opened, anchor, handover, revisions, called, wanted } = open;
			let handover = convert(handover);
			BallotState { number, opened, anchor, handover, revisions, called, wanted }
		});
		let called = called.map(|(ballot, handover)| (ballot, convert(handover)));
		Memory { open, called, last_number, stuck, is_ordered, is_halted, obstacle, notes }
	}

	pub(super) fn is_alarmed(&self) -> bool {
		self.notes.alarm.as_ref().is_some_and(Alarm::is_raised)
	}

	/// Ballots and alarms belong to a set, and mean nothing in the next.
	pub(super) fn begin_set(&mut self, is_reduced: bool) {
		(self.open, self.called, self.stuck) = (None, None, None);
		(self.notes.alarm, self.notes.is_reduced) = (None, is_reduced);
	}
}
