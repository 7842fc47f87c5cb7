//! Profiles that governance has set, from then until their round is tallied.

use crate::{clock::Progress, rules::Profile, Config, Error, PendingPriors, RoundIndex, Seat};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

#[derive(Clone, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct PendingPrior {
	pub from: RoundIndex,
	pub seat: Seat,
	pub profile: Profile,
}

/// The owner of `PendingPriors`.
pub(crate) struct Priors<T>(PhantomData<T>);

impl<T: Config> Priors<T> {
	/// Has `seat` enter the next round with `profile`.
	pub fn schedule(seat: Seat, profile: Profile) -> Result<(), Error<T>> {
		let from = Progress::load::<T>().opened.saturating_add(1);
		PendingPriors::<T>::try_append(PendingPrior { from, seat, profile })
			.map_err(|()| Error::TooManyPendingPriors)
	}

	/// The first round that a prior waits for.
	pub fn first_round() -> Option<RoundIndex> {
		PendingPriors::<T>::get().first().map(|prior| prior.from)
	}

	/// Takes the priors that hold from `round`, which is about to be tallied.
	pub fn take_due(round: RoundIndex) -> Vec<PendingPrior> {
		let mut priors = PendingPriors::<T>::get();
		let count = priors.iter().take_while(|prior| prior.from <= round).count();
		let due = priors.drain(..count).collect();
		if count > 0 {
			PendingPriors::<T>::put(priors);
		}
		due
	}

	/// Has each hold from the first round.
	pub(super) fn restart() {
		PendingPriors::<T>::mutate(|priors| priors.iter_mut().for_each(|prior| prior.from = 1));
	}

	pub(super) fn forget(seats: &[Seat]) {
		PendingPriors::<T>::mutate(|priors| priors.retain(|prior| !seats.contains(&prior.seat)));
	}
}
