//! A [`Config`](crate::Config) to derive from in tests.
//!
//! ```ignore
//! #[derive_impl(pallet_finality_recovery::config_preludes::TestDefaultConfig)]
//! impl pallet_finality_recovery::Config for Test {}
//! ```

use crate::DefaultConfig;
use frame_support::{derive_impl, pallet_prelude::inject_runtime_type, traits::ConstU64};

/// Governed by root.
pub struct TestDefaultConfig;

#[derive_impl(frame_system::config_preludes::TestDefaultConfig, no_aggregated_types)]
impl frame_system::DefaultConfig for TestDefaultConfig {}

#[frame_support::register_default_impl(TestDefaultConfig)]
impl DefaultConfig for TestDefaultConfig {
	type AdminOrigin = frame_system::EnsureRoot<Self::AccountId>;
	type ReportPriority = ConstU64<{ u64::MAX }>;
	type WeightInfo = ();
}
