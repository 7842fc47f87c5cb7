//! The pallet in someone else's runtime: sessions and no staking, with `configuration.rs` as the
//! whole of what weighted voting alone asks for.

use codec::{Decode, Encode};
use frame_support::{
	derive_impl,
	traits::{ConstU32, ConstU64, OffchainWorker, OnFinalize, OnInitialize},
};
use frame_system::offchain::{
	CreateAuthorizedTransaction, CreateTransaction, CreateTransactionBase,
};
use pallet_weighted_voting::{rules::Parameters, Status, KEY_TYPE};
use sp_core::{
	offchain::{
		testing::{TestOffchainExt, TestTransactionPoolExt},
		OffchainDbExt, OffchainWorkerExt, TransactionPoolExt,
	},
	H256,
};
use sp_keystore::{testing::MemoryKeystore, Keystore, KeystoreExt};
use sp_runtime::{
	generic,
	testing::{TestSignature, UintAuthorityId},
	traits::{BlakeTwo256, ConvertInto, DispatchTransaction, OpaqueKeys},
	BuildStorage,
};

type AccountId = u64;
type Extrinsic = generic::UncheckedExtrinsic<AccountId, RuntimeCall, TestSignature, TxExtension>;
type Randomness = pallet_insecure_randomness_collective_flip::Pallet<Runtime>;

const SESSION: u64 = 5;

frame_support::construct_runtime!(
	pub enum Runtime {
		System: frame_system,
		Balances: pallet_balances,
		Session: pallet_session,
		WeightedVoting: pallet_weighted_voting,
		Flip: pallet_insecure_randomness_collective_flip,
	}
);

include!("configuration.rs");

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Runtime {
	type AccountData = pallet_balances::AccountData<u64>;
	type Block = generic::Block<generic::Header<u64, BlakeTwo256>, Extrinsic>;
	type BlockWeights = Weights;
}

frame_support::parameter_types! {
	pub Weights: frame_system::limits::BlockWeights = Default::default();
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Runtime {
	type AccountStore = System;
}

impl pallet_insecure_randomness_collective_flip::Config for Runtime {}

impl pallet_session::Config for Runtime {
	type Currency = Balances;
	type DisablingStrategy = ();
	type KeyDeposit = ();
	type Keys = SessionKeys;
	type NextSessionRotation = ();
	type RuntimeEvent = RuntimeEvent;
	type SessionHandler = <SessionKeys as OpaqueKeys>::KeyTypeIdProviders;
	type SessionManager = SessionManager;
	type ShouldEndSession = pallet_session::PeriodicSessions<ConstU64<SESSION>, ()>;
	type ValidatorId = AccountId;
	type ValidatorIdOf = ConvertInto;
	type WeightInfo = ();
}

impl<C> CreateTransactionBase<C> for Runtime
where
	RuntimeCall: From<C>,
{
	type Extrinsic = Extrinsic;
	type RuntimeCall = RuntimeCall;
}

impl<C> CreateTransaction<C> for Runtime
where
	RuntimeCall: From<C>,
{
	type Extension = TxExtension;

	fn create_transaction(call: RuntimeCall, extension: TxExtension) -> Extrinsic {
		Extrinsic::new_transaction(call, extension)
	}
}

/// One node that holds the keys of every live validator.
struct Chain {
	state: sp_io::TestExternalities,
	sent: Box<dyn Fn() -> Vec<Vec<u8>>>,
}

impl Chain {
	fn new(storage: sp_runtime::Storage, keystore: MemoryKeystore) -> Self {
		let mut state = sp_io::TestExternalities::new(storage);
		let ((offchain, _), (pool, sent)) = (TestOffchainExt::new(), TestTransactionPoolExt::new());
		state.register_extension(OffchainDbExt::new(offchain.clone()));
		state.register_extension(OffchainWorkerExt::new(offchain));
		state.register_extension(TransactionPoolExt::new(pool));
		state.register_extension(KeystoreExt::new(keystore));
		Self { state, sent: Box::new(move || std::mem::take(&mut sent.write().transactions)) }
	}

	fn run(&mut self, blocks: u64) {
		self.state.execute_with(|| {
			for _ in 0..blocks {
				let now = System::block_number() + 1;
				System::initialize(&now, &H256::from_low_u64_be(now - 1), &Default::default());
				AllPalletsWithSystem::on_initialize(now);
				for bytes in (self.sent)() {
					let call = Extrinsic::decode(&mut &bytes[..]).unwrap().function;
					let info = frame_support::dispatch::GetDispatchInfo::get_dispatch_info(&call);
					let extension =
						<Runtime as CreateAuthorizedTransaction<RuntimeCall>>::create_extension();
					extension
						.dispatch_transaction(RuntimeOrigin::none(), call, &info, 0, 0)
						.unwrap()
						.unwrap();
				}
				AllPalletsWithSystem::on_finalize(now);
				frame_system::BlockHash::<Runtime>::insert(now, H256::from_low_u64_be(now));
				AllPalletsWithSystem::offchain_worker(now);
			}
		})
	}
}

#[test]
fn it_votes_commits_and_suspends_with_no_staking() {
	let keystore = MemoryKeystore::new();
	let keys = [&keystore, &keystore, &MemoryKeystore::new()]
		.map(|holder| holder.sr25519_generate_new(KEY_TYPE, None).unwrap().into());
	let keys =
		(1..).zip(keys).map(|(who, weighted_voting)| (who, who, SessionKeys { weighted_voting }));
	let parameters =
		Parameters { delta: "0.1".parse().unwrap(), grace_period: 3, ..Default::default() };
	let genesis = RuntimeGenesisConfig {
		session: SessionConfig { keys: keys.collect(), ..Default::default() },
		weighted_voting: WeightedVotingConfig { parameters, ..Default::default() },
		..Default::default()
	};

	let mut chain = Chain::new(genesis.build_storage().unwrap(), keystore);
	chain.run(3 * SESSION);
	chain.state.execute_with(|| {
		assert!(WeightedVoting::round(None).unwrap().unwrap().committed);
		assert_eq!(WeightedVoting::profile(&3).unwrap().status, Status::Suspended);
		assert_eq!(Session::validators(), [1, 2]);
	});
}

sp_runtime::impl_opaque_keys! {
	pub struct OldKeys {
		pub other: UintAuthorityId,
	}
}

#[test]
fn a_running_chain_gains_it_with_placeholder_keys_and_suspends_nobody() {
	let storage = frame_system::GenesisConfig::<Runtime>::default().build_storage().unwrap();
	let mut chain = Chain::new(storage, MemoryKeystore::new());
	chain.state.execute_with(|| {
		// The state of a chain that never had the pallet.
		let put = |key: &[u8], value: Vec<u8>| sp_io::storage::set(key, &value);
		let old = [1u64, 2, 3].map(|who| (who, OldKeys { other: who.into() })).to_vec();
		System::set_block_number(1_002);
		put(&pallet_session::QueuedKeys::<Runtime>::hashed_key(), old.encode());
		for (who, keys) in old {
			put(&pallet_session::NextKeys::<Runtime>::hashed_key_for(who), keys.encode());
			pallet_session::Validators::<Runtime>::append(who);
			System::inc_providers(&who);
		}

		Session::upgrade_keys::<OldKeys, _>(|who, _| SessionKeys {
			weighted_voting: WeightedVoting::placeholder_key(&who).expect("any 32 bytes are a key"),
		});
	});

	// Far beyond the grace period.
	chain.run(150);
	chain.state.execute_with(|| {
		let generated = SessionKeys::generate(&1u64.encode(), None);
		Session::set_keys(RuntimeOrigin::signed(1), generated.keys, generated.proof.encode())
			.unwrap();
	});
	chain.run(4 * SESSION);
	chain.state.execute_with(|| {
		let profiles = WeightedVoting::profiles(None, 10);
		assert_eq!(
			profiles.iter().map(|it| it.streak > 0).collect::<Vec<_>>(),
			[true, false, false]
		);
		assert!(profiles.iter().all(|it| it.status == Status::Grace && it.last_fault.is_none()));
		assert_eq!(Session::validators(), [1, 2, 3]);
	});
}

#[test]
fn the_configuration_is_under_forty_lines() {
	assert!(include_str!("configuration.rs").lines().count() < 40);
}
