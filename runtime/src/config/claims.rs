//! Claims about Ethereum's blocks.

use super::consensus::{HalfSlotMillis, SlotMillis};
use crate::*;
use frame_support::{
	parameter_types,
	traits::{ConstU128, ConstU32},
};
use pallet_weighted_claims::ethereum::{BlockHash, Ethereum};

const WEEK_MILLIS: u64 = 7 * 24 * 3_600_000;

parameter_types! {
	/// Time for governance to resolve a claim.
	pub Week: u32 = (WEEK_MILLIS / SlotMillis::get()) as u32;
}

impl pallet_weighted_claims::Config for Runtime {
	type Claim = BlockHash;
	type Currency = Balances;
	type Deposit = ConstU128<{ 10 * UNIT }>;
	type Judge = Ethereum;
	type KeepFor = Week;
	type MaxClaims = ConstU32<1_024>;
	type OnVerdict = ();
	type Patience = HalfSlotMillis;
	type Period = ConstU32<20>;
	type ResolveOrigin = frame_system::EnsureRoot<AccountId>;
	type WeightInfo = pallet_weighted_claims::weights::SubstrateWeight<Self>;
}
