//! Suspensions, their ends, and priors.

use crate::{
	records::{at, at_mut, eligible, Presence, Record, Suspension},
	roster::Roster,
	rules::{Decimal, Profile, Reputation, Rules},
	Accounts, Config, Error, Event, Latest, NextRules, Pallet, PendingPriors, RoundIndex, Seat,
	VotingHooks,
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
	/// Suspends as many of the `unreliable` as the floor allows, and returns them.
	pub(crate) fn suspend_unreliable(
		now: RoundIndex,
		rules: &Rules,
		mut unreliable: Vec<(Profile, Seat)>,
		records: &mut [Option<Record>],
	) -> Vec<T::AccountId> {
		if unreliable.is_empty() {
			return Vec::new();
		}
		let verdict = rules.judge(&mut unreliable, eligible(records).count() as u32);
		for &(_, seat) in verdict.spared {
			if let Some(record) = at_mut(records, seat) {
				record.reputation.profile = Profile::HALF;
			}
		}
		let accounts = Accounts::<T>::get();
		let suspend = |&(_, seat)| {
			at_mut(records, seat)?.suspension = Some(Suspension::Unreliable(now));
			at(&accounts, seat).cloned()
		};
		verdict.suspended.iter().filter_map(suspend).collect()
	}

	pub(crate) fn announce_suspension(validator: T::AccountId, by_governance: bool) {
		T::Hooks::on_suspension(&validator);
		Self::deposit_event(Event::Suspended { validator, by_governance });
	}

	pub(crate) fn suspend_by_governance(validator: T::AccountId) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let at_floor = eligible(&roster.records).count() as u32
			<= NextRules::<T>::get().parameters().min_validators;
		let record = Self::record_of(&mut roster, &validator)?;
		ensure!(record.suspension != Some(Suspension::ByGovernance), Error::<T>::AlreadySuspended);
		ensure!(!(at_floor && record.is_eligible()), Error::<T>::TooFewValidators);
		record.suspension = Some(Suspension::ByGovernance);
		roster.save();
		Self::announce_suspension(validator, true);
		Ok(())
	}

	pub(crate) fn may_rejoin(suspension: &Suspension) -> Result<(), Error<T>> {
		let Suspension::Unreliable(since) = suspension else {
			return Err(Error::SuspendedByGovernance);
		};
		ensure!(
			Self::now() >= since.saturating_add(T::RejoinCooldown::get()),
			Error::CooldownNotOver
		);
		Ok(())
	}

	pub(crate) fn end_suspension(
		validator: T::AccountId,
		is_allowed: impl FnOnce(&Suspension) -> Result<(), Error<T>>,
	) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let record = Self::record_of(&mut roster, &validator)?;
		is_allowed(&record.suspension.ok_or(Error::<T>::NotSuspended)?)?;
		record.suspension = None;
		record.reputation = Reputation::new(Profile::HALF);
		record.streak = 0;
		Self::expect_return(record);
		roster.save();
		Self::deposit_event(Event::Reinstated { validator });
		Ok(())
	}

	pub(crate) fn schedule_prior(validator: T::AccountId, value: Decimal) -> DispatchResult {
		let profile = NextRules::<T>::get().prior(value).ok_or(Error::<T>::InvalidPrior)?;
		let mut roster = Roster::<T>::load();
		let seat = roster.find(&validator).or_else(|| roster.admit(&validator));
		let seat = seat.ok_or(Error::<T>::TooManyProfiles)?;
		let record = roster.record_mut(seat).ok_or(Error::<T>::UnknownValidator)?;
		ensure!(record.suspension.is_none(), Error::<T>::AlreadySuspended);
		Self::expect_return(record);
		roster.save();
		let from = Latest::<T>::get().opened.saturating_add(1);
		PendingPriors::<T>::try_append(PendingPrior { from, seat, profile })
			.map_err(|()| Error::<T>::TooManyPendingPriors)?;
		Self::deposit_event(Event::PriorSet { validator, profile });
		Ok(())
	}

	/// Applies the priors that hold from `round`, which is about to be tallied.
	pub(crate) fn apply_priors(round: RoundIndex, records: &mut [Option<Record>]) {
		let mut priors = PendingPriors::<T>::get();
		let due = priors.iter().take_while(|prior| prior.from <= round).count();
		if due == 0 {
			return;
		}
		for prior in priors.drain(..due) {
			if let Some(record) = at_mut(records, prior.seat) {
				record.reputation.profile = prior.profile;
			}
		}
		PendingPriors::<T>::put(priors);
	}

	/// Gives a validator that is away a whole `ForgetAfter` to come back.
	fn expect_return(record: &mut Record) {
		if let Presence::Away(since) = &mut record.presence {
			*since = Latest::<T>::get().opened;
		}
	}

	fn record_of<'a>(
		roster: &'a mut Roster<T>,
		validator: &T::AccountId,
	) -> Result<&'a mut Record, Error<T>> {
		roster
			.find(validator)
			.and_then(|seat| roster.record_mut(seat))
			.ok_or(Error::UnknownValidator)
	}
}
