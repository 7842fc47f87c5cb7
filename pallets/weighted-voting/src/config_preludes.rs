//! A [`Config`](crate::Config) to derive from in tests.
//!
//! ```ignore
//! #[derive_impl(pallet_weighted_voting::config_preludes::TestDefaultConfig)]
//! impl pallet_weighted_voting::Config for Test {}
//! ```

use crate::{sr25519, DefaultConfig};
use frame_support::{
	derive_impl,
	pallet_prelude::inject_runtime_type,
	traits::{ConstU32, ConstU64, Randomness},
};

/// Up to 100 validators with equal stakes and sr25519 keys, governed by root, with short waits.
pub struct TestDefaultConfig;

#[derive_impl(frame_system::config_preludes::TestDefaultConfig, no_aggregated_types)]
impl frame_system::DefaultConfig for TestDefaultConfig {}

#[frame_support::register_default_impl(TestDefaultConfig)]
impl DefaultConfig for TestDefaultConfig {
	type AdminOrigin = frame_system::EnsureRoot<Self::AccountId>;
	type AuthorityId = sr25519::AuthorityId;
	type ForgetAfter = ConstU32<30>;
	type HistoryDepth = ConstU32<16>;
	type Hooks = ();
	type MaxProfiles = ConstU32<200>;
	type MaxValidators = ConstU32<100>;
	type Randomness = NoRandomness;
	type RejoinCooldown = ConstU32<10>;
	type StakeOf = ();
	type VotePriority = ConstU64<{ u64::MAX }>;
	type VoteWindow = ConstU32<4>;
	type WeightInfo = ();
}

/// Always zero. Committees still differ from round to round, but anyone can foresee them.
pub struct NoRandomness;

impl<Output: Default, BlockNumber: Default> Randomness<Output, BlockNumber> for NoRandomness {
	fn random(_: &[u8]) -> (Output, BlockNumber) {
		Default::default()
	}
}
