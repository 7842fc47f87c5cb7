//! A runtime with this pallet alone. Validator `n` has account `n` and, at first, key `n`.

pub use crate::{
	rules::{Decimal, Parameters, Policy, Profile, Vote},
	Error, Event, Status,
};
pub use frame_support::{assert_noop, assert_ok};

use crate::{self as pallet_weighted_voting, *};
use codec::Encode;
use frame_support::{
	derive_impl,
	pallet_prelude::*,
	parameter_types,
	traits::{Authorize, OneSessionHandler, UnfilteredDispatchable},
};
use frame_system::offchain::{
	CreateAuthorizedTransaction, CreateTransaction, CreateTransactionBase,
};
use pallet_session::SessionManager;
use sp_core::H256;
use sp_runtime::{
	testing::{TestXt, UintAuthorityId},
	traits::Convert,
	BuildStorage, RuntimeAppPublic,
};

pub const WINDOW: u32 = 4;
pub const HISTORY: u32 = 16;
pub const COOLDOWN: u32 = 10;
pub const FORGET_AFTER: u32 = 30;

pub type Extrinsic = TestXt<RuntimeCall, ()>;

frame_support::construct_runtime!(
	pub enum Test {
		System: frame_system,
		Voting: pallet_weighted_voting,
	}
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
	type Block = frame_system::mocking::MockBlock<Self>;
}

impl CreateTransactionBase<Call<Self>> for Test {
	type Extrinsic = Extrinsic;
	type RuntimeCall = RuntimeCall;
}

impl CreateTransaction<Call<Self>> for Test {
	type Extension = ();
	fn create_transaction(call: RuntimeCall, (): ()) -> Extrinsic {
		Extrinsic::new_transaction(call, ())
	}
}

impl CreateAuthorizedTransaction<Call<Self>> for Test {
	fn create_extension() {}
}

#[derive(Clone, Debug, PartialEq)]
pub enum Heard {
	Commit(u32, H256),
	Suspension(u64),
	Equivocation(u64, u32),
}

parameter_types! {
	pub static Hearsay: Vec<Heard> = Vec::new();
	pub static Choice: Option<Vec<u64>> = None;
	pub static MaxProfiles: u32 = 24;
	pub static MaxValidators: u32 = 12;
	pub static HistoryDepth: u32 = HISTORY;
	pub static VoteWindow: u32 = WINDOW;
}

/// The rest of the chain.
pub struct World;

impl VotingHooks<u64, H256> for World {
	fn weight() -> Weight {
		Weight::zero()
	}
	fn on_commit(round: u32, hash: &H256) {
		Hearsay::mutate(|all| all.push(Heard::Commit(round, *hash)));
	}
	fn on_suspension(who: &u64) {
		Hearsay::mutate(|all| all.push(Heard::Suspension(*who)));
	}
	fn on_equivocation(who: &u64, round: u32) {
		Hearsay::mutate(|all| all.push(Heard::Equivocation(*who, round)));
	}
}

/// A validator's stake is its number.
impl Convert<u64, u128> for World {
	fn convert(who: u64) -> u128 {
		who.into()
	}
}

impl SessionManager<u64> for World {
	fn new_session(_: u32) -> Option<Vec<u64>> {
		Choice::take()
	}
	fn start_session(_: u32) {}
	fn end_session(_: u32) {}
}

#[derive_impl(crate::config_preludes::TestDefaultConfig)]
impl crate::Config for Test {
	type AuthorityId = UintAuthorityId;
	type HistoryDepth = HistoryDepth;
	type Hooks = World;
	type MaxProfiles = MaxProfiles;
	type MaxValidators = MaxValidators;
	type StakeOf = World;
	type VoteWindow = VoteWindow;
}

pub fn empty_state() -> sp_io::TestExternalities {
	RuntimeGenesisConfig::default().build_storage().unwrap().into()
}

pub fn parameters(json: &str) -> Parameters {
	serde_json::from_str(json).unwrap()
}

/// The paper's, but for the fields of `json`.
pub fn policy(json: &str) -> Policy {
	let mut all = serde_json::to_value(Policy::PAPER).unwrap();
	all.as_object_mut().unwrap().append(&mut serde_json::from_str(json).unwrap());
	serde_json::from_value(all).unwrap()
}

pub fn set_policy(json: &str) {
	assert_ok!(Voting::set_policy(root(), policy(json)));
}

pub fn signed(who: u64) -> RuntimeOrigin {
	RuntimeOrigin::signed(who)
}

/// One miss takes 0.9 to 0.45, and there is no grace.
pub const HARSH: &str = r#"{"delta": "0.5", "lossReject": "1", "gracePeriod": 0}"#;

pub fn decimal(text: &str) -> Decimal {
	text.parse().unwrap()
}

/// Validators 1 to 5, with `prior` and the paper's policy, in block 1.
pub fn chain(json: &str, prior: &str) -> sp_io::TestExternalities {
	let mut state = empty_state();
	state.execute_with(|| {
		let priors = (1..=5).map(|who| (who, decimal(prior))).collect();
		GenesisConfig::<Test> { parameters: parameters(json), priors }.build();
		crate::CurrentPolicy::<Test>::put(Policy::PAPER);
		start_session(&[1, 2, 3, 4, 5]);
		begin_block();
	});
	state
}

/// Runs `test` on [`chain`] with priors of 0.9, and checks the invariants afterwards.
pub fn on_chain(json: &str, test: impl FnOnce()) {
	chain(json, "0.9").execute_with(|| {
		test();
		assert_ok!(Voting::do_try_state());
	});
}

pub fn root() -> RuntimeOrigin {
	RuntimeOrigin::root()
}

pub fn now() -> u32 {
	System::block_number() as u32
}

pub fn hash_of(block: u32) -> H256 {
	H256::from_low_u64_be(u64::from(block) + 1)
}

pub fn foreign(byte: u8) -> H256 {
	H256::repeat_byte(byte)
}

pub fn start_session(validators: &[u64]) {
	start_session_with_keys(&validators.iter().map(|who| (*who, *who)).collect::<Vec<_>>());
}

pub fn start_session_with_keys(validators: &[(u64, u64)]) {
	let each = || validators.iter().map(|(who, key)| (who, UintAuthorityId(*key)));
	Voting::on_new_session(true, each(), each());
}

/// What the session pallet would be told to queue, if the election chose `choice`.
pub fn plan(choice: Option<&[u64]>) -> Option<Vec<u64>> {
	Choice::set(choice.map(Vec::from));
	SkipSuspended::<Test, World, crate::session::AssumeKeys>::new_session(0)
}

pub fn begin_block() {
	let parent = now();
	System::initialize(&(u64::from(parent) + 1), &hash_of(parent), &Default::default());
	Voting::on_initialize(now().into());
}

pub fn next_block() {
	Voting::on_finalize(now().into());
	begin_block();
}

pub fn seat_of(who: u64) -> Seat {
	Accounts::<Test>::get().iter().position(|seat| *seat == Some(who)).unwrap() as Seat
}

pub fn attestation(who: u64, round: u32, block_hash: H256, age: u8) -> Call<Test> {
	signed_attestation(who, who, round, block_hash, age)
}

pub fn signed_attestation(who: u64, key: u64, round: u32, block_hash: H256, age: u8) -> Call<Test> {
	let payload = (b"attest", hash_of(0), round, block_hash, age).encode();
	let signature = UintAuthorityId(key).sign(&payload).unwrap();
	Call::attest { round, seat: seat_of(who), block_hash, age, signature }
}

pub fn include(call: Call<Test>) -> Result<(), TransactionValidityError> {
	call.authorize(TransactionSource::InBlock).unwrap()?;
	call.dispatch_bypass_filter(frame_system::RawOrigin::Authorized.into()).unwrap();
	Ok(())
}

pub fn cast(who: u64, round: u32, hash: H256) -> Result<(), TransactionValidityError> {
	include(attestation(who, round, hash, 0))
}

/// Sends what makes `vote`, which does nothing if `who` has no seat in `round`.
pub fn act_out(who: u64, round: u32, vote: Vote) {
	let hashes = match vote {
		Vote::Approve => vec![hash_of(round)],
		Vote::Absent => vec![],
		Vote::Conflict => vec![foreign(1), foreign(2)],
	};
	hashes.into_iter().for_each(|hash| _ = cast(who, round, hash));
}

/// Goes on for `blocks` blocks. In each, those of `voters` who sit approve the one before.
pub fn run(blocks: u32, voters: &[u64]) {
	for _ in 0..blocks {
		next_block();
		for who in voters {
			let _ = include(attestation(*who, now() - 1, hash_of(now() - 1), 0));
		}
	}
}

/// Runs until `round` has been tallied.
pub fn run_past(round: u32, voters: &[u64]) {
	run(round + WINDOW + 1 - now(), voters);
}

pub fn round(number: u32) -> RoundInfo<u64, H256> {
	Voting::round(Some(number)).unwrap().unwrap()
}

pub fn votes(number: u32) -> Vec<(u64, Vote)> {
	round(number).votes.iter().map(|member| (member.account, member.vote)).collect()
}

pub fn members(number: u32) -> Vec<u64> {
	votes(number).into_iter().map(|(who, _)| who).collect()
}

pub fn info(who: u64) -> ProfileInfo<u64> {
	Voting::profile(&who).unwrap()
}

pub fn profile(who: u64) -> Decimal {
	info(who).profile.into()
}

pub fn suspended() -> Vec<u64> {
	let all = Voting::profiles(None, u32::MAX).into_iter();
	all.filter(|info| info.status == Status::Suspended).map(|info| info.account).collect()
}

pub const ALL: &[u64] = &[1, 2, 3, 4, 5];
