//! What the reviews remember, and the form in which it is stored.

use crate::{
	decision::chain::{Memory, Notes},
	state::{Keys, State},
	Config, CurrentMemory, CurrentState, Error, Event, Pallet, WeightInfo,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use pallet_grandpa::Stalled;
use sp_consensus_grandpa::AuthorityId;

pub(crate) type MemoryOf<T> = Memory<Vec<AuthorityId>, <T as frame_system::Config>::Hash>;

/// A [`Memory`] behind the version of its format. A new format is a new variant, which
/// [`Remembered::get`] converts the older ones to.
#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) enum StoredMemory<List, Hash> {
	#[codec(index = 2)]
	V2(Memory<List, Hash>, Notes<List>),
}

/// The owner of [`CurrentMemory`].
pub(crate) struct Remembered<T>(PhantomData<T>);

impl<T: Config> Remembered<T> {
	/// `None` while the chain runs version 1.
	pub fn get() -> Option<MemoryOf<T>> {
		let StoredMemory::V2(mut memory, notes) = CurrentMemory::<T>::get()?;
		memory.notes = notes;
		Some(memory.map(BoundedVec::into_inner))
	}

	pub fn exists() -> bool {
		CurrentMemory::<T>::exists()
	}

	pub fn put(memory: MemoryOf<T>) {
		// Heirs exceed the bound only if `min_voters` does, and GRANDPA could not take more of them. The
		// lists in the notes have first what must be kept.
		let mut memory = memory.map(Keys::<T>::truncate_from);
		let notes = core::mem::take(&mut memory.notes);
		CurrentMemory::<T>::put(StoredMemory::V2(memory, notes));
	}

	/// Has the next reviews hand over to the live, whatever stands in the way.
	pub fn order_handover() -> DispatchResult {
		let mut memory = Self::get().ok_or(Error::<T>::NoHeartbeats)?;
		memory.order();
		Self::put(memory);
		CurrentState::<T>::mutate(State::request_review);
		Pallet::<T>::deposit_event(Event::HandoverOrdered);
		Ok(())
	}

	/// Takes GRANDPA's `note_stalled` for an order. It cannot wait for the session's end, by when two
	/// forks may each have heard other voters. The promises say where to go on from, so the call's delay
	/// and hint are not needed.
	pub fn take_noted_stall() -> Weight {
		if !Stalled::<T>::exists() {
			return T::DbWeight::get().reads(1);
		}
		// Version 1 takes it at the next session.
		if Self::order_handover().is_ok() {
			Stalled::<T>::kill();
		}
		<T as Config>::WeightInfo::hand_over().saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}
}
