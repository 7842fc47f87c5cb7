//! Runtime upgrades that lower the pallet's limits.

use crate::{Config, History, HistorySweep, Pallet, WeightInfo};
use frame_support::{pallet_prelude::*, weights::WeightMeter};

/// The most entries of the history that one block looks at.
const SWEEP_STEPS: usize = 16;

impl<T: Config> Pallet<T> {
	/// No upgrade says whether it has lowered `HistoryDepth`, so a sweep follows each. It starts after
	/// key 0, which comes first in storage and is within every depth.
	pub(crate) fn start_history_sweep() -> Weight {
		HistorySweep::<T>::put(0);
		T::DbWeight::get().writes(1)
	}

	/// Removes some of the rounds that no later round will overwrite.
	pub(crate) fn sweep_history(limit: Weight) -> Weight {
		// That benchmark is a read and a write of one entry of a map.
		let (step, mut meter) = (T::WeightInfo::ballot_box(), WeightMeter::with_limit(limit));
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

	/// Longer lists still decode, so nothing is lost. But weights hold only within the limits, and a
	/// session's validators beyond `MaxValidators` get no seat.
	#[cfg(any(test, feature = "try-runtime"))]
	pub(crate) fn check_limits() -> DispatchResult {
		use crate::{records::Presence, Records, LOG_TARGET};

		let records = Records::<T>::get();
		let is_away = |presence| matches!(presence, Presence::Away(_));
		let present = records.iter().flatten().filter(|it| !is_away(it.presence)).count();
		for (stored, limit, error) in [
			(records.len(), T::MaxProfiles::get(), "MaxProfiles is below the highest seat in use"),
			(present, T::MaxValidators::get(), "MaxValidators is below the session's validators"),
		] {
			if stored > limit as usize {
				log::error!(target: LOG_TARGET, "{error}: it is {limit}, and must be {stored} or more");
				return Err(error.into());
			}
		}
		Ok(())
	}
}
