//! What a validator owes for the rounds that it spent stepped out while the session still paid it.
//!
//! The session pallet fixes its sets ahead of time, so one who steps out stays an author for up to two
//! sessions. Were that free each time, a validator could keep its pay and hardly ever vote.

use super::records::{Presence, RecordList};
use crate::{Config, Error, OwedRounds, Seat};
use frame_support::pallet_prelude::*;

/// The rounds owed for each one. Over time, an author thus sits out at most one round in five.
const ROUNDS_OWED: u32 = 4;

/// The owner of `OwedRounds`.
pub(crate) struct Dues<T>(PhantomData<T>);

impl<T: Config> Dues<T> {
	/// Starts to count an absence of `seat`, unless it still owes for the last.
	pub(super) fn begin(seat: Seat) -> Result<(), Error<T>> {
		let mut all = OwedRounds::<T>::get().into_inner();
		ensure!(!all.iter().any(|(it, owed)| *it == seat && *owed > 0), Error::StepOutTooSoon);
		all.retain(|(it, _)| *it != seat);
		all.push((seat, 0));
		OwedRounds::<T>::put(WeakBoundedVec::force_from(all, None));
		Ok(())
	}

	/// Counts a round that opens with these `records`.
	pub fn count_round(records: &RecordList) {
		let mut all = OwedRounds::<T>::get().into_inner();
		if all.is_empty() {
			return;
		}
		all.retain_mut(|(seat, owed)| {
			let Some(record) = records.at(*seat) else { return false };
			if record.is_eligible() {
				*owed = owed.saturating_sub(1);
			} else if record.has_stepped_out() && !matches!(record.presence, Presence::Away(_)) {
				*owed = owed.saturating_add(ROUNDS_OWED);
			}
			*owed > 0 || record.has_stepped_out()
		});
		OwedRounds::<T>::put(WeakBoundedVec::force_from(all, None));
	}

	pub(super) fn forget(seats: &[Seat]) {
		let mut all = OwedRounds::<T>::get().into_inner();
		all.retain(|(seat, _)| !seats.contains(seat));
		OwedRounds::<T>::put(WeakBoundedVec::force_from(all, None));
	}
}
