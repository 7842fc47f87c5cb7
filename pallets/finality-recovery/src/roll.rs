//! Whose heartbeats count.

use crate::{
	decision::chain::{Presence, View},
	Attendance, Config, Pallet, Roll,
};
use alloc::collections::BTreeSet;
use frame_support::BoundedVec;
use sp_consensus_grandpa::AuthorityId;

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
			let presence = Attendance::<T>::get(key).unwrap_or_else(|| {
				Attendance::<T>::insert(key, Presence::<T::Hash>::new(view.now));
				changes = changes.saturating_add(1);
				Presence::new(view.now)
			});
			(key.clone(), presence)
		};
		view.presence = keys.into_iter().map(presence).collect();
		if changes > 0 {
			Roll::<T>::put(BoundedVec::truncate_from(view.presence.keys().cloned().collect()));
		}
		changes
	}
}
