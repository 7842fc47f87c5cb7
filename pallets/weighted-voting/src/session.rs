//! Following the session pallet's validators, and keeping the suspended out of them.

use crate::{
	records::Presence, roster::Roster, Config, Elected, Event, Latest, NextRules, Pallet, Stakes,
};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec,
	vec::Vec,
};
use frame_support::{pallet_prelude::*, traits::OneSessionHandler, WeakBoundedVec};
use pallet_session::SessionManager;
use sp_runtime::{traits::Convert, BoundToRuntimeAppPublic};
use sp_staking::SessionIndex;

impl<T: Config> Pallet<T> {
	/// Makes `validators` the candidates of every round that has not opened yet.
	///
	/// This registers no weight: the session pallet charges a whole block for a session change.
	pub(crate) fn seat_validators<'a>(
		mut validators: impl Iterator<Item = (&'a T::AccountId, T::AuthorityId)>,
	) {
		let opened = Latest::<T>::get().opened;
		let incoming: Vec<_> = validators.by_ref().take(T::MaxValidators::get() as usize).collect();
		let mut unseated = validators.count() as u32;

		let mut roster = Roster::<T>::load();
		let mut seats: BTreeMap<_, _> =
			roster.iter().map(|(seat, account, _)| (account.clone(), seat)).collect();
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

		let mut stakes = vec![0; roster.records.len()];
		for (account, key) in incoming {
			let place = seats.get(account).and_then(|&seat| {
				Some((seat, roster.record_mut(seat)?, stakes.get_mut(usize::from(seat))?))
			});
			match place {
				None => unseated = unseated.saturating_add(1),
				Some((_, record, _)) if Self::placeholder_key(account).as_ref() == Some(&key) => {
					record.presence = Presence::AwaitingKey;
				}
				Some((seat, record, stake)) => {
					record.presence = Presence::Voting;
					*stake = T::StakeOf::convert(account.clone());
					Self::set_key(seat, account, key, opened.saturating_add(1));
				}
			}
		}
		roster.save();
		Stakes::<T>::put(WeakBoundedVec::force_from(stakes, None));
		if unseated > 0 {
			Self::deposit_event(Event::SeatsExhausted { unseated });
		}
	}

	/// A session manager need never name a set, and then the session pallet's own is the choice.
	fn assume_elected<'a>(validators: impl Iterator<Item = &'a T::AccountId>) {
		if !Elected::<T>::exists() {
			let elected = validators.map(|account| (account.clone(), true)).collect();
			Elected::<T>::put(WeakBoundedVec::force_from(elected, Some("elected validators")));
		}
	}

	/// The validators to queue, or `None` to keep the present ones.
	pub(crate) fn plan_session(choice: Option<Vec<T::AccountId>>) -> Option<Vec<T::AccountId>> {
		let before = Elected::<T>::get().map(WeakBoundedVec::into_inner);
		let is_new = choice.is_some();
		let accounts = match choice {
			Some(accounts) => accounts,
			None => before.as_ref()?.iter().map(|(account, _)| account.clone()).collect(),
		};

		let roster = Roster::<T>::load();
		let suspended: BTreeSet<_> = roster
			.iter()
			.filter_map(|(_, account, record)| record.suspension.map(|_| account))
			.collect();
		// An election can return mostly suspended validators. Blocks must go on even then.
		let clean = accounts.iter().filter(|account| !suspended.contains(account)).count() as u32;
		let mut lacking = NextRules::<T>::get().parameters().min_validators.saturating_sub(clean);
		let mut elected = Vec::with_capacity(accounts.len());
		for account in accounts {
			let is_clean = !suspended.contains(&account);
			elected.push((account, is_clean || lacking > 0));
			lacking = lacking.saturating_sub((!is_clean).into());
		}

		if !is_new && before.as_ref() == Some(&elected) {
			return None;
		}
		let planned = elected
			.iter()
			.filter(|(_, passes)| *passes)
			.map(|(account, _)| account.clone())
			.collect();
		Elected::<T>::put(WeakBoundedVec::force_from(elected, Some("elected validators")));
		Some(planned)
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
		Self::assume_elected(validators.iter().map(|(account, _)| *account));
		Self::seat_validators(validators.into_iter());
	}

	// Runs when nothing changed too: stakes move, and the pallet may just have been added.
	fn on_new_session<'a, I>(_changed: bool, validators: I, queued: I)
	where
		I: Iterator<Item = (&'a T::AccountId, T::AuthorityId)> + 'a,
	{
		Self::assume_elected(queued.map(|(account, _)| account));
		Self::seat_validators(validators);
	}

	fn on_disabled(_validator_index: u32) {}
}

/// A session manager that leaves suspended validators out of whatever set `Inner` chooses, and
/// puts them back when their suspension ends, without waiting for `Inner` to choose again.
///
/// It keeps as many suspended validators as it takes to reach `min_validators`. `Inner` is not
/// told, so stakes and elections are untouched.
pub struct SkipSuspended<T, Inner>(PhantomData<(T, Inner)>);

impl<T: Config, Inner: SessionManager<T::AccountId>> SessionManager<T::AccountId>
	for SkipSuspended<T, Inner>
{
	fn new_session(index: SessionIndex) -> Option<Vec<T::AccountId>> {
		Pallet::<T>::plan_session(Inner::new_session(index))
	}

	fn new_session_genesis(index: SessionIndex) -> Option<Vec<T::AccountId>> {
		Inner::new_session_genesis(index)
	}

	fn end_session(index: SessionIndex) {
		Inner::end_session(index)
	}

	fn start_session(index: SessionIndex) {
		Inner::start_session(index)
	}
}
