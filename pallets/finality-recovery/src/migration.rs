//! Brings a state that an earlier release stored up to today's format.
//!
//! The pallet's own upgrade hook runs it, so that a runtime need not list it.

use crate::{
	decision::chain::{Memory, Presence},
	memory::{MemoryOf, Remembered},
	roll::Attendee,
	state::Keys,
	Attendance, Config, Pallet, Roll,
};
use frame_support::{
	migrations::VersionedMigration, pallet_prelude::*, storage::unhashed,
	traits::UncheckedOnRuntimeUpgrade,
};

/// Where storage version 1 kept the memory, with no version of its own.
#[frame_support::storage_alias]
type Ballots<T: Config> =
	StorageValue<Pallet<T>, Memory<Keys<T>, <T as frame_system::Config>::Hash>>;

/// From storage version 1 to 2.
pub(crate) type ToVersion2<T> =
	VersionedMigration<1, 2, Unchecked<T>, Pallet<T>, <T as frame_system::Config>::DbWeight>;

pub(crate) struct Unchecked<T>(PhantomData<T>);

/// The memory of a state that is not migrated yet. Nodes ask the new runtime about the block that
/// brought it in, and the migration runs only in the next.
pub(crate) fn unmigrated_memory<T: Config>() -> Option<MemoryOf<T>> {
	Some(Ballots::<T>::get()?.map(BoundedVec::into_inner))
}

impl<T: Config> UncheckedOnRuntimeUpgrade for Unchecked<T> {
	fn on_runtime_upgrade() -> Weight {
		if let Some(memory) = unmigrated_memory::<T>() {
			Remembered::<T>::put(memory);
			Ballots::<T>::kill();
		}
		// In version 1, an entry may end after its presence.
		let (roll, mut rewritten) = (Roll::<T>::get(), 0u64);
		for key in &roll {
			let stored = unhashed::get_raw(&Attendance::<T>::hashed_key_for(key));
			let bare = stored.and_then(|bytes| {
				<Presence<T::Hash> as codec::DecodeAll>::decode_all(&mut &bytes[..]).ok()
			});
			if let Some(presence) = bare {
				Attendance::<T>::insert(key, Attendee { presence, signature: None });
				rewritten = rewritten.saturating_add(1);
			}
		}
		let reads = (roll.len() as u64).saturating_add(2);
		T::DbWeight::get().reads_writes(reads, rewritten.saturating_add(2))
	}
}
