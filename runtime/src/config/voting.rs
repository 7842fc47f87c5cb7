//! Weighted voting and finality recovery.

use crate::*;
use alloc::vec::Vec;
use frame_support::{
	parameter_types,
	traits::{ConstU32, ConstU64},
};
use frame_system::EnsureRoot;
use pallet_staking::{ActiveEra, ErasStakersOverview};
use sp_runtime::{traits::Convert, SaturatedConversion};

parameter_types! {
	pub VoteWindow: u32 = timing::VoteWindow::<Runtime>::get();
}

/// A validator's own and nominated stake in the active era.
pub struct ElectedStake;

impl Convert<AccountId, u128> for ElectedStake {
	fn convert(validator: AccountId) -> u128 {
		// The first session is seated just before era 0 becomes active.
		let era = ActiveEra::<Runtime>::get().map_or(0, |era| era.index);
		ErasStakersOverview::<Runtime>::get(era, validator).map_or(0, |exposure| exposure.total)
	}
}

impl pallet_weighted_voting::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type AuthorityId = VotingKey;
	type ForgetAfter = ConstU32<43_200>;
	type HistoryDepth = ConstU32<HISTORY_DEPTH>;
	type Hooks = ();
	type MaxProfiles = ConstU32<{ 2 * MAX_VALIDATORS }>;
	type MaxValidators = ConstU32<MAX_VALIDATORS>;
	type Randomness = super::engine::CommitteeRandomness;
	type RejoinCooldown = ConstU32<150>;
	type StakeOf = ElectedStake;
	type VotePriority = ConstU64<{ u64::MAX }>;
	type VoteWindow = VoteWindow;
	type WeightInfo = pallet_weighted_voting::weights::SubstrateWeight<Self>;
}

impl pallet_weighted_voting::policy::Config for Runtime {}

/// Shows version 1 of finality recovery what weighted voting has seen.
pub struct Profiles;

impl pallet_finality_recovery::VotingRecord<AccountId> for Profiles {
	fn streaks() -> Vec<(AccountId, i32)> {
		// Recovery counts blocks.
		let interval = WeightedVoting::policy().round_interval.saturated_into();
		let in_blocks = |(who, rounds): (_, i32)| (who, rounds.saturating_mul(interval));
		WeightedVoting::streaks().into_iter().map(in_blocks).collect()
	}

	fn is_committing() -> bool {
		let progress = WeightedVoting::progress();
		let interval = WeightedVoting::policy().round_interval;
		let is_current = progress.opened >= System::block_number().saturating_sub(interval);
		is_current && progress.tallied > 0 && progress.committed == progress.tallied
	}

	#[cfg(feature = "runtime-benchmarks")]
	fn prepare_benchmark(validators: &[AccountId]) {
		WeightedVoting::prepare_benchmark(validators);
	}
}

impl pallet_finality_recovery::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type ReportPriority = ConstU64<{ u64::MAX }>;
	type VotingRecord = Profiles;
	type WeightInfo = pallet_finality_recovery::weights::SubstrateWeight<Self>;
}
