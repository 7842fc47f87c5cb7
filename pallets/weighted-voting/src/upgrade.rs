//! Checking that a runtime upgrade leaves room for what is stored.

use crate::{records::Presence, Config, Pallet, Records, LOG_TARGET};
use frame_support::pallet_prelude::*;

impl<T: Config> Pallet<T> {
	/// Longer lists still decode, so nothing is lost. But weights hold only within the limits, and a
	/// session's validators beyond `MaxValidators` get no seat.
	pub(crate) fn check_limits() -> DispatchResult {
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
