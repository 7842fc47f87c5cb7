//! Who sits in a round.

use super::vote_box::VoteBox;
use crate::{rules::draw_committee, session::Seating, validators::RecordList, Config, RoundIndex};
use codec::Encode;
use frame_support::traits::{Defensive, Randomness};

/// An empty vote box for everyone eligible, or for `size` of them drawn by stake.
pub(super) fn form<T: Config>(
	records: &RecordList,
	round: RoundIndex,
	size: Option<u32>,
) -> VoteBox<T> {
	let Some(size) = size else { return VoteBox::new(records.len(), records.eligible()) };
	// A session gives a stake to every seat that it makes eligible.
	let stakes = Seating::<T>::stakes();
	let stake_of = |seat| stakes.get(usize::from(seat)).copied().defensive_unwrap_or_default();
	let candidates = records.eligible().map(|seat| (seat, stake_of(seat))).collect();
	// The round is mixed in because some sources change only once an epoch.
	let (random, _) = T::Randomness::random(b"weighted-voting/committee");
	let seed = (random, round).using_encoded(sp_io::hashing::blake2_256);
	VoteBox::new(records.len(), draw_committee(candidates, size, seed))
}
