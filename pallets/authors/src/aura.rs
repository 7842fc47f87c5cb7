//! Stands between the session pallet and Aura, whose places are no longer the session's.

use crate::{Config, Enabled, IsNewSession, Key, Order, Pallet, Reserves, Roll};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_support::{
	pallet_prelude::*,
	traits::{DisabledValidators, FindAuthor, OneSessionHandler},
	ConsensusEngineId,
};
use sp_runtime::{traits::OpaqueKeys, BoundToRuntimeAppPublic, RuntimeAppPublic};

/// The session's index of the validator at this `place` in Aura's list. A reserve's is past the end.
fn index_at<T: Config>(place: u32) -> u32 {
	Order::<T>::get().get(place as usize).map_or(place, |index| (*index).into())
}

/// The keys of those who are left out, and of the reserves who are `queued` to come back. This has no
/// weight of its own: the session pallet charges a whole block for a session change.
fn reserves<T: Config>(queued: impl Iterator<Item = Key<T>>) -> impl Iterator<Item = Key<T>> {
	let before = Roll::<T>::get().into_iter().rev().take(Reserves::<T>::get() as usize);
	let before: BTreeSet<_> = before.map(|key| key.encode()).collect();
	let key_of = |who| pallet_session::Pallet::<T>::load_keys(&who)?.get(Key::<T>::ID);
	let left_out = pallet_weighted_voting::Pallet::<T>::left_out().into_iter().filter_map(key_of);
	left_out.chain(queued.filter(move |key| before.contains(&key.encode())))
}

impl<T: Config> BoundToRuntimeAppPublic for Pallet<T> {
	type Public = Key<T>;
}

impl<T: Config> OneSessionHandler<T::AccountId> for Pallet<T> {
	type Key = Key<T>;

	fn on_genesis_session<'a, I>(validators: I)
	where
		I: Iterator<Item = (&'a T::AccountId, Key<T>)> + 'a,
	{
		pallet_aura::Pallet::<T>::on_genesis_session(validators);
		Roll::<T>::put(pallet_aura::Authorities::<T>::get());
		Enabled::<T>::put(T::EnabledAtGenesis::get());
	}

	/// Aura hears of it at the end of the block, which is as soon as it matters.
	fn on_new_session<'a, I>(_changed: bool, validators: I, queued: I)
	where
		I: Iterator<Item = (&'a T::AccountId, Key<T>)> + 'a,
	{
		let mut roll: Vec<_> = validators.map(|(_, key)| key).collect();
		let in_session = roll.len();
		let mut listed: BTreeSet<_> = roll.iter().map(Encode::encode).collect();
		let reserves = reserves::<T>(queued.map(|(_, key)| key));
		roll.extend(reserves.filter(|key| listed.insert(key.encode())));
		let roll = BoundedVec::truncate_from(roll);
		Reserves::<T>::put(roll.len().saturating_sub(in_session) as u32);
		Roll::<T>::put(roll);
		IsNewSession::<T>::put(true);
	}

	/// Aura only logs this, by a place in its list, and a dealt validator has several.
	fn on_disabled(index: u32) {
		if Order::<T>::get().is_empty() {
			<pallet_aura::Pallet<T> as OneSessionHandler<T::AccountId>>::on_disabled(index);
		}
	}
}

/// Gives the author's index in the session.
impl<T: Config> FindAuthor<u32> for Pallet<T> {
	fn find_author<'a, I>(digests: I) -> Option<u32>
	where
		I: 'a + IntoIterator<Item = (ConsensusEngineId, &'a [u8])>,
	{
		pallet_aura::Pallet::<T>::find_author(digests).map(index_at::<T>)
	}
}

/// Answers by places in Aura's list.
impl<T: Config> DisabledValidators for Pallet<T> {
	fn is_disabled(place: u32) -> bool {
		T::DisabledInSession::is_disabled(index_at::<T>(place))
	}

	fn disabled_validators() -> Vec<u32> {
		let (order, disabled) = (Order::<T>::get(), T::DisabledInSession::disabled_validators());
		if order.is_empty() {
			return disabled;
		}
		let places = (0..).zip(order).filter(|(_, index)| disabled.contains(&(*index).into()));
		places.map(|(place, _)| place).collect()
	}
}
