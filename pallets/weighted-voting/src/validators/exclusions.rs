//! Suspensions, planned absences, and their ends.

use super::{
	dues::Dues,
	keys::VotingKeys,
	records::{Exclusion, Record},
	rejoin::Rejoins,
	roster::Roster,
};
use crate::{
	chosen::Chosen,
	rules::{Profile, Reputation},
	Config, Error, Event, Pallet, Seat, VotingHooks,
};
use frame_support::pallet_prelude::*;

/// The calls that change who is excluded. A tally suspends through its own list of records.
pub(crate) struct Exclusions<T>(PhantomData<T>);

impl<T: Config> Exclusions<T> {
	pub fn announce_suspension(validator: T::AccountId, by_governance: bool) {
		T::Hooks::on_suspension(&validator);
		Pallet::<T>::deposit_event(Event::Suspended { validator, by_governance });
	}

	/// Excludes `validator`, if its record `is_fit` for that and the `elected` can do without it.
	fn exclude(
		validator: &T::AccountId,
		(exclusion, elected): (Exclusion, u32),
		is_fit: impl FnOnce(&Record) -> Result<(), Error<T>>,
	) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let at_minimum = roster.records.eligible().count() as u32 <= Chosen::<T>::minimum(elected);
		let seat = roster.find(validator).ok_or(Error::<T>::UnknownValidator)?;
		let record = roster.record_mut(seat).ok_or(Error::<T>::UnknownValidator)?;
		is_fit(record)?;
		ensure!(!(at_minimum && record.is_eligible()), Error::<T>::TooFewValidators);
		if exclusion == Exclusion::SteppedOut {
			Dues::<T>::begin(seat)?;
		}
		record.exclusion = Some(exclusion);
		roster.save();
		Ok(())
	}

	pub fn suspend_by_governance(validator: T::AccountId, elected: u32) -> DispatchResult {
		Self::exclude(&validator, (Exclusion::ByGovernance, elected), |record| {
			match record.exclusion {
				Some(Exclusion::ByGovernance) => Err(Error::AlreadySuspended),
				_ => Ok(()),
			}
		})?;
		Self::announce_suspension(validator, true);
		Ok(())
	}

	pub fn step_out(validator: T::AccountId, elected: u32) -> DispatchResult {
		Self::exclude(&validator, (Exclusion::SteppedOut, elected), |record| {
			match record.exclusion {
				Some(Exclusion::SteppedOut) => Err(Error::AlreadySteppedOut),
				Some(_) => Err(Error::AlreadySuspended),
				None => Ok(()),
			}
		})?;
		Pallet::<T>::deposit_event(Event::SteppedOut { validator });
		Ok(())
	}

	pub fn step_in(validator: T::AccountId) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let record = roster.record_of(&validator)?;
		ensure!(!record.is_suspended(), Error::<T>::AlreadySuspended);
		record.exclusion.take().ok_or(Error::<T>::NotSteppedOut)?;
		record.expect_return::<T>();
		roster.save();
		Pallet::<T>::deposit_event(Event::SteppedIn { validator });
		Ok(())
	}

	pub fn rejoin(validator: T::AccountId) -> DispatchResult {
		Self::end_suspension(validator, Exclusion::allows_rejoin)
	}

	pub fn reinstate(validator: T::AccountId) -> DispatchResult {
		Self::end_suspension(validator, |_| Ok(()))
	}

	/// For a node that has proven that it runs with the key of `seat`.
	pub fn rejoin_by_proof(seat: Seat) -> DispatchResult {
		let validator = VotingKeys::<T>::of(seat).ok_or(Error::<T>::UnknownValidator)?.validator;
		Self::end_suspension(validator, |exclusion| {
			let &Exclusion::Unreliable(since) = exclusion else {
				return Err(Error::SuspendedByGovernance);
			};
			Rejoins::<T>::note_return(seat, since);
			Ok(())
		})
	}

	fn end_suspension(
		validator: T::AccountId,
		is_allowed: impl FnOnce(&Exclusion) -> Result<(), Error<T>>,
	) -> DispatchResult {
		let mut roster = Roster::<T>::load();
		let record = roster.record_of(&validator)?;
		let suspension = record.exclusion.filter(|_| record.is_suspended());
		is_allowed(&suspension.ok_or(Error::<T>::NotSuspended)?)?;
		record.exclusion = None;
		record.reputation = Reputation::new(Profile::HALF);
		record.streak = 0;
		record.expect_return::<T>();
		roster.save();
		Pallet::<T>::deposit_event(Event::Reinstated { validator });
		Ok(())
	}
}
