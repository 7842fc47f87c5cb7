//! Profiles that governance has set, from then until their round is tallied.

use crate::{
	roster::Roster,
	rules::{Decimal, Profile},
	Config, Error, Event, Latest, NextRules, Pallet, PendingPriors, RoundIndex, Seat,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

#[derive(Clone, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct PendingPrior {
	pub from: RoundIndex,
	pub seat: Seat,
	pub profile: Profile,
}

impl<T: Config> Pallet<T> {
	pub(crate) fn schedule_prior(validator: T::AccountId, value: Decimal) -> DispatchResult {
		let profile = NextRules::<T>::get().prior(value).ok_or(Error::<T>::InvalidPrior)?;
		let mut roster = Roster::<T>::load();
		let seat = roster.find(&validator).or_else(|| roster.admit(&validator));
		let seat = seat.ok_or(Error::<T>::TooManyProfiles)?;
		let record = roster.record_mut(seat).ok_or(Error::<T>::UnknownValidator)?;
		ensure!(!record.is_suspended(), Error::<T>::AlreadySuspended);
		Self::expect_return(record);
		roster.save();
		let from = Latest::<T>::get().opened.saturating_add(1);
		PendingPriors::<T>::try_append(PendingPrior { from, seat, profile })
			.map_err(|()| Error::<T>::TooManyPendingPriors)?;
		Self::deposit_event(Event::PriorSet { validator, profile });
		Ok(())
	}

	/// Takes the priors that hold from `round`, which is about to be tallied.
	pub(crate) fn take_priors(round: RoundIndex) -> Vec<PendingPrior> {
		let mut priors = PendingPriors::<T>::get();
		let count = priors.iter().take_while(|prior| prior.from <= round).count();
		let due = priors.drain(..count).collect();
		if count > 0 {
			PendingPriors::<T>::put(priors);
		}
		due
	}

	pub(crate) fn forget_priors(seats: &[Seat]) {
		PendingPriors::<T>::mutate(|priors| priors.retain(|prior| !seats.contains(&prior.seat)));
	}
}
