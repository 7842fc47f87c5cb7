//! Suspensions, planned absences, and their ends.

use crate::{
	records::{at, at_mut, eligible, Exclusion, Presence, Record},
	roster::Roster,
	rules::{Profile, Reputation, Rules},
	Accounts, Config, Error, Event, Latest, NextRules, Pallet, RoundIndex, Seat, VotingHooks,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

impl<T: Config> Pallet<T> {
	/// Suspends as many of the `unreliable` as the floor allows, and returns them with those spared.
	pub(crate) fn suspend_unreliable(
		now: RoundIndex,
		rules: &Rules,
		unreliable: Vec<(Profile, Seat)>,
		records: &mut [Option<Record>],
	) -> (Vec<T::AccountId>, Vec<(Profile, Seat)>) {
		if unreliable.is_empty() {
			return Default::default();
		}
		// The floor does not need one that has stepped out, and must not shelter it.
		let (out, mut present): (Vec<_>, Vec<_>) = unreliable
			.into_iter()
			.partition(|(_, seat)| at(records, *seat).is_some_and(Record::has_stepped_out));
		let verdict = rules.judge(&mut present, eligible(records).count() as u32);
		let accounts = Accounts::<T>::get();
		let suspend = |&(_, seat)| {
			at_mut(records, seat)?.exclusion = Some(Exclusion::Unreliable(now));
			at(&accounts, seat).cloned()
		};
		(verdict.suspended.iter().chain(&out).filter_map(suspend).collect(), verdict.spared.into())
	}

	pub(crate) fn announce_suspension(validator: T::AccountId, by_governance: bool) {
		T::Hooks::on_suspension(&validator);
		Self::deposit_event(Event::Suspended { validator, by_governance });
	}

	/// Excludes `validator`, if its record `is_fit` for that and the floor can do without it.
	fn exclude(
		validator: &T::AccountId,
		exclusion: Exclusion,
		is_fit: impl FnOnce(&Record) -> Result<(), Error<T>>,
	) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let at_floor = eligible(&roster.records).count() as u32
			<= NextRules::<T>::get().parameters().min_validators;
		let record = Self::record_of(&mut roster, validator)?;
		is_fit(record)?;
		ensure!(!(at_floor && record.is_eligible()), Error::<T>::TooFewValidators);
		record.exclusion = Some(exclusion);
		roster.save();
		Ok(())
	}

	pub(crate) fn suspend_by_governance(validator: T::AccountId) -> DispatchResult {
		Self::exclude(&validator, Exclusion::ByGovernance, |record| match record.exclusion {
			Some(Exclusion::ByGovernance) => Err(Error::AlreadySuspended),
			_ => Ok(()),
		})?;
		Self::announce_suspension(validator, true);
		Ok(())
	}

	pub(crate) fn begin_absence(validator: T::AccountId) -> DispatchResult {
		Self::exclude(&validator, Exclusion::SteppedOut, |record| match record.exclusion {
			Some(Exclusion::SteppedOut) => Err(Error::AlreadySteppedOut),
			Some(_) => Err(Error::AlreadySuspended),
			None => Ok(()),
		})?;
		Self::deposit_event(Event::SteppedOut { validator });
		Ok(())
	}

	pub(crate) fn end_absence(validator: T::AccountId) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let record = Self::record_of(&mut roster, &validator)?;
		ensure!(!record.is_suspended(), Error::<T>::AlreadySuspended);
		record.exclusion.take().ok_or(Error::<T>::NotSteppedOut)?;
		Self::expect_return(record);
		roster.save();
		Self::deposit_event(Event::SteppedIn { validator });
		Ok(())
	}

	pub(crate) fn may_rejoin(suspension: &Exclusion) -> Result<(), Error<T>> {
		let Exclusion::Unreliable(since) = suspension else {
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
		is_allowed: impl FnOnce(&Exclusion) -> Result<(), Error<T>>,
	) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let record = Self::record_of(&mut roster, &validator)?;
		let suspension = record.exclusion.filter(|_| record.is_suspended());
		is_allowed(&suspension.ok_or(Error::<T>::NotSuspended)?)?;
		record.exclusion = None;
		record.reputation = Reputation::new(Profile::HALF);
		record.streak = 0;
		Self::expect_return(record);
		roster.save();
		Self::deposit_event(Event::Reinstated { validator });
		Ok(())
	}

	/// Gives a validator that is away a whole `ForgetAfter` to come back.
	pub(crate) fn expect_return(record: &mut Record) {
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
