//! Provisional weights, until the benchmarks have been run.
#![allow(missing_docs)]
use frame_support::weights::Weight;
pub trait WeightInfo {
	fn authorize_report() -> Weight;
	fn report() -> Weight;
	fn set_settings() -> Weight;
	fn quiet_block() -> Weight;
	fn review_standard(n: u32) -> Weight;
	fn review_forced(n: u32) -> Weight;
	fn change_session(n: u32) -> Weight;
}
pub struct SubstrateWeight<T>(core::marker::PhantomData<T>);
impl<T> WeightInfo for SubstrateWeight<T> {
	fn authorize_report() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn report() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_settings() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn quiet_block() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn review_standard(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn review_forced(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn change_session(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
}
impl WeightInfo for () {
	fn authorize_report() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn report() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_settings() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn quiet_block() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn review_standard(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn review_forced(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn change_session(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
}
