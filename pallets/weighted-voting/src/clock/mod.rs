//! Where the chain is: its block, its latest rounds, and which blocks have a round.

mod schedule;

pub(crate) use schedule::{Pace, Schedule};

use crate::{Config, Latest, RoundIndex};
use frame_support::pallet_prelude::*;
use sp_runtime::SaturatedConversion;

/// A block's number, where that block need not have a round.
pub(crate) type Height = u32;

pub(crate) fn now<T: Config>() -> Height {
	frame_system::Pallet::<T>::block_number().saturated_into()
}

/// The latest round of each kind, or 0 if there has been none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
// Clients know the type by this path.
#[scale_info(replace_segment("clock", "rounds"))]
pub struct Progress {
	/// The latest to get a committee.
	pub opened: RoundIndex,
	/// The latest to be counted.
	pub tallied: RoundIndex,
	/// The latest that the weighted vote approved.
	pub committed: RoundIndex,
}

impl Progress {
	pub(crate) fn load<T: Config>() -> Self {
		Latest::<T>::get()
	}

	pub(crate) fn restart<T: Config>() {
		Latest::<T>::kill();
	}

	pub(crate) fn note_opened<T: Config>(round: RoundIndex) {
		Latest::<T>::mutate(|latest| latest.opened = round);
	}

	pub(crate) fn note_tallied<T: Config>(round: RoundIndex, committed: bool) {
		Latest::<T>::mutate(|latest| {
			latest.tallied = round;
			if committed {
				latest.committed = round;
			}
		});
	}
}
