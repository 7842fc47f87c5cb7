//! The latest tallied rounds.

use crate::{
	clock::Schedule,
	rules::{Profile, Rules, Tally, Vote},
	Config, History, HistorySweep, RoundIndex, Seat, WeightInfo,
};
use frame_support::{pallet_prelude::*, weights::WeightMeter};

/// The most entries of the history that one block looks at.
const SWEEP_STEPS: usize = 16;

#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
#[scale_info(skip_type_params(T))]
#[codec(mel_bound())]
pub(crate) struct TalliedRound<T: Config> {
	pub round: RoundIndex,
	pub block_hash: T::Hash,
	pub rules: Rules,
	pub tally: Tally,
	pub committed: bool,
	/// Each member's vote, and the profile that it was counted with.
	pub votes: BoundedVec<(Seat, Vote, Profile), T::MaxValidators>,
}

/// The owner of `History` and `HistorySweep`.
pub(crate) struct KeptRounds<T>(PhantomData<T>);

impl<T: Config> KeptRounds<T> {
	pub fn get(schedule: &Schedule, round: RoundIndex) -> Option<TalliedRound<T>> {
		History::<T>::get(schedule.history_index::<T>(round)).filter(|kept| kept.round == round)
	}

	/// It takes the place of the round that is `HistoryDepth` before it.
	pub(super) fn keep(tallied: TalliedRound<T>) {
		History::<T>::insert(Schedule::load::<T>().history_index::<T>(tallied.round), tallied);
	}

	/// Any that a lowered depth has left are for the sweep.
	pub fn clear() -> Weight {
		let removed = History::<T>::clear(T::HistoryDepth::get(), None).unique.into();
		T::DbWeight::get().reads_writes(removed, removed).saturating_add(Self::start_sweep())
	}

	/// No upgrade says whether it has lowered `HistoryDepth`, so a sweep follows each. It starts after
	/// key 0, which comes first in storage and is within every depth.
	pub fn start_sweep() -> Weight {
		HistorySweep::<T>::put(0);
		T::DbWeight::get().writes(1)
	}

	/// Removes some of the rounds that no later round will overwrite.
	pub fn sweep(limit: Weight) -> Weight {
		// That benchmark is a read and a write of one entry of a map.
		let (step, mut meter) = (T::WeightInfo::vote_box(), WeightMeter::with_limit(limit));
		let cursor = meter.try_consume(step).ok().and_then(|()| HistorySweep::<T>::get());
		let Some(mut last) = cursor else { return meter.consumed() };
		let mut keys = History::<T>::iter_keys_from(History::<T>::hashed_key_for(last));
		for _ in (0..SWEEP_STEPS).take_while(|_| meter.try_consume(step).is_ok()) {
			let Some(index) = keys.next() else {
				HistorySweep::<T>::kill();
				return meter.consumed();
			};
			if index >= T::HistoryDepth::get() {
				History::<T>::remove(index);
			}
			last = index;
		}
		HistorySweep::<T>::put(last);
		meter.consumed()
	}
}
