//! What the reviews remember, and the form in which it is stored.

use crate::{decision::chain::Memory, state::Keys, Config, CurrentMemory, Error, Event, Pallet};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use sp_consensus_grandpa::AuthorityId;

pub(crate) type MemoryOf<T> = Memory<Vec<AuthorityId>, <T as frame_system::Config>::Hash>;

/// A [`Memory`] behind the version of its format. A new format is a new variant, which
/// [`Remembered::get`] converts the older ones to.
#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) enum StoredMemory<List, Hash> {
	#[codec(index = 2)]
	V2(Memory<List, Hash>),
}

/// The owner of [`CurrentMemory`].
pub(crate) struct Remembered<T>(PhantomData<T>);

impl<T: Config> Remembered<T> {
	/// `None` while the chain runs version 1.
	pub fn get() -> Option<MemoryOf<T>> {
		let StoredMemory::V2(memory) = CurrentMemory::<T>::get()?;
		Some(memory.map(BoundedVec::into_inner))
	}

	pub fn exists() -> bool {
		CurrentMemory::<T>::exists()
	}

	pub fn put(memory: MemoryOf<T>) {
		// Heirs exceed the bound only if `min_voters` does. GRANDPA could not take more of them.
		CurrentMemory::<T>::put(StoredMemory::V2(memory.map(Keys::<T>::truncate_from)));
	}

	/// Has the next reviews hand over to the live, whatever stands in the way.
	pub fn order_handover() -> DispatchResult {
		let mut memory = Self::get().ok_or(Error::<T>::NoHeartbeats)?;
		memory.order();
		Self::put(memory);
		Pallet::<T>::deposit_event(Event::HandoverOrdered);
		Ok(())
	}
}
