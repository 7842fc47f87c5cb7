//! A runtime with GRANDPA and this pallet. Validator `n` has account `n` and key `n`.

pub use crate::decision::Settings;
pub use frame_support::{assert_noop, assert_ok};

use crate::{self as pallet_finality_recovery, Call};
use frame_support::{
	derive_impl,
	pallet_prelude::*,
	traits::{Authorize, ConstU64, KeyOwnerProofSystem, OneSessionHandler, UnfilteredDispatchable},
};
use frame_system::offchain::{
	CreateAuthorizedTransaction, CreateBare, CreateTransaction, CreateTransactionBase,
};
use sp_consensus_grandpa::{AuthorityId, AuthorityPair, ConsensusLog, GRANDPA_ENGINE_ID};
use sp_core::{Pair, H256};
use sp_runtime::{
	testing::{TestXt, UintAuthorityId},
	traits::ConvertInto,
	BuildStorage, Digest, DigestItem, KeyTypeId,
};
use sp_session::MembershipProof;

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Balances: pallet_balances,
		Authorship: pallet_authorship,
		Session: pallet_session,
		Grandpa: pallet_grandpa,
		Recovery: pallet_finality_recovery,
	}
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type AccountData = pallet_balances::AccountData<u64>;
	type Block = frame_system::mocking::MockBlock<Self>;
	type BlockHashCount = ConstU64<1_000>;
}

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

impl pallet_authorship::Config for Test {
	type EventHandler = ();
	type FindAuthor = ();
}

/// Takes every proof of ownership.
pub struct AnyOwner;

impl KeyOwnerProofSystem<(KeyTypeId, AuthorityId)> for AnyOwner {
	type IdentificationTuple = ();
	type Proof = MembershipProof;

	fn prove(_: (KeyTypeId, AuthorityId)) -> Option<MembershipProof> {
		None
	}
	fn check_proof(_: (KeyTypeId, AuthorityId), _: MembershipProof) -> Option<()> {
		Some(())
	}
}

impl CreateTransactionBase<pallet_grandpa::Call<Self>> for Test {
	type Extrinsic = TestXt<RuntimeCall, ()>;
	type RuntimeCall = RuntimeCall;
}

impl CreateBare<pallet_grandpa::Call<Self>> for Test {
	fn create_bare(call: RuntimeCall) -> Self::Extrinsic {
		TestXt::new_bare(call)
	}
}

impl pallet_grandpa::Config for Test {
	type EquivocationReportSystem =
		pallet_grandpa::EquivocationReportSystem<Self, (), AnyOwner, ConstU64<1>>;
	type KeyOwnerProof = MembershipProof;
	type MaxAuthorities = ConstU32<10>;
	type MaxNominators = ();
	type MaxSetIdSessionEntries = ConstU64<2>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

impl CreateTransactionBase<Call<Self>> for Test {
	type Extrinsic = TestXt<RuntimeCall, ()>;
	type RuntimeCall = RuntimeCall;
}

impl CreateTransaction<Call<Self>> for Test {
	type Extension = ();
	fn create_transaction(call: RuntimeCall, (): ()) -> Self::Extrinsic {
		TestXt::new_transaction(call, ())
	}
}

impl CreateAuthorizedTransaction<Call<Self>> for Test {
	fn create_extension() {}
}

#[derive_impl(crate::config_preludes::TestDefaultConfig)]
impl crate::Config for Test {}

frame_support::parameter_types! {
	/// How many slots have had no block.
	pub static EmptySlots: u64 = 0;
}

pub const SETTINGS: Settings = Settings {
	enabled: true,
	stall_window: 20,
	majority_percent: 50,
	leave_after: 10,
	return_after: 10,
	change_interval: 5,
	min_voters: 3,
};

pub fn empty_state() -> sp_io::TestExternalities {
	let storage = frame_system::GenesisConfig::<Test>::default().build_storage().unwrap();
	let mut state = sp_io::TestExternalities::new(storage);
	state.register_extension(sp_keystore::KeystoreExt::new(
		sp_keystore::testing::MemoryKeystore::new(),
	));
	state
}

/// Runs `test` at the genesis of a chain of validators 1 to 5.
pub fn at_genesis(test: impl FnOnce()) {
	empty_state().execute_with(|| {
		assert_ok!(Recovery::set_settings(RuntimeOrigin::root(), SETTINGS));
		Recovery::on_genesis_session([1, 2, 3, 4, 5].iter().map(|who| (who, key(*who))));
		test();
	});
}

/// Runs `test` in block 30 of a chain of validators 1 to 5 which has heard nobody.
pub fn on_chain(test: impl FnOnce()) {
	at_genesis(|| {
		assert_eq!(run(30), []);
		test();
	});
}

pub fn pair(who: u64) -> AuthorityPair {
	AuthorityPair::from_seed(&[who as u8; 32])
}

pub fn key(who: u64) -> AuthorityId {
	pair(who).public()
}

pub fn now() -> u32 {
	System::block_number() as u32
}

pub fn hash_of(block: u32) -> H256 {
	H256::from_low_u64_be(u64::from(block) + 1)
}

pub fn start_session(validators: &[u64]) {
	let each = || validators.iter().map(|who| (who, key(*who)));
	Recovery::on_new_session(true, each(), each());
}

/// What a header tells the nodes: the voters, the delay and, if forced, the hint.
pub type Signal = (Vec<u64>, u64, Option<u64>);

fn signal(log: ConsensusLog<u64>) -> Signal {
	let (change, hint) = match log {
		ConsensusLog::ScheduledChange(change) => (change, None),
		ConsensusLog::ForcedChange(hint, change) => (change, Some(hint)),
		other => panic!("unexpected {other:?}"),
	};
	let voters = (1..10).filter(|who| change.next_authorities.contains(&(key(*who), 1)));
	(voters.collect(), change.delay, hint)
}

/// Runs whole blocks, and returns their signals.
pub fn run(blocks: u32) -> Vec<Signal> {
	let mut signals = Vec::new();
	for _ in 0..blocks {
		let number = u64::from(now()) + 1;
		let slot = DigestItem::PreRuntime(*b"aura", (number + EmptySlots::get()).encode());
		System::initialize(&number, &hash_of(now()), &Digest { logs: vec![slot] });
		Recovery::on_initialize(number);
		Grandpa::on_finalize(number);
		let logs = System::digest().logs;
		signals.extend(
			logs.iter().filter_map(|log| log.consensus_try_to(&GRANDPA_ENGINE_ID)).map(signal),
		);
		assert_ok!(Recovery::do_try_state());
	}
	signals
}

pub fn include(call: Call<Test>) -> Result<(), TransactionValidityError> {
	call.authorize(TransactionSource::InBlock).unwrap()?;
	call.dispatch_bypass_filter(frame_system::RawOrigin::Authorized.into()).unwrap();
	Ok(())
}
