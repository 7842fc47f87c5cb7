//! Whose heartbeats count.

use crate::{
	decision::chain::{Presence, View},
	Attendance, Config, Pallet, Roll,
};
use alloc::collections::BTreeSet;
use frame_support::pallet_prelude::*;
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::app_crypto::ed25519::Signature;

/// What has been heard from one key.
#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Attendee<Hash> {
	pub presence: Presence<Hash>,
	/// That of its latest heartbeat if it pledges, since it may become part of a certificate.
	pub signature: Option<Signature>,
}

impl<T: Config> Pallet<T> {
	/// Brings the roll in line with `view`, and fills in what has been heard. Returns how many keys
	/// came or went.
	pub(crate) fn call_roll(view: &mut View<AuthorityId, T::Hash>) -> u32 {
		let successors = view.successor.iter().flat_map(|next| &next.voters);
		let validators = view.validators.iter().map(|(key, _)| key);
		let keys: BTreeSet<_> = view.voters.iter().chain(successors).chain(validators).collect();

		let mut changes = 0u32;
		for gone in Roll::<T>::get().iter().filter(|key| !keys.contains(key)) {
			Attendance::<T>::remove(gone);
			changes = changes.saturating_add(1);
		}
		let presence = |key: &AuthorityId| {
			let attendee = Attendance::<T>::get(key).unwrap_or_else(|| {
				let attendee = Attendee { presence: Presence::new(view.now), signature: None };
				Attendance::<T>::insert(key, &attendee);
				changes = changes.saturating_add(1);
				attendee
			});
			(key.clone(), attendee.presence)
		};
		view.presence = keys.into_iter().map(presence).collect();
		if changes > 0 {
			Roll::<T>::put(BoundedVec::truncate_from(view.presence.keys().cloned().collect()));
		}
		changes
	}
}
