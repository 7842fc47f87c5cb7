//! Who sits in a round.

use crate::{
	ballots::BallotBox,
	records::{eligible, Record},
	rules::draw_committee,
	Config, Pallet, RoundIndex, Stakes,
};
use codec::Encode;
use frame_support::traits::Randomness;

impl<T: Config> Pallet<T> {
	/// An empty ballot box for everyone eligible, or for `size` of them drawn by stake.
	pub(crate) fn form_committee(
		round: RoundIndex,
		records: &[Option<Record>],
		size: Option<u32>,
	) -> BallotBox<T> {
		let Some(size) = size else { return BallotBox::new(records.len(), eligible(records)) };
		let stakes = Stakes::<T>::get();
		let candidates = eligible(records)
			.map(|seat| (seat, stakes.get(usize::from(seat)).copied().unwrap_or_default()))
			.collect();
		// The round is mixed in because some sources change only once an epoch.
		let (random, _) = T::Randomness::random(b"weighted-voting/committee");
		let seed = (random, round).using_encoded(sp_io::hashing::blake2_256);
		BallotBox::new(records.len(), draw_committee(candidates, size, seed))
	}
}
