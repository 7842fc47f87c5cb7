//! Time, finality and sessions, under either engine.

use super::engine::{self, Engine, Sessions};
use crate::*;
use frame_support::{
	parameter_types,
	traits::{ConstU128, ConstU32, ConstU64},
};
use pallet_weighted_voting::with_recovery::HistoricalManager;
use sp_runtime::traits::{ConvertInto, OpaqueKeys};

parameter_types! {
	pub SlotMillis: u64 = timing::SlotMillis::<Runtime>::get();
	pub HalfSlotMillis: u64 = SlotMillis::get() / 2;
	pub SessionBlocks: BlockNumber = timing::SessionBlocks::<Runtime>::get();
}

impl pallet_timestamp::Config for Runtime {
	type MinimumPeriod = HalfSlotMillis;
	type Moment = u64;
	type OnTimestampSet = Engine;
	type WeightInfo = pallet_timestamp::weights::SubstrateWeight<Self>;
}

impl pallet_grandpa::Config for Runtime {
	type EquivocationReportSystem = engine::GrandpaReports;
	type KeyOwnerProof = engine::KeyOwnerProof;
	type MaxAuthorities = ConstU32<MAX_VALIDATORS>;
	type MaxNominators = ConstU32<0>;
	type MaxSetIdSessionEntries = ConstU64<256>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

impl pallet_authorship::Config for Runtime {
	type EventHandler = Staking;
	type FindAuthor = pallet_session::FindAccountFromAuthorIndex<Self, engine::AuthorIndex>;
}

impl pallet_session::Config for Runtime {
	type Currency = Balances;
	type DisablingStrategy = engine::Disabling;
	type KeyDeposit = ConstU128<0>;
	type Keys = SessionKeys;
	type NextSessionRotation = Sessions;
	type RuntimeEvent = RuntimeEvent;
	type SessionHandler = <SessionKeys as OpaqueKeys>::KeyTypeIdProviders;
	type SessionManager = HistoricalManager<Self, Staking>;
	type ShouldEndSession = Sessions;
	type ValidatorId = AccountId;
	type ValidatorIdOf = ConvertInto;
	type WeightInfo = pallet_session::weights::SubstrateWeight<Self>;
}

impl pallet_session::historical::Config for Runtime {
	type FullIdentification = ();
	type FullIdentificationOf = pallet_staking::UnitIdentificationOf<Self>;
	type RuntimeEvent = RuntimeEvent;
}
