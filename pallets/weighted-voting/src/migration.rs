//! Brings a state of storage version 1 up to today's.
//!
//! The pallet's own upgrade hook runs it, so that a runtime need not list it.

use crate::{
	chosen::Chosen,
	rules::Policy,
	session::{ElectedHeads, Election},
	Config, Pallet,
};
use frame_support::pallet_prelude::*;

pub(crate) fn run<T: Config>() -> Weight {
	if Pallet::<T>::on_chain_storage_version() != 1 {
		return T::DbWeight::get().reads(1);
	}
	// A chain that never chose a policy keeps the one that it has run with.
	Chosen::<T>::set_policy_if_unset(Policy::PAPER);
	if ElectedHeads::<T>::now() == 0 {
		ElectedHeads::<T>::note(Election::<T>::latest().len());
	}
	Pallet::<T>::in_code_storage_version().put::<Pallet<T>>();
	T::DbWeight::get().reads_writes(5, 3)
}
