//! The least runtime that the benchmarks run on. The pallet's behaviour is tested in the real one.

use crate as pallet_weighted_voting_authors;
use frame_support::{
	derive_impl,
	traits::{ConstBool, ConstU32, ConstU64},
};
use frame_system::offchain::{
	CreateAuthorizedTransaction, CreateTransaction, CreateTransactionBase,
};
use pallet_weighted_voting::Call as VotingCall;
use sp_runtime::{
	testing::{TestXt, UintAuthorityId},
	traits::ConvertInto,
	BuildStorage,
};

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Timestamp: pallet_timestamp,
		Balances: pallet_balances,
		Session: pallet_session,
		Aura: pallet_aura,
		Voting: pallet_weighted_voting,
		LiveAuthors: pallet_weighted_voting_authors,
	}
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type AccountData = pallet_balances::AccountData<u64>;
	type Block = frame_system::mocking::MockBlock<Self>;
}

#[derive_impl(pallet_timestamp::config_preludes::TestDefaultConfig)]
impl pallet_timestamp::Config for Test {}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
	type AccountStore = System;
}

impl pallet_session::Config for Test {
	type Currency = Balances;
	type DisablingStrategy = ();
	type KeyDeposit = ();
	type Keys = UintAuthorityId;
	type NextSessionRotation = ();
	type RuntimeEvent = RuntimeEvent;
	type SessionHandler = pallet_session::TestSessionHandler;
	type SessionManager = ();
	type ShouldEndSession = pallet_session::PeriodicSessions<ConstU64<1_000>, ()>;
	type ValidatorId = u64;
	type ValidatorIdOf = ConvertInto;
	type WeightInfo = ();
}

impl pallet_aura::Config for Test {
	type AllowMultipleBlocksPerSlot = ConstBool<false>;
	type AuthorityId = UintAuthorityId;
	type DisabledValidators = LiveAuthors;
	type MaxAuthorities = ConstU32<100>;
	type SlotDuration = ConstU64<2_000>;
}

impl CreateTransactionBase<VotingCall<Self>> for Test {
	type Extrinsic = TestXt<RuntimeCall, ()>;
	type RuntimeCall = RuntimeCall;
}

impl CreateTransaction<VotingCall<Self>> for Test {
	type Extension = ();
	fn create_transaction(call: RuntimeCall, (): ()) -> Self::Extrinsic {
		TestXt::new_transaction(call, ())
	}
}

impl CreateAuthorizedTransaction<VotingCall<Self>> for Test {
	fn create_extension() {}
}

#[derive_impl(pallet_weighted_voting::config_preludes::TestDefaultConfig)]
impl pallet_weighted_voting::Config for Test {}

impl crate::Config for Test {
	type DisabledInSession = ();
	type EnabledAtGenesis = ConstBool<true>;
	type WeightInfo = ();
}

pub fn empty_state() -> sp_io::TestExternalities {
	frame_system::GenesisConfig::<Test>::default().build_storage().unwrap().into()
}
