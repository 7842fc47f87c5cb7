//! A chain that is forked off another's state, as for a test, counts its blocks from 0 again.

use crate::{
	decision::Height, late::MAX_ENDINGS, memory::Remembered, state::State, Attendance, Config,
	Elected, Endings, LastJustified, LatestChange, OldVoters, OldestSetId, Pallet, QueuedElected,
	Roll, Successors, Validators, Voters,
};
use frame_support::pallet_prelude::*;

impl<T: Config> Pallet<T> {
	/// In block 1 of such a chain, forgets all but the settings. Like a chain that has just gained the
	/// pallet, it then takes its voters over from GRANDPA at its next session.
	pub(crate) fn restart_if_forked(now: Height) -> Weight {
		// Only a review writes either, and no chain has had one before its first block.
		if now != 1 || !(Roll::<T>::exists() || State::load::<T>().next_review > 0) {
			return Weight::zero();
		}
		// The roll has up to three sets.
		let most = <T as pallet_grandpa::Config>::MaxAuthorities::get().saturating_mul(3);
		let removed =
			[Attendance::<T>::clear(most, None), OldVoters::<T>::clear(MAX_ENDINGS, None)];
		let kills: [fn(); 10] = [
			Voters::<T>::kill,
			Successors::<T>::kill,
			Validators::<T>::kill,
			Elected::<T>::kill,
			QueuedElected::<T>::kill,
			Roll::<T>::kill,
			OldestSetId::<T>::kill,
			LatestChange::<T>::kill,
			Endings::<T>::kill,
			LastJustified::<T>::kill,
		];
		kills.iter().for_each(|kill| kill());
		State::default().save::<T>();
		Remembered::<T>::put(Default::default());
		let items = (kills.len() as u64).saturating_add(2);
		let entries = removed.iter().fold(items, |sum, it| sum.saturating_add(it.unique.into()));
		T::DbWeight::get().reads_writes(entries, entries)
	}
}
