//! Which blocks have had a round, through every change of the round interval.

use crate::{Config, Paces, RoundIndex, MAX_PACES};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;

/// A stretch of blocks with one round interval.
#[derive(Clone, Copy, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Pace {
	/// The block before its first.
	after: RoundIndex,
	/// The rounds up to that block.
	count: u32,
	interval: u32,
}

impl Pace {
	fn steps(&self, block: RoundIndex) -> u32 {
		block.checked_div(self.interval).unwrap_or(block)
	}
}

/// Counts rounds, those that fell in a pause included. It remembers [`MAX_PACES`] intervals, and takes
/// all blocks before them for one.
pub(crate) struct Schedule(Vec<Pace>);

impl Schedule {
	pub fn load<T: Config>() -> Self {
		let paces = Paces::<T>::get().into_inner();
		Self(if paces.is_empty() { vec![Pace { after: 0, count: 0, interval: 1 }] } else { paces })
	}

	/// Notes that the blocks after `now` have this `interval`.
	pub fn change<T: Config>(now: RoundIndex, interval: u32) {
		let mut schedule = Self::load::<T>();
		let count = schedule.rounds_up_to(now);
		schedule.0.retain(|pace| pace.after < now);
		schedule.0.push(Pace { after: now, count, interval });
		let dropped = schedule.0.len().saturating_sub(MAX_PACES as usize);
		Paces::<T>::put(BoundedVec::truncate_from(schedule.0.split_off(dropped)));
	}

	/// The rounds of blocks 1 to `block`.
	pub fn rounds_up_to(&self, block: RoundIndex) -> u32 {
		match self.0.iter().rfind(|pace| pace.after <= block) {
			Some(it) => it.count.saturating_add(it.steps(block).saturating_sub(it.steps(it.after))),
			None => self.0.first().map_or(0, |first| first.count),
		}
	}

	/// The rounds after block `from`, up to block `to`.
	pub fn rounds_between(&self, from: RoundIndex, to: RoundIndex) -> u32 {
		self.rounds_up_to(to).saturating_sub(self.rounds_up_to(from))
	}

	/// Whether `block` opens a round, unless voting is paused.
	pub fn has_round(&self, block: RoundIndex) -> bool {
		self.rounds_between(block.saturating_sub(1), block) > 0
	}

	/// The numbers of the `count` rounds up to `last`, oldest first.
	pub fn latest(&self, last: RoundIndex, count: u32) -> impl Iterator<Item = RoundIndex> + '_ {
		let total = self.rounds_up_to(last);
		(total.saturating_sub(count)..total).filter_map(|before| {
			let pace = self.0.iter().rfind(|pace| pace.count <= before)?;
			let steps = pace.steps(pace.after).saturating_add(before.saturating_sub(pace.count));
			Some(steps.saturating_add(1).saturating_mul(pace.interval))
		})
	}

	/// The key of `round` in the history.
	pub fn history_index<T: Config>(&self, round: RoundIndex) -> u32 {
		self.rounds_up_to(round).checked_rem(T::HistoryDepth::get()).unwrap_or(0)
	}
}
