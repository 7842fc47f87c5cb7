//! Five validators, whose workers really run. Validator `n` has account and key `n`, and seat `n` − 1.

pub use crate::{rules::claims::Answer::*, Error, Verdict::*};
pub use frame_support::{assert_noop, assert_ok};

use crate::{self as pallet_weighted_claims, *};
use frame_support::{
	derive_impl,
	pallet_prelude::*,
	parameter_types,
	traits::{Authorize, OneSessionHandler, UnfilteredDispatchable},
};
use frame_system::offchain::{
	CreateAuthorizedTransaction, CreateTransaction, CreateTransactionBase,
};
use sp_core::offchain::{
	testing::{TestOffchainExt, TestTransactionPoolExt},
	OffchainDbExt, OffchainWorkerExt, TransactionPoolExt,
};
use sp_runtime::{
	testing::{TestXt, UintAuthorityId},
	BuildStorage,
};

pub const PERIOD: u32 = 10;
pub const KEEP_FOR: u32 = 200;
/// The one account that has funds.
pub const RICH: u64 = 77;

type Extrinsic = TestXt<RuntimeCall, ()>;

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Balances: pallet_balances,
		Voters: pallet_weighted_voting,
		Claims: pallet_weighted_claims,
	}
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type AccountData = pallet_balances::AccountData<u64>;
	type Block = frame_system::mocking::MockBlock<Self>;
}

#[derive_impl(pallet_balances::config_preludes::TestDefaultConfig)]
impl pallet_balances::Config for Test {
	type AccountStore = System;
}

impl<C> CreateTransactionBase<C> for Test
where
	RuntimeCall: From<C>,
{
	type Extrinsic = Extrinsic;
	type RuntimeCall = RuntimeCall;
}

impl<C> CreateTransaction<C> for Test
where
	RuntimeCall: From<C>,
{
	type Extension = ();
	fn create_transaction(call: RuntimeCall, (): ()) -> Extrinsic {
		Extrinsic::new_transaction(call, ())
	}
}

impl<C> CreateAuthorizedTransaction<C> for Test
where
	RuntimeCall: From<C>,
{
	fn create_extension() {}
}

#[derive_impl(pallet_weighted_voting::config_preludes::TestDefaultConfig)]
impl pallet_weighted_voting::Config for Test {
	type AuthorityId = UintAuthorityId;
	type MaxProfiles = ConstU32<10>;
	type MaxValidators = ConstU32<5>;
}

parameter_types! {
	/// What the source of the running node says: `y`, `n`, or else nothing.
	pub static Source: char = '-';
	pub static Heard: Vec<(ClaimId, Verdict)> = Vec::new();
	/// What the workers have sent for the next block.
	pub static Pool: Option<std::sync::Arc<dyn Fn() -> Vec<Vec<u8>>>> = None;
}

pub struct World;

impl Judge<u8> for World {
	fn judge(_: &u8, _: Timestamp) -> Result<bool, String> {
		"ny".find(Source::get()).map(|at| at == 1).ok_or("it is down".into())
	}
}

impl OnVerdict for World {
	fn weight() -> Weight {
		Weight::zero()
	}

	fn on_verdict(id: ClaimId, verdict: Verdict) {
		Heard::mutate(|all| all.push((id, verdict)));
	}
}

impl crate::Config for Test {
	type Claim = u8;
	type Currency = Balances;
	type Deposit = frame_support::traits::ConstU64<10>;
	type Judge = World;
	type KeepFor = ConstU32<KEEP_FOR>;
	type MaxClaims = ConstU32<12>;
	type OnVerdict = World;
	type Patience = frame_support::traits::ConstU64<1_000>;
	type Period = ConstU32<PERIOD>;
	type ResolveOrigin = frame_system::EnsureRoot<u64>;
	type WeightInfo = ();
}

pub fn empty_state() -> sp_io::TestExternalities {
	let mut genesis = RuntimeGenesisConfig::default();
	genesis.balances.balances.push((RICH, 1_000));
	genesis.build_storage().unwrap().into()
}

pub fn elect(validators: &[u64]) {
	let each = || validators.iter().map(|who| (who, UintAuthorityId(*who)));
	Voters::on_new_session(true, each(), each());
}

pub fn on_chain(test: impl FnOnce()) {
	let mut state = empty_state();
	let ((offchain, _), (pool, sent)) = (TestOffchainExt::new(), TestTransactionPoolExt::new());
	state.register_extension(OffchainDbExt::new(offchain.clone()));
	state.register_extension(OffchainWorkerExt::new(offchain));
	state.register_extension(TransactionPoolExt::new(pool));
	#[allow(clippy::arc_with_non_send_sync)]
	Pool::set(Some(std::sync::Arc::new(move || std::mem::take(&mut sent.write().transactions))));
	state.execute_with(|| {
		elect(&[1, 2, 3, 4, 5]);
		System::set_block_number(1);
		test();
	});
}

pub fn now() -> u32 {
	System::block_number() as u32
}

/// What validator `who` sends after this block, if its source `says` that.
pub fn work(who: u64, says: char) -> Option<Call<Test>> {
	Source::set(says);
	UintAuthorityId::set_all_keys([who]);
	worker::run::<Test>(now());
	let sent = Pool::get().unwrap()().pop()?;
	match Extrinsic::decode(&mut &sent[..]).unwrap().function {
		RuntimeCall::Claims(call) => Some(call),
		other => panic!("{other:?}"),
	}
}

pub fn next_block() {
	System::set_block_number(u64::from(now()) + 1);
	Claims::on_initialize(now().into());
}

pub fn include(call: Call<Test>) -> Result<(), TransactionValidityError> {
	call.authorize(TransactionSource::InBlock).unwrap()?;
	call.dispatch_bypass_filter(frame_system::RawOrigin::Authorized.into()).unwrap();
	Ok(())
}

/// One more block. `sources` has a letter for each validator from 1 on, and a space for one that is down.
pub fn step(sources: &str) {
	let running = (1..).zip(sources.chars()).filter(|(_, says)| *says != ' ');
	let calls: Vec<_> = running.filter_map(|(who, says)| work(who, says)).collect();
	next_block();
	calls.into_iter().for_each(|call| _ = include(call));
}

pub fn open() -> ClaimId {
	Claims::open(0, (now() + PERIOD).into()).unwrap()
}

/// Runs until claim `id` has its verdict.
pub fn finish(id: ClaimId, sources: &str) -> ClaimInfo<u64> {
	for _ in 0..PERIOD + MAX_OPEN {
		step(sources);
		if let Some(claim) = Claims::claim(id).filter(|it| it.verdict != Open) {
			return claim;
		}
	}
	panic!("no verdict")
}

pub fn judge(sources: &str) -> ClaimInfo<u64> {
	finish(open(), sources)
}

pub fn profiles() -> Vec<String> {
	Claims::judges().iter().map(|it| it.profile.to_string()[..5].into()).collect()
}
