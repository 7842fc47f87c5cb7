//! How many validators a round's turnout is measured against.

use crate::{
	clock::{self, Progress},
	Config, Electorates, RoundIndex, MAX_OPEN_ROUNDS,
};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::DefensiveTruncateFrom};

/// The owner of `Electorates`.
///
/// The count includes whoever is suspended or has stepped out. Each side of a split excludes validators
/// of its own choosing, so a count without them would let both sides have a majority.
pub(crate) struct ElectedHeads<T>(PhantomData<T>);

impl<T: Config> ElectedHeads<T> {
	/// How many were elected for the session in which `round` opened. 0 on a chain that has
	/// gained the pallet, until a session begins.
	pub fn at(round: RoundIndex) -> u32 {
		let all = Electorates::<T>::get();
		all.iter().rfind(|(since, _)| *since <= round).map_or(0, |(_, heads)| *heads)
	}

	/// The same for the next round.
	pub fn now() -> u32 {
		Self::at(RoundIndex::MAX)
	}

	/// How many were elected for `round`, but no more than the `size` of a drawn committee.
	pub fn base(round: RoundIndex, size: Option<u32>) -> u32 {
		Self::at(round).min(size.unwrap_or(u32::MAX))
	}

	/// Has the latest count hold from genesis.
	pub fn restart() {
		let latest = Electorates::<T>::take().pop().map(|(_, heads)| (0, heads));
		Electorates::<T>::put(BoundedVec::defensive_truncate_from(Vec::from_iter(latest)));
	}

	/// Notes that the session which begins in this block has at least this many `heads`.
	pub fn note(heads: usize) {
		let since = clock::now::<T>().max(Progress::load::<T>().opened.saturating_add(1));
		let mut all = Electorates::<T>::get().into_inner();
		let noted = all.pop_if(|(from, _)| *from >= since).map_or(0, |(_, heads)| heads);
		let oldest_open = since.saturating_sub(MAX_OPEN_ROUNDS);
		let outdated = all.iter().skip(1).take_while(|(next, _)| *next <= oldest_open).count();
		all.drain(..outdated);
		all.push((since, noted.max(heads as u32)));
		Electorates::<T>::put(BoundedVec::defensive_truncate_from(all));
	}
}
