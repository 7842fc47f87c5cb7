//! The runtime's election, with every candidate winning.

use alloc::vec::Vec;
use frame_election_provider_support::{ElectionDataProvider, ElectionProvider};
use frame_support::BoundedVec;
use weighted_voting_runtime::{AccountId, Runtime, Staking, System};

const NOMINATIONS: u32 = 16;

fn hash(subject: (u32, u32)) -> [u8; 32] {
	sp_io::hashing::blake2_256(&codec::Encode::encode(&subject))
}

/// The time that it takes in nanoseconds, and the weight that it registers in picoseconds.
pub fn time(validators: u32, nominators: u32) -> (u64, u64) {
	let validator = |index: u32| AccountId::from(hash((0, index % validators)));
	let nominator = |index: u32| {
		// Seven is prime to every count that is measured, so the targets differ.
		let targets = (0..NOMINATIONS).map(|step| validator(index * 31 + step * 7));
		let stake = 1_000_000_000_000_000 + u64::from(index) * 1_234_567_890_123;
		(hash((1, index)).into(), stake, BoundedVec::truncate_from(targets.collect()))
	};
	let targets: Vec<_> = (0..validators).map(validator).collect();
	Staking::put_snapshot((0..nominators).map(nominator).collect(), targets, Some(10u64.pow(17)));
	pallet_staking::ValidatorCount::<Runtime>::put(validators);

	let nanos = crate::timed(|| {
		let winners = <Runtime as pallet_staking::Config>::ElectionProvider::elect(0).unwrap();
		assert_eq!(winners.len() as u32, validators);
	});
	(nanos, System::block_weight().total().ref_time())
}
