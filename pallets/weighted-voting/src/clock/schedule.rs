//! Which blocks have had a round, through every change of the round interval.

use super::Height;
use crate::{Config, Paces, RoundIndex, MAX_PACES};
use alloc::{vec, vec::Vec};
use core::num::NonZeroU32;
use frame_support::{pallet_prelude::*, traits::Defensive};

/// A stretch of blocks with one round interval.
#[derive(Clone, Copy, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Pace {
	/// The block before its first.
	after: Height,
	/// The rounds up to that block.
	count: u32,
	interval: NonZeroU32,
}

impl Pace {
	fn steps(&self, block: Height) -> u32 {
		block / self.interval
	}
}

/// Counts rounds, those that fell in a pause included. It remembers [`MAX_PACES`] intervals, and takes
/// all blocks before them for one.
pub(crate) struct Schedule(Vec<Pace>);

impl Schedule {
	pub fn load<T: Config>() -> Self {
		let paces = Paces::<T>::get().into_inner();
		let every_block = Pace { after: 0, count: 0, interval: NonZeroU32::MIN };
		Self(if paces.is_empty() { vec![every_block] } else { paces })
	}

	/// Notes that the blocks after `now` have this `interval`.
	pub fn change<T: Config>(now: Height, interval: u32) {
		// A policy is checked before it is adopted.
		let interval = NonZeroU32::new(interval).defensive_unwrap_or(NonZeroU32::MIN);
		let mut schedule = Self::load::<T>();
		let count = schedule.rounds_up_to(now);
		schedule.0.retain(|pace| pace.after < now);
		schedule.0.push(Pace { after: now, count, interval });
		let dropped = schedule.0.len().saturating_sub(MAX_PACES as usize);
		Paces::<T>::put(BoundedVec::truncate_from(schedule.0.split_off(dropped)));
	}

	/// Takes every block since genesis to have this `interval`.
	pub fn restart<T: Config>(interval: u32) {
		Paces::<T>::kill();
		Self::change::<T>(0, interval);
	}

	/// The rounds of blocks 1 to `block`.
	pub fn rounds_up_to(&self, block: Height) -> u32 {
		match self.0.iter().rfind(|pace| pace.after <= block) {
			Some(it) => it.count.saturating_add(it.steps(block).saturating_sub(it.steps(it.after))),
			None => self.0.first().map_or(0, |first| first.count),
		}
	}

	/// The rounds after block `from`, up to block `to`. None if `from` is the later.
	pub fn rounds_between(&self, from: Height, to: Height) -> u32 {
		self.rounds_up_to(to).saturating_sub(self.rounds_up_to(from))
	}

	/// Whether `block` opens a round, unless voting is paused.
	pub fn has_round(&self, block: Height) -> bool {
		self.rounds_between(block.saturating_sub(1), block) > 0
	}

	/// The numbers of the `count` rounds up to `last`, oldest first.
	pub fn latest(&self, last: RoundIndex, count: u32) -> impl Iterator<Item = RoundIndex> + '_ {
		let total = self.rounds_up_to(last);
		(total.saturating_sub(count)..total).filter_map(|before| {
			let pace = self.0.iter().rfind(|pace| pace.count <= before)?;
			let steps = pace.steps(pace.after).saturating_add(before.saturating_sub(pace.count));
			Some(steps.saturating_add(1).saturating_mul(pace.interval.get()))
		})
	}

	/// The key of `round` in the history.
	pub fn history_index<T: Config>(&self, round: RoundIndex) -> u32 {
		// The integrity test refuses a depth of 0.
		self.rounds_up_to(round).checked_rem(T::HistoryDepth::get()).defensive_unwrap_or(0)
	}
}
