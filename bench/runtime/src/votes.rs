//! Rounds of the real runtime, with everyone on the committee.

use alloc::vec::Vec;
use frame_support::traits::{BuildGenesisConfig, Hooks, OneSessionHandler};
use pallet_weighted_voting::{
	attest_payload,
	rules::{Parameters, Scheme},
	Call, GenesisConfig, KEY_TYPE,
};
use sp_runtime::RuntimeAppPublic;
use weighted_voting_runtime::*;

const WINDOW: u32 = 4;

fn hash_of(block: u32) -> Hash {
	Hash::from(sp_io::hashing::blake2_256(&block.to_le_bytes()))
}

fn enter(block: u32) {
	System::initialize(&block, &hash_of(block - 1), &Default::default());
}

pub fn run_hooks(block: u32) {
	WeightedVoting::on_initialize(block);
	WeightedVoting::on_finalize(block);
}

fn run_blocks(count: u32) {
	for _ in 0..count {
		let block = System::block_number() + 1;
		enter(block);
		run_hooks(block);
	}
}

/// Leaves block 2 begun, and returns the keys in order of seats. Profiles all differ.
fn start(committee: u32) -> Vec<VotingKey> {
	let validators = crate::validators::<VotingKey>(KEY_TYPE, committee);
	let prior = |index: i128| {
		pallet_weighted_voting::rules::Decimal::from_parts(10i128.pow(14) * (6_000 + 3 * index))
	};
	let priors =
		(0..).zip(&validators).map(|(index, (who, _))| (who.clone(), prior(index))).collect();
	GenesisConfig::<Runtime> { parameters: Parameters::default(), priors }.build();
	WeightedVoting::on_genesis_session(validators.iter().map(|(who, key)| (who, key.clone())));
	run_blocks(2);
	validators.into_iter().map(|(_, key)| key).collect()
}

fn votes(keys: &[VotingKey], round: u32) -> Vec<RuntimeCall> {
	let block_hash = hash_of(round);
	let payload = attest_payload(&hash_of(0), round, &block_hash, 0);
	let vote = |(seat, key): (u16, &VotingKey)| {
		Call::attest { round, seat, block_hash, age: 0, signature: key.sign(&payload).unwrap() }
			.into()
	};
	(0..).zip(keys).map(vote).collect()
}

/// Leaves block 2 begun, and returns every member's vote for round 1.
pub fn prepare(committee: u32) -> Vec<RuntimeCall> {
	votes(&start(committee), 1)
}

fn include(call: RuntimeCall) {
	let outcome =
		Executive::apply_extrinsic(UncheckedExtrinsic::new_transaction(call, tx_extension(0, 0)));
	assert_eq!(outcome, Ok(Ok(())));
}

/// Leaves the block entered that will tally round 2, and returns it. Nine in ten approve each round.
pub fn prepare_round(committee: u32, scheme: Scheme) -> u32 {
	let (keys, mut policy) = (start(committee), WeightedVoting::policy());
	policy.scheme = scheme;
	WeightedVoting::set_policy(RuntimeOrigin::root(), policy).unwrap();
	for round in [1, 2] {
		let votes = votes(&keys, round).into_iter().enumerate();
		votes.filter(|(index, _)| index % 10 != 0).for_each(|(_, call)| include(call));
		run_blocks(1);
	}
	run_blocks(WINDOW - 3);
	enter(WINDOW + 2);
	WINDOW + 2
}

/// The time charged to a block for the hooks, and for the votes with all that surrounds them.
pub fn charged_weight(votes: Vec<RuntimeCall>) -> (u64, u64) {
	enter(3);
	let hooks = WeightedVoting::on_initialize(3);
	let before = System::block_weight().total();
	votes.into_iter().for_each(include);
	(hooks.ref_time(), (System::block_weight().total() - before).ref_time())
}

/// The pallet's keys and values, in bytes, after `blocks` blocks. In each round eight in ten approve, one
/// attests to an orphan and one is silent, by turns. Signatures leave no trace in storage, so none is made.
pub fn state_bytes_after(committee: u32, blocks: u32) -> u64 {
	start(committee);
	for _ in 0..blocks {
		let round = System::block_number() - 1;
		for seat in 0..committee as u16 {
			let block_hash = match (round + u32::from(seat)) % 10 {
				0 => continue,
				1 => Hash::zero(),
				_ => hash_of(round),
			};
			let origin = frame_system::RawOrigin::Authorized.into();
			let signature = sp_core::sr25519::Signature::default().into();
			WeightedVoting::attest(origin, round, seat, block_hash, 0, signature).unwrap();
		}
		run_blocks(1);
	}
	let prefix = sp_io::hashing::twox_128(b"WeightedVoting");
	let next = |key: &Vec<u8>| sp_io::storage::next_key(key).filter(|key| key.starts_with(&prefix));
	let size = |key: Vec<u8>| key.len() + sp_io::storage::get(&key).unwrap_or_default().len();
	core::iter::successors(next(&prefix.to_vec()), next).map(size).sum::<usize>() as u64
}
