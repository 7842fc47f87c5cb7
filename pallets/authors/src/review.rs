//! Decides at the end of each block who authors the next ones.

use crate::{
	deal::{deal, Index},
	Config, DealtAt, Enabled, Event, IsNewSession, Key, LastSlot, Order, Pallet, Reserves, Roll,
	Sighted,
};
use alloc::{collections::BTreeMap, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;
use pallet_weighted_voting::Attendance;
use sp_runtime::Saturating;

/// A validator is silent once it has failed to approve this many rounds in a row.
const MISSES: i32 = 3;

/// Each change puts the whole list into a header, so votes alone bring one at most this often.
const BLOCKS_BETWEEN_DEALS: u32 = 8;

/// Whether the validators whose streak `counts` are over half of all who were elected.
fn is_majority(attendance: &Attendance, counts: impl Fn(i32) -> bool) -> bool {
	let heard = attendance.streaks.iter().filter(|streak| counts(**streak)).count();
	heard > attendance.elected as usize / 2
}

/// A chain that is forked off another's state, as for a test, may have other authors. Were it left with
/// the other's roll, a deal would give every slot to validators that it does not have.
pub(crate) fn restart<T: Config>() -> Weight {
	if !IsNewSession::<T>::get() {
		Roll::<T>::put(pallet_aura::Authorities::<T>::get());
		Reserves::<T>::kill();
	}
	Order::<T>::kill();
	LastSlot::<T>::kill();
	DealtAt::<T>::kill();
	Sighted::<T>::kill();
	T::DbWeight::get().reads_writes(2, 6)
}

pub(crate) fn run<T: Config>(now: BlockNumberFor<T>) {
	let (is_new_session, before) = (IsNewSession::<T>::take(), Order::<T>::get());
	let (is_enabled, reserves) = (Enabled::<T>::get(), Reserves::<T>::get() as usize);
	// Without a majority, a side of a split must not build faster than the rest.
	let attendance = (is_enabled || reserves > 0)
		.then(pallet_weighted_voting::Pallet::<T>::attendance)
		.flatten()
		.filter(|it| is_majority(it, |streak| streak != 0 && streak > -MISSES))
		.filter(|it| reserves > 0 || it.streaks.iter().any(|streak| *streak <= -MISSES));
	if attendance.is_none() && before.is_empty() && !is_new_session {
		return;
	}

	let roll = Roll::<T>::get();
	let slot = u64::from(pallet_aura::CurrentSlot::<T>::get());
	// Each of the live has missed two turns in a row. Votes would take many blocks to show that.
	let has_halted =
		LastSlot::<T>::take().is_some_and(|last| slot.saturating_sub(last) > patience(&roll));
	let order = attendance.filter(|_| !has_halted).map_or_else(Vec::new, |attendance| {
		let (in_session, streaks) = (roll.len().saturating_sub(reserves), &attendance.streaks);
		let is_quiet =
			|index: usize| is_enabled && streaks.get(index).is_some_and(|it| *it <= -MISSES);
		let (live, mut silent, has_surfaced) =
			sort::<T>(roll.get(..in_session).unwrap_or(&roll), slot, is_quiet);
		silent.extend((0..=Index::MAX).take(roll.len()).skip(in_session));
		// Those across a new split fall silent a round or two apart, and so still count above.
		let is_timely = is_majority(&attendance, |streak| streak > 0)
			&& DealtAt::<T>::get()
				.is_none_or(|at| now.saturating_sub(at) >= BLOCKS_BETWEEN_DEALS.into());
		let cannot_wait = !before.is_empty() && (is_new_session || has_surfaced);
		match is_timely || cannot_wait {
			true => deal(&live, &silent, T::MaxAuthorities::get() as usize),
			false => before.to_vec(),
		}
	});
	if !order.is_empty() {
		LastSlot::<T>::put(slot);
	}
	if is_new_session || order != *before {
		enact::<T>(now, &roll, &before, order);
	}
}

/// One of the live waits less than a session's worth of slots for its turn, or two across a new deal.
fn patience<Key>(roll: &[Key]) -> u64 {
	(roll.len() as u64).saturating_mul(2)
}

/// The live, the silent, and whether this block's author was among the silent until now.
///
/// A validator that authors is live for as long as it goes on doing so, whatever has become of its votes.
fn sort<T: Config>(
	roll: &[Key<T>],
	slot: u64,
	is_quiet: impl Fn(usize) -> bool,
) -> (Vec<Index>, Vec<Index>, bool) {
	let authors = pallet_aura::Authorities::<T>::get();
	let author =
		slot.checked_rem(authors.len() as u64).and_then(|place| authors.get(place as usize));

	let stored = Sighted::<T>::get();
	let recent = stored.iter().filter(|(_, at)| slot.saturating_sub(*at) <= patience(roll));
	let mut sighted: BTreeMap<_, _> =
		recent.map(|(key, at)| (key.encode(), (key.clone(), *at))).collect();

	let (mut live, mut silent, mut has_surfaced) = (Vec::new(), Vec::new(), false);
	for (index, key) in (0..=Index::MAX).zip(roll) {
		let is_quiet = is_quiet(index.into());
		if is_quiet && Some(key) == author {
			has_surfaced = sighted.insert(key.encode(), (key.clone(), slot)).is_none();
		}
		match is_quiet && !sighted.contains_key(&key.encode()) {
			true => silent.push(index),
			false => live.push(index),
		}
	}
	let sighted = BoundedVec::truncate_from(sighted.into_values().collect());
	if sighted != stored {
		Sighted::<T>::put(sighted);
	}
	(live, silent, has_surfaced)
}

/// The one place that tells Aura. A light client refuses a header with two changes of authorities.
fn enact<T: Config>(now: BlockNumberFor<T>, roll: &[Key<T>], before: &[Index], order: Vec<Index>) {
	let authors = match order.is_empty() {
		true => roll.to_vec(),
		false => order.iter().filter_map(|index| roll.get(usize::from(*index)).cloned()).collect(),
	};
	// Aura keeps its list through a session with no validators, and so the order must stay too.
	if authors.is_empty() {
		return;
	}
	if authors != *pallet_aura::Authorities::<T>::get() {
		pallet_aura::Pallet::<T>::change_authorities(BoundedVec::truncate_from(authors));
	}
	if order == before {
		return;
	}
	Pallet::<T>::deposit_event(match order.is_empty() {
		true => Event::Restored,
		false => Event::Dealt { slots: order.len() as u32 },
	});
	DealtAt::<T>::put(now);
	Order::<T>::put(BoundedVec::truncate_from(order));
}
