//! The call and the hook at their worst.

#![allow(missing_docs, clippy::arithmetic_side_effects, clippy::unwrap_used)]

use crate::*;
use alloc::vec::Vec;
use frame_benchmarking::v2::*;
use frame_support::pallet_prelude::*;

/// Gives Aura the longest list, and returns it.
fn fill_authorities<T: Config>() -> Vec<Key<T>> {
	let keys: Vec<Key<T>> = (0..T::MaxAuthorities::get()).map(|it| account("key", it, 0)).collect();
	pallet_aura::Authorities::<T>::put(BoundedVec::truncate_from(keys.clone()));
	keys
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn set_enabled() -> Result<(), BenchmarkError> {
		let keys = fill_authorities::<T>();
		Roll::<T>::kill();
		let origin =
			T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, true);
		assert_eq!(*Roll::<T>::get(), keys);
		Ok(())
	}

	/// The largest session begins and ends a deal. Almost half of it does not vote, but has just authored.
	#[benchmark]
	fn review() {
		let mut keys = fill_authorities::<T>();
		let quiet = (keys.len() - 1) / 2;
		pallet_weighted_voting::Pallet::<T>::prepare_attendance(keys.len() as u32, quiet as u32);
		pallet_aura::CurrentSlot::<T>::mutate(|slot| *slot = (keys.len() as u64 - 1).into());
		keys.reverse();
		let sighted = keys.iter().take(quiet).map(|key| (key.clone(), 0));
		Sighted::<T>::put(BoundedVec::truncate_from(sighted.collect()));
		Order::<T>::put(BoundedVec::truncate_from((0..).take(keys.len()).collect()));
		Roll::<T>::put(BoundedVec::truncate_from(keys.clone()));
		IsNewSession::<T>::put(true);
		Enabled::<T>::put(true);
		#[block]
		{
			crate::review::run::<T>(frame_system::Pallet::<T>::block_number());
		}
		assert_eq!(*pallet_aura::Authorities::<T>::get(), keys);
	}

	impl_benchmark_test_suite!(Pallet, crate::mock::empty_state(), crate::mock::Test);
}
