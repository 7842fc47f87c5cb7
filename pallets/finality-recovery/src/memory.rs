//! What the reviews remember, and governance's orders.

use crate::{
	decision::chain::Memory,
	state::{Keys, State},
	Config, CurrentMemory, Event, Pallet, WeightInfo,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use pallet_grandpa::Stalled;
use sp_consensus_grandpa::AuthorityId;

pub(crate) type MemoryOf<T> = Memory<Vec<AuthorityId>, <T as frame_system::Config>::Hash>;

/// The owner of [`CurrentMemory`].
pub(crate) struct Remembered<T>(PhantomData<T>);

impl<T: Config> Remembered<T> {
	pub fn get() -> MemoryOf<T> {
		CurrentMemory::<T>::get().map(BoundedVec::into_inner)
	}

	pub fn put(memory: MemoryOf<T>) {
		// Heirs exceed the bound only if `min_voters` does, and GRANDPA could not take more of them. The
		// other lists have first what must be kept.
		CurrentMemory::<T>::put(memory.map(Keys::<T>::truncate_from));
	}

	/// Has the next reviews carry out an `order` by governance.
	pub fn order_handover(order: fn(&mut Memory<Keys<T>, T::Hash>)) {
		CurrentMemory::<T>::mutate(order);
		State::request_review::<T>();
		Pallet::<T>::deposit_event(Event::HandoverOrdered);
	}

	/// Takes GRANDPA's `note_stalled` for an order. It cannot wait for the session's end, by when two
	/// forks may each have heard other voters. The promises say where to go on from, so the call's delay
	/// and hint are not needed.
	pub fn take_noted_stall() -> Weight {
		if Stalled::<T>::take().is_none() {
			return T::DbWeight::get().reads(1);
		}
		Self::order_handover(Memory::note_stalled);
		<T as Config>::WeightInfo::hand_over().saturating_add(T::DbWeight::get().reads_writes(1, 1))
	}
}
