//! Weighted voting and finality recovery.

use crate::*;
use frame_support::{
	parameter_types,
	traits::{ConstU32, ConstU64},
};
use frame_system::EnsureRoot;
use pallet_staking::{ActiveEra, ErasStakersOverview};
use sp_runtime::traits::Convert;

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

impl pallet_finality_recovery::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type ReportPriority = ConstU64<{ u64::MAX }>;
	type WeightInfo = pallet_finality_recovery::weights::SubstrateWeight<Self>;
}
