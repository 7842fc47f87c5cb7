//! Brings a state of storage version 1 or 2 up to today's format.
//!
//! The pallet's own upgrade hook runs it, so that a runtime need not list it.

use crate::{
	decision::{
		chain::{Memory, Presence},
		Height, SetId, Settings,
	},
	memory::{MemoryOf, Remembered},
	roll::Attendee,
	state::State,
	Attendance, Config, CurrentSettings, ForcedChange, Pallet, Roll,
};
use alloc::vec::Vec;
use codec::DecodeAll;
use frame_support::{
	pallet_prelude::*,
	storage::{storage_prefix, unhashed},
	traits::PalletInfoAccess,
};
use sp_runtime::traits::TrailingZeroInput;

/// The proposal and the reports of the protocol before ballots, and the memory of storage version 1.
const RETIRED: [&str; 3] = ["Proposed", "Reports", "Ballots"];

/// The start of `CurrentState` in both versions.
#[derive(Decode)]
struct OldState<Hash> {
	set_id: SetId,
	successor_at: Option<Height>,
	/// The block that proposed `Proposed`, and its hash from the next block on.
	anchor: Option<(Height, Option<Hash>)>,
	last_change: Height,
	last_forced: Option<ForcedChange>,
	forced_changes: u32,
}

fn key<T: Config>(item: &str) -> [u8; 32] {
	storage_prefix(Pallet::<T>::name().as_bytes(), item.as_bytes())
}

/// What the migration will store, if it is due. Nodes ask a new runtime about the block that brought
/// it in, and the migration runs only in the next.
pub(crate) fn pending<T: Config>() -> Option<(State, MemoryOf<T>)> {
	let version = Pallet::<T>::on_chain_storage_version();
	if version != 1 && version != 2 {
		return None;
	}
	let stored = |item| unhashed::get_raw(&key::<T>(item));
	let old: OldState<T::Hash> = read(&stored("CurrentState").unwrap_or_default())?;
	let OldState { set_id, successor_at, anchor, last_change, last_forced, forced_changes } = old;
	let state = State {
		set_id,
		successor_at,
		last_change,
		last_forced,
		forced_changes,
		..Default::default()
	};

	// In version 2, the memory follows a byte that names its format.
	let bytes = stored("CurrentMemory").map(|bytes| bytes.into_iter().skip(1).collect::<Vec<_>>());
	let proposal = || {
		let (at, hash) = anchor?;
		// A block learns its own hash in the next, which is the one that migrates.
		let hash = hash.unwrap_or_else(frame_system::Pallet::<T>::parent_hash);
		Some(Memory::with_proposal(read(&stored("Proposed")?)?, (at, hash)))
	};
	let memory = bytes.or_else(|| stored("Ballots")).and_then(|bytes| read(&bytes));
	Some((state, memory.or_else(proposal).unwrap_or_default()))
}

/// Reads zeros for the fields that `bytes` are too old to have.
fn read<Value: Decode>(bytes: &[u8]) -> Option<Value> {
	Value::decode(&mut TrailingZeroInput::new(bytes)).ok()
}

pub(crate) fn run<T: Config>() -> Weight {
	let Some((state, memory)) = pending::<T>() else { return T::DbWeight::get().reads(1) };
	state.save::<T>();
	Remembered::<T>::put(memory);
	// A chain that gained the pallet and never chose settings keeps those that it has run with.
	if !CurrentSettings::<T>::exists() {
		CurrentSettings::<T>::put(Settings {
			stall_window: 1_800,
			majority_percent: 50,
			..Default::default()
		});
	}
	Pallet::<T>::in_code_storage_version().put::<Pallet<T>>();

	// In version 1, an entry may end after its presence.
	let roll = Roll::<T>::get();
	for key in &roll {
		let stored = unhashed::get_raw(&Attendance::<T>::hashed_key_for(key)).unwrap_or_default();
		if let Ok(presence) = Presence::decode_all(&mut &stored[..]) {
			Attendance::<T>::insert(key, Attendee { presence, signature: None });
		}
	}
	// The voters, their successors and the validators of two sessions can have reported.
	let most = <T as pallet_grandpa::Config>::MaxAuthorities::get().saturating_mul(4);
	let removed = RETIRED.map(|item| unhashed::clear_prefix(&key::<T>(item), Some(most), None));
	let touched =
		removed.iter().fold(roll.len() as u64, |sum, it| sum.saturating_add(it.unique.into()));
	T::DbWeight::get().reads_writes(touched.saturating_add(7), touched.saturating_add(5))
}

/// What the migration must leave as it is.
#[cfg(feature = "try-runtime")]
pub(crate) fn seats<T: Config>() -> impl Encode {
	let agenda = Pallet::<T>::agenda();
	(agenda.set_id, agenda.voters, agenda.successor, agenda.ballot)
}

#[cfg(any(test, feature = "try-runtime"))]
pub(crate) fn check<T: Config>() -> DispatchResult {
	let is_stored = |item: &&str| {
		unhashed::exists(&key::<T>(item)) || unhashed::contains_prefixed_key(&key::<T>(item))
	};
	ensure!(!RETIRED.iter().any(is_stored), "the migration has left old items");
	Pallet::<T>::do_try_state()
}
