//! Stands in for `pallet_grandpa` as the session handler, which would drop a rotation that meets a
//! pending change and would put benched voters back.

use crate::{
	election::Election,
	state::{State, Validator},
	Config, Pallet, Validators, Voters,
};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_support::{pallet_prelude::*, traits::OneSessionHandler};
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::BoundToRuntimeAppPublic;

type Grandpa<T> = pallet_grandpa::Pallet<T>;

impl<T: Config> Pallet<T> {
	/// This registers no weight: the session pallet charges a whole block for a session change.
	pub(crate) fn change_session<'a>(
		incoming: impl Iterator<Item = (&'a T::AccountId, AuthorityId)>,
	) {
		let outgoing = Validators::<T>::get().into_iter().filter(|validator| validator.benched);
		let benched: BTreeSet<_> = outgoing.map(|validator| validator.account).collect();
		let mut incoming: Vec<_> = incoming.map(|(account, key)| (account.clone(), key)).collect();
		Election::<T>::add_left_out(&mut incoming);
		let validators = incoming.into_iter().map(|(account, key)| Validator {
			benched: benched.contains(&account),
			account,
			key,
		});
		let validators = BoundedVec::truncate_from(validators.collect());

		let mut state = State::load::<T>();
		if Voters::<T>::decode_len().unwrap_or(0) == 0 {
			state.set_id = Grandpa::<T>::current_set_id();
			let voters = Grandpa::<T>::grandpa_authorities().into_iter().map(|(key, _)| key);
			Self::install(&mut state, voters.collect());
		}
		Self::publish_set_id(&state);
		State { next_review: 0, ..state }.save::<T>();
		Validators::<T>::put(validators);
	}
}

impl<T: Config> BoundToRuntimeAppPublic for Pallet<T> {
	type Public = AuthorityId;
}

impl<T: Config> OneSessionHandler<T::AccountId> for Pallet<T> {
	type Key = AuthorityId;

	fn on_genesis_session<'a, I>(validators: I)
	where
		I: Iterator<Item = (&'a T::AccountId, AuthorityId)> + 'a,
	{
		let validators: Vec<_> = validators.collect();
		Grandpa::<T>::on_genesis_session(validators.clone().into_iter());
		Self::change_session(validators.into_iter());
	}

	fn on_new_session<'a, I>(_changed: bool, validators: I, _queued: I)
	where
		I: Iterator<Item = (&'a T::AccountId, AuthorityId)> + 'a,
	{
		Self::change_session(validators);
	}

	// The index is the session's, not the voter set's, and GRANDPA's client ignores the digest.
	fn on_disabled(_validator_index: u32) {}
}
