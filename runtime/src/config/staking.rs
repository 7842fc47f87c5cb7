//! Staking, with the paper's two conditions: a minimum bond and a cap on validators (P1), which a
//! chain spec sets, and a bonding period (P2).

use super::election::{Election, Places};
use crate::*;
use frame_election_provider_support::onchain;
use frame_support::{
	parameter_types,
	traits::{ConstU32, Nothing},
};
use pallet_weighted_voting::SkipSuspendedTargets;
use sp_runtime::curve::PiecewiseLinear;

// Yearly inflation, in millionths: 2% with nothing staked, and 8% with 60% staked.
pallet_staking_reward_curve::build! {
	const INFLATION: PiecewiseLinear<'static> = curve!(
		min_inflation: 0_020_000,
		max_inflation: 0_080_000,
		ideal_stake: 0_600_000,
		falloff: 0_050_000,
		max_piece_count: 40,
		test_precision: 0_005_000,
	);
}

parameter_types! {
	pub const Inflation: &'static PiecewiseLinear<'static> = &INFLATION;
	pub EraSessions: u32 = timing::EraSessions::<Runtime>::get();
}

impl pallet_staking::BenchmarkingConfig for Election {
	type MaxNominators = ConstU32<MAX_VALIDATORS>;
	type MaxValidators = ConstU32<MAX_VALIDATORS>;
}

impl pallet_staking::Config for Runtime {
	type AdminOrigin = frame_system::EnsureRoot<AccountId>;
	type BenchmarkingConfig = Election;
	type BondingDuration = ConstU32<28>;
	type Currency = Balances;
	type CurrencyBalance = Balance;
	type CurrencyToVote = sp_staking::currency_to_vote::U128CurrencyToVote;
	type ElectionProvider = onchain::OnChainExecution<Election>;
	type EraPayout = pallet_staking::ConvertCurve<Inflation>;
	type EventListeners = ();
	type Filter = Nothing;
	type GenesisElectionProvider = onchain::OnChainExecution<Election>;
	type HistoryDepth = ConstU32<84>;
	type MaxControllersInDeprecationBatch = ConstU32<0>;
	type MaxExposurePageSize = ConstU32<64>;
	type MaxUnlockingChunks = ConstU32<32>;
	type MaxValidatorSet = ConstU32<MAX_VALIDATORS>;
	type NextNewSession = Session;
	type NominationsQuota = pallet_staking::FixedNominationsQuota<16>;
	type OldCurrency = Balances;
	type Reward = ();
	type RewardRemainder = ();
	type RuntimeEvent = RuntimeEvent;
	type RuntimeHoldReason = RuntimeHoldReason;
	type SessionInterface = Self;
	type SessionsPerEra = EraSessions;
	type Slash = ();
	type SlashDeferDuration = ConstU32<0>;
	type TargetList = SkipSuspendedTargets<Self, pallet_staking::UseValidatorsMap<Self>, Places>;
	type UnixTime = Timestamp;
	type VoterList = pallet_staking::UseNominatorsAndValidatorsMap<Self>;
	type WeightInfo = pallet_staking::weights::SubstrateWeight<Self>;
}
