//! Provisional weights, until the benchmarks have been run.
#![allow(missing_docs)]
use frame_support::weights::Weight;
pub trait WeightInfo {
	fn authorize_vote() -> Weight;
	fn authorize_conflicting_vote() -> Weight;
	fn vote() -> Weight;
	fn dissenting_vote() -> Weight;
	fn equivocating_vote() -> Weight;
	fn set_parameters() -> Weight;
	fn set_prior() -> Weight;
	fn rejoin() -> Weight;
	fn suspend() -> Weight;
	fn reinstate() -> Weight;
	fn set_unweighted() -> Weight;
	fn set_paused() -> Weight;
	fn open_round(n: u32) -> Weight;
	fn tally_round(n: u32) -> Weight;
	fn plan_session(n: u32) -> Weight;
	fn change_session(n: u32) -> Weight;
}
pub struct SubstrateWeight<T>(core::marker::PhantomData<T>);
impl<T> WeightInfo for SubstrateWeight<T> {
	fn authorize_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn authorize_conflicting_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn dissenting_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn equivocating_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_parameters() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_prior() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn rejoin() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn suspend() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn reinstate() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_unweighted() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_paused() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn open_round(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn tally_round(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn plan_session(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn change_session(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
}
impl WeightInfo for () {
	fn authorize_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn authorize_conflicting_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn dissenting_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn equivocating_vote() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_parameters() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_prior() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn rejoin() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn suspend() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn reinstate() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_unweighted() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn set_paused() -> Weight {
		Weight::from_parts(100_000_000, 0)
	}
	fn open_round(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn tally_round(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn plan_session(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
	fn change_session(n: u32) -> Weight {
		Weight::from_parts(100_000_000, 0)
			.saturating_add(Weight::from_parts(10_000_000, 0).saturating_mul(n.into()))
	}
}
