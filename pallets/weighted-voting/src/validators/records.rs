//! What is stored of each validator.

use super::Fault;
use crate::{
	clock::{self, Height, Progress},
	rules::{Profile, Reputation, Vote},
	Config, Error, Records, RoundIndex, Seat,
};
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};
use frame_support::pallet_prelude::*;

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
	Unreliable(Height),
	/// Suspended by governance.
	#[codec(index = 1)]
	ByGovernance,
	/// By its own wish. It is not suspended, and still answers for the rounds that are open.
	#[codec(index = 2)]
	SteppedOut,
}

impl Exclusion {
	/// Whether the validator can end this suspension by itself now.
	pub fn allows_rejoin<T: Config>(&self) -> Result<(), Error<T>> {
		let Self::Unreliable(since) = self else { return Err(Error::SuspendedByGovernance) };
		let is_over = clock::now::<T>() >= since.saturating_add(T::RejoinCooldown::get());
		ensure!(is_over, Error::CooldownNotOver);
		Ok(())
	}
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

	pub fn is_suspended_by_governance(&self) -> bool {
		self.exclusion == Some(Exclusion::ByGovernance)
	}

	pub fn has_stepped_out(&self) -> bool {
		self.exclusion == Some(Exclusion::SteppedOut)
	}

	pub fn suspend_as_unreliable(&mut self, now: Height) {
		self.exclusion = Some(Exclusion::Unreliable(now));
	}

	/// Gives a validator that is away a whole `ForgetAfter` to come back.
	pub fn expect_return<T: Config>(&mut self) {
		if let Presence::Away(since) = &mut self.presence {
			*since = Progress::load::<T>().opened;
		}
	}

	/// Moves a departure or a suspension to genesis, and forgets the last fault.
	pub fn restart(&mut self) {
		if let Presence::Away(since) = &mut self.presence {
			*since = 0;
		}
		if let Some(Exclusion::Unreliable(since)) = &mut self.exclusion {
			*since = 0;
		}
		self.last_fault = None;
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

/// The entry of `seat` in a list by seat.
pub(crate) fn at<E>(list: &[Option<E>], seat: Seat) -> Option<&E> {
	list.get(usize::from(seat))?.as_ref()
}

/// `Records` in memory, with `None` for a vacant seat.
pub(crate) struct RecordList(Vec<Option<Record>>);

impl RecordList {
	pub fn load<T: Config>() -> Self {
		Self(Records::<T>::get().into_inner())
	}

	/// How many seats there are, vacant ones included, at less cost than loading them.
	pub fn stored_len<T: Config>() -> usize {
		Records::<T>::decode_len().unwrap_or(0)
	}

	pub(super) fn save<T: Config>(self) {
		Records::<T>::put(WeakBoundedVec::force_from(self.0, None));
	}

	pub fn at(&self, seat: Seat) -> Option<&Record> {
		at(&self.0, seat)
	}

	pub fn at_mut(&mut self, seat: Seat) -> Option<&mut Record> {
		self.0.get_mut(usize::from(seat))?.as_mut()
	}

	/// The seats that can be on the next committee.
	pub fn eligible(&self) -> impl Iterator<Item = Seat> + '_ {
		(0..=Seat::MAX)
			.zip(&self.0)
			.filter_map(|(seat, record)| record.as_ref()?.is_eligible().then_some(seat))
	}
}

impl Deref for RecordList {
	type Target = Vec<Option<Record>>;

	fn deref(&self) -> &Self::Target {
		&self.0
	}
}

impl DerefMut for RecordList {
	fn deref_mut(&mut self) -> &mut Self::Target {
		&mut self.0
	}
}
