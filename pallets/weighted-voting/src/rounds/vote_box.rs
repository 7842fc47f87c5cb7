//! An open round's committee and votes, in four bits a seat.

use crate::{clock::Height, entry::Entry, rules::Vote, Config, RoundIndex, Seat, VoteBoxes};
use alloc::vec;
use frame_support::{defensive, pallet_prelude::*};

/// What a member has done so far. 0 stands for a seat that is not on the committee.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
	Silent = 1,
	Approved = 2,
	Equivocated = 4,
	/// Attested to another hash, which is in `Dissents`: most likely a block that was orphaned.
	Strayed = 5,
}

impl Mark {
	fn from_bits(bits: u8) -> Option<Self> {
		match bits & 0xf {
			1 => Some(Self::Silent),
			2 => Some(Self::Approved),
			// A round that is open across an upgrade can hold a conflict as either.
			3 | 4 => Some(Self::Equivocated),
			5 => Some(Self::Strayed),
			_ => None,
		}
	}

	pub fn vote(self) -> Vote {
		match self {
			Self::Silent | Self::Strayed => Vote::Absent,
			Self::Approved => Vote::Approve,
			Self::Equivocated => Vote::Conflict,
		}
	}
}

pub(crate) struct MaxMarkBytes<T>(PhantomData<T>);

impl<T: Config> Get<u32> for MaxMarkBytes<T> {
	fn get() -> u32 {
		T::MaxProfiles::get().div_ceil(2)
	}
}

/// The two hashes are copies of `frame_system`'s, which save every vote two reads.
#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
#[scale_info(skip_type_params(T))]
#[codec(mel_bound())]
pub(crate) struct VoteBox<T: Config> {
	pub genesis_hash: T::Hash,
	/// Filled in by the next block, since no block knows its own hash.
	pub block_hash: Option<T::Hash>,
	marks: WeakBoundedVec<u8, MaxMarkBytes<T>>,
}

impl<T: Config> VoteBox<T> {
	/// A box for `seats` seats, of which `members` may vote.
	pub fn new(seats: usize, members: impl IntoIterator<Item = Seat>) -> Self {
		let mut vote_box = Self {
			genesis_hash: frame_system::BlockHash::<T>::get(BlockNumber::<T>::zero()),
			block_hash: None,
			marks: WeakBoundedVec::force_from(vec![0; seats.div_ceil(2)], None),
		};
		members.into_iter().for_each(|seat| vote_box.set(seat, Mark::Silent));
		vote_box
	}

	pub fn of(round: RoundIndex) -> Option<Self> {
		Entry::of::<VoteBoxes<T>, _>(round).get()
	}

	pub(super) fn open(self, round: RoundIndex) {
		VoteBoxes::<T>::insert(round, self);
	}

	pub(super) fn close(round: RoundIndex) -> Option<Self> {
		VoteBoxes::<T>::take(round)
	}

	pub(super) fn discard(round: RoundIndex) {
		VoteBoxes::<T>::remove(round);
	}

	/// Copies the parent's hash into its box, if block `now` follows a round.
	pub(super) fn note_parent(now: Height) {
		VoteBoxes::<T>::mutate_extant(now.saturating_sub(1), |vote_box| {
			vote_box.block_hash = Some(frame_system::Pallet::<T>::parent_hash());
		});
	}

	/// Stores and returns the mark that `next` gives `seat`, in view of the box of `round`.
	pub(super) fn mark(
		round: RoundIndex,
		seat: Seat,
		next: impl FnOnce(&Self) -> Option<Mark>,
	) -> Option<Mark> {
		let entry = Entry::of::<VoteBoxes<T>, _>(round);
		let mut vote_box = entry.get()?;
		let mark = next(&vote_box)?;
		vote_box.set(seat, mark);
		entry.put(&vote_box);
		Some(mark)
	}

	/// Stores that `seats` approve `round`. `None` if it is not open.
	pub(super) fn approve(round: RoundIndex, seats: impl Iterator<Item = Seat>) -> Option<()> {
		let entry = Entry::of::<VoteBoxes<T>, _>(round);
		let mut vote_box = entry.get()?;
		seats.for_each(|seat| vote_box.set(seat, Mark::Approved));
		entry.put(&vote_box);
		Some(())
	}

	/// This chain's hash for `round`. The pool and the worker know it a block before it is copied.
	/// Within the round's own block, nobody does.
	pub fn expected_hash(&self, round: RoundIndex) -> Option<T::Hash> {
		self.block_hash
			.or_else(|| frame_system::BlockHash::<T>::try_get(BlockNumber::<T>::from(round)).ok())
	}

	pub fn get(&self, seat: Seat) -> Option<Mark> {
		let (index, shift) = position(seat);
		Mark::from_bits(self.marks.get(index)? >> shift)
	}

	pub fn set(&mut self, seat: Seat, mark: Mark) {
		let (index, shift) = position(seat);
		match self.marks.get_mut(index) {
			Some(byte) => *byte = *byte & !(0xf << shift) | (mark as u8) << shift,
			None => {
				defensive!("a seat is beyond its round's vote box");
			}
		}
	}

	pub fn members(&self) -> impl Iterator<Item = (Seat, Mark)> + '_ {
		let seats = (0..=Seat::MAX).take(self.marks.len().saturating_mul(2));
		seats.filter_map(|seat| Some((seat, self.get(seat)?)))
	}
}

type BlockNumber<T> = frame_system::pallet_prelude::BlockNumberFor<T>;

fn position(seat: Seat) -> (usize, u16) {
	(usize::from(seat / 2), (seat % 2) << 2)
}
