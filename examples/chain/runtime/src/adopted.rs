//! Weighted voting and finality recovery.

use crate::*;
use frame_support::traits::{ConstBool, ConstU32, ConstU64};
use frame_system::{offchain::*, EnsureRoot};

impl pallet_weighted_voting::Config for Runtime {
	type AuthorityId = pallet_weighted_voting::sr25519::AuthorityId;
	type AdminOrigin = EnsureRoot<AccountId>;
	type StakeOf = (); // No staking: everyone has the same chance of a seat.
	type Randomness = Randomness; // Used only if committees are drawn.
	type Hooks = ();
	type MaxValidators = ConstU32<100>;
	type MaxProfiles = ConstU32<200>;
	type VoteWindow = ConstU32<4>;
	type HistoryDepth = ConstU32<256>;
	type RejoinCooldown = ConstU32<600>;
	type ForgetAfter = ConstU32<14_400>;
	type VotePriority = ConstU64<{ u64::MAX }>;
	type WeightInfo = pallet_weighted_voting::weights::SubstrateWeight<Runtime>;
}

impl pallet_weighted_voting_authors::Config for Runtime {
	type DisabledInSession = Session;
	type EnabledAtGenesis = ConstBool<true>;
	type WeightInfo = pallet_weighted_voting_authors::weights::SubstrateWeight<Runtime>;
}

impl pallet_finality_recovery::Config for Runtime {
	type AdminOrigin = EnsureRoot<AccountId>;
	type ReportPriority = ConstU64<{ u64::MAX }>; // Heartbeats must outrank votes.
	type WeightInfo = pallet_finality_recovery::weights::SubstrateWeight<Runtime>;
}

impl pallet_insecure_randomness_collective_flip::Config for Runtime {}

impl<Call> CreateTransactionBase<Call> for Runtime
where
	RuntimeCall: From<Call>,
{
	type Extrinsic = Extrinsic;
	type RuntimeCall = RuntimeCall;
}

impl<Call> CreateTransaction<Call> for Runtime
where
	RuntimeCall: From<Call>,
{
	type Extension = Checks;

	fn create_transaction(call: RuntimeCall, checks: Checks) -> Extrinsic {
		Extrinsic::new_transaction(call, checks)
	}
}

impl<Call> CreateAuthorizedTransaction<Call> for Runtime
where
	RuntimeCall: From<Call>,
{
	fn create_extension() -> Checks {
		(
			frame_system::AuthorizeCall::new(),
			frame_system::CheckSpecVersion::new(),
			frame_system::CheckGenesis::new(),
			frame_system::CheckNonce::from(0),
			frame_metadata_hash_extension::CheckMetadataHash::new(false),
			frame_system::CheckWeight::new(),
		)
	}
}
