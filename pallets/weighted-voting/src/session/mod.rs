//! Following the session pallet's validators, and keeping the excluded out of its next ones.

mod election;
mod electorate;
mod keys;
pub(crate) mod manager;
#[cfg(feature = "election-filter")]
mod targets;

#[cfg(any(test, feature = "runtime-benchmarks"))]
pub(crate) use election::AssumeKeys;
pub(crate) use election::Election;
pub use election::SkipSuspended;
pub(crate) use electorate::ElectedHeads;
pub use keys::FollowKeys;
#[cfg(feature = "election-filter")]
pub use targets::SkipSuspendedTargets;

use crate::{
	clock::Progress,
	validators::{Presence, Roster, VotingKeys},
	Config, Event, Pallet, Seat, SessionSeats, Stakes, WeightInfo,
};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec,
	vec::Vec,
};
use frame_support::{pallet_prelude::*, traits::OneSessionHandler};
use sp_runtime::{traits::Convert, BoundToRuntimeAppPublic};

/// The owner of `Stakes` and `SessionSeats`.
pub(crate) struct Seating<T>(PhantomData<T>);

impl<T: Config> Seating<T> {
	/// Each seat's stake in this session.
	pub fn stakes() -> Vec<u128> {
		Stakes::<T>::get().into_inner()
	}

	/// The seat of each of the session's validators, in the session's order.
	pub fn in_order() -> Vec<Option<Seat>> {
		SessionSeats::<T>::get().into_inner()
	}

	/// Makes `validators` the candidates of every round that has not opened yet. As in the session
	/// pallet, the disabled stay so until the set has `changed`.
	///
	/// This registers no weight: the session pallet charges a whole block for a session change.
	fn seat_validators<'a>(
		changed: bool,
		mut validators: impl Iterator<Item = (&'a T::AccountId, T::AuthorityId)>,
	) {
		let opened = Progress::load::<T>().opened;
		let incoming: Vec<_> = validators.by_ref().take(T::MaxValidators::get() as usize).collect();
		let mut unseated = validators.count() as u32;
		ElectedHeads::<T>::note(incoming.len().saturating_add(unseated as usize));

		let mut roster = Roster::<T>::load();
		let mut seats: BTreeMap<_, _> =
			roster.iter().map(|(seat, account, _)| (account.clone(), seat)).collect();
		let disabled =
			roster.iter().filter(|(.., it)| !changed && it.presence == Presence::Disabled);
		let disabled: BTreeSet<_> = disabled.map(|(seat, ..)| seat).collect();
		for record in roster.records.iter_mut().flatten() {
			if !matches!(record.presence, Presence::Away(_)) {
				record.presence = Presence::Away(opened);
			}
		}
		// Those who return are marked first, so that none of them is forgotten to make room.
		let mut newcomers = Vec::new();
		for (account, _) in &incoming {
			match seats.get(*account).and_then(|seat| roster.record_mut(*seat)) {
				Some(record) => record.presence = Presence::AwaitingKey,
				None => newcomers.push(*account),
			}
		}
		roster.forget_departed();
		for (account, seat) in newcomers.iter().zip(roster.vacancies(newcomers.len())) {
			roster.occupy(seat, account);
			seats.insert((*account).clone(), seat);
		}

		let order = incoming.iter().map(|(account, _)| seats.get(*account).copied());
		SessionSeats::<T>::put(WeakBoundedVec::force_from(order.collect(), None));
		let mut stakes = vec![0; roster.records.len()];
		for (account, key) in incoming {
			let place = seats.get(account).and_then(|&seat| {
				Some((seat, roster.record_mut(seat)?, stakes.get_mut(usize::from(seat))?))
			});
			match place {
				None => unseated = unseated.saturating_add(1),
				Some((seat, record, _)) if disabled.contains(&seat) => {
					record.presence = Presence::Disabled;
				}
				Some((_, record, _))
					if Pallet::<T>::placeholder_key(account).as_ref() == Some(&key) =>
				{
					record.presence = Presence::AwaitingKey;
				}
				Some((seat, record, stake)) => {
					record.presence = Presence::Voting;
					*stake = T::StakeOf::convert(account.clone());
					VotingKeys::<T>::set(seat, account, key, opened.saturating_add(1));
				}
			}
		}
		roster.save();
		Stakes::<T>::put(WeakBoundedVec::force_from(stakes, None));
		if unseated > 0 {
			Pallet::<T>::deposit_event(Event::SeatsExhausted { unseated });
		}
	}

	/// Takes the session's validator `index` off every committee, with its profile as it is.
	fn disable(index: u32) {
		// It is no more work than a suspension, and the caller has not weighed it.
		let weight = T::WeightInfo::suspend().saturating_add(T::DbWeight::get().reads(1));
		frame_system::Pallet::<T>::register_extra_weight_unchecked(
			weight,
			DispatchClass::Mandatory,
		);
		let Some(&Some(seat)) = SessionSeats::<T>::get().get(index as usize) else { return };
		let mut roster = Roster::<T>::load();
		if let Some(record) = roster.record_mut(seat) {
			record.presence = Presence::Disabled;
		}
		roster.save();
	}
}

impl<T: Config> BoundToRuntimeAppPublic for Pallet<T> {
	type Public = T::AuthorityId;
}

impl<T: Config> OneSessionHandler<T::AccountId> for Pallet<T> {
	type Key = T::AuthorityId;

	fn on_genesis_session<'a, I>(validators: I)
	where
		I: Iterator<Item = (&'a T::AccountId, T::AuthorityId)> + 'a,
	{
		let validators: Vec<_> = validators.collect();
		Election::<T>::assume(validators.iter().map(|(account, _)| *account));
		Seating::<T>::seat_validators(true, validators.into_iter());
	}

	// Runs when nothing changed too: stakes move, and the pallet may just have been added.
	fn on_new_session<'a, I>(changed: bool, validators: I, queued: I)
	where
		I: Iterator<Item = (&'a T::AccountId, T::AuthorityId)> + 'a,
	{
		Election::<T>::assume(queued.map(|(account, _)| account));
		Seating::<T>::seat_validators(changed, validators);
	}

	fn on_disabled(validator_index: u32) {
		Seating::<T>::disable(validator_index);
	}
}
