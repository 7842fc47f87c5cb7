//! The election: sequential Phragmén on chain, in the block that plans an era.

use crate::*;
use frame_election_provider_support::{
	bounds::{ElectionBounds, ElectionBoundsBuilder},
	onchain,
	weights::SubstrateWeight,
	SequentialPhragmen, WeightInfo,
};
use frame_support::{
	parameter_types,
	traits::{ConstBool, ConstU32},
	weights::{constants::WEIGHT_REF_TIME_PER_NANOS, Weight},
};
use sp_runtime::Perbill;

/// The most validators and nominators together that an election considers.
const MAX_VOTERS: u32 = 2 * MAX_VALIDATORS;

/// What choosing one winner costs for each candidate, and for each vote. `scripts/bench` checks them.
const NANOS_A_CANDIDATE: u64 = 80;
const NANOS_A_VOTE: u64 = 120;

parameter_types! {
	pub Places: u32 = pallet_staking::ValidatorCount::<Runtime>::get();
	pub Bounds: ElectionBounds = ElectionBoundsBuilder::default()
		.voters_count(MAX_VOTERS.into())
		.targets_count(MAX_VOTERS.into())
		.build();
}

pub struct Election;

impl onchain::Config for Election {
	type Bounds = Bounds;
	type DataProvider = Staking;
	type MaxBackersPerWinner = ConstU32<MAX_VOTERS>;
	type MaxWinnersPerPage = ConstU32<MAX_VALIDATORS>;
	type Solver = SequentialPhragmen<AccountId, Perbill>;
	type Sort = ConstBool<true>;
	type System = Runtime;
	type WeightInfo = Self;
}

/// The SDK's weights are for 16 winners at most, and every winner takes a pass over all votes.
impl WeightInfo for Election {
	fn phragmen(voters: u32, targets: u32, votes_each: u32) -> Weight {
		// A candidate votes for itself alone.
		let nominations =
			u64::from(voters.saturating_sub(targets)).saturating_mul(votes_each.into());
		let pass = nominations
			.saturating_mul(NANOS_A_VOTE)
			.saturating_add(u64::from(targets).saturating_mul(NANOS_A_CANDIDATE + NANOS_A_VOTE));
		let nanos = pass.saturating_mul(targets.min(Places::get()).into());
		SubstrateWeight::<Runtime>::phragmen(voters, targets, votes_each)
			.saturating_add(Weight::from_parts(WEIGHT_REF_TIME_PER_NANOS, 0).saturating_mul(nanos))
	}

	fn phragmms(voters: u32, targets: u32, votes_each: u32) -> Weight {
		SubstrateWeight::<Runtime>::phragmms(voters, targets, votes_each)
	}
}
