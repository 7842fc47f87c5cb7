//! The foreign hashes that each seat has voted for, which tell a repeated vote from a second one.

use crate::{clock, Config, Dissents, RoundIndex, Seat, MAX_OPEN_ROUNDS};
use frame_support::{defensive, pallet_prelude::*};

/// The owner of `Dissents`.
pub(crate) struct DissentLog<T>(PhantomData<T>);

impl<T: Config> DissentLog<T> {
	pub fn has(seat: Seat, round: RoundIndex, block_hash: T::Hash) -> bool {
		Dissents::<T>::get(seat).contains(&(round, block_hash))
	}

	pub fn note(seat: Seat, round: RoundIndex, block_hash: T::Hash) {
		Dissents::<T>::mutate(seat, |dissents| {
			let oldest = clock::now::<T>().saturating_sub(MAX_OPEN_ROUNDS);
			dissents.retain(|(other, _)| *other > oldest && *other != round);
			if dissents.try_push((round, block_hash)).is_err() {
				defensive!("a seat has dissents in more rounds than can be open");
			}
		});
	}

	pub(super) fn forget(seat: Seat) {
		Dissents::<T>::remove(seat);
	}
}
