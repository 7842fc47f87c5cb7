//! What is stored of each validator.

use crate::{
	rules::{Profile, Reputation, Vote},
	Config, Records, RoundIndex, Seat,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

/// A round in which a validator did not approve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Fault {
	/// The round.
	pub round: RoundIndex,
	/// What it did instead.
	pub vote: Vote,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) enum Presence {
	/// In the session, with a voting key.
	#[codec(index = 0)]
	Voting,
	/// In the session, with a placeholder for a key.
	#[codec(index = 1)]
	AwaitingKey,
	/// Not in the session, and on no committee after this round.
	#[codec(index = 2)]
	Away(RoundIndex),
	/// In the session, which has disabled it.
	#[codec(index = 3)]
	Disabled,
}

/// Why a validator is on no new committee, and is kept out of the session.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) enum Exclusion {
	/// Suspended for its votes, in this block.
	#[codec(index = 0)]
	Unreliable(RoundIndex),
	/// Suspended by governance.
	#[codec(index = 1)]
	ByGovernance,
	/// By its own wish. It is not suspended, and still answers for the rounds that are open.
	#[codec(index = 2)]
	SteppedOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Record {
	pub reputation: Reputation,
	pub presence: Presence,
	pub exclusion: Option<Exclusion>,
	pub last_fault: Option<Fault>,
	/// See [`crate::ProfileInfo::streak`].
	pub streak: i32,
}

impl Record {
	pub fn new(presence: Presence) -> Self {
		let reputation = Reputation::new(Profile::HALF);
		Self { reputation, presence, exclusion: None, last_fault: None, streak: 0 }
	}

	/// Whether it can be on the next committee.
	pub fn is_eligible(&self) -> bool {
		self.presence == Presence::Voting && self.exclusion.is_none()
	}

	/// Whether it has left the committees of the rounds that are already open too.
	pub fn is_barred(&self) -> bool {
		self.presence == Presence::Disabled || self.is_suspended()
	}

	pub fn is_suspended(&self) -> bool {
		self.exclusion.is_some() && !self.has_stepped_out()
	}

	pub fn has_stepped_out(&self) -> bool {
		self.exclusion == Some(Exclusion::SteppedOut)
	}

	pub fn note(&mut self, round: RoundIndex, vote: Vote) {
		if vote == Vote::Approve {
			self.streak = self.streak.max(0).saturating_add(1);
		} else {
			self.streak = self.streak.min(0).saturating_sub(1);
			self.last_fault = Some(Fault { round, vote });
		}
	}
}

pub(crate) fn save<T: Config>(records: Vec<Option<Record>>) {
	Records::<T>::put(WeakBoundedVec::force_from(records, None));
}

/// The entry of `seat` in a list by seat.
pub(crate) fn at<E>(list: &[Option<E>], seat: Seat) -> Option<&E> {
	list.get(usize::from(seat))?.as_ref()
}

pub(crate) fn at_mut<E>(list: &mut [Option<E>], seat: Seat) -> Option<&mut E> {
	list.get_mut(usize::from(seat))?.as_mut()
}

/// The seats that can be on the next committee.
pub(crate) fn eligible(records: &[Option<Record>]) -> impl Iterator<Item = Seat> + '_ {
	(0..=Seat::MAX)
		.zip(records)
		.filter_map(|(seat, record)| record.as_ref()?.is_eligible().then_some(seat))
}
