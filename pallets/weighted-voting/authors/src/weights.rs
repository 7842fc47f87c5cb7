//! Weights of `pallet_weighted_voting_authors`.

#![allow(missing_docs)]

use core::marker::PhantomData;
use frame_support::{
	traits::Get,
	weights::{constants::RocksDbWeight, RuntimeDbWeight, Weight},
};

pub trait WeightInfo {
	fn set_enabled() -> Weight {
		set_enabled(RocksDbWeight::get())
	}
	fn review() -> Weight {
		review(RocksDbWeight::get())
	}
}

impl WeightInfo for () {}

pub struct SubstrateWeight<T>(PhantomData<T>);

impl<T: frame_system::Config> WeightInfo for SubstrateWeight<T> {
	fn review() -> Weight {
		review(T::DbWeight::get())
	}
	fn set_enabled() -> Weight {
		set_enabled(T::DbWeight::get())
	}
}

fn set_enabled(db: RuntimeDbWeight) -> Weight {
	Weight::from_parts(100_000_000, 33_000).saturating_add(db.reads_writes(2, 2))
}

fn review(db: RuntimeDbWeight) -> Weight {
	Weight::from_parts(2_000_000_000, 160_000).saturating_add(db.reads_writes(13, 5))
}
