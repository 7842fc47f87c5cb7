//! Heartbeats in whole blocks and in the pool.

use crate::harness::*;
use pallet_finality_recovery::{
	decision::{Ballot, Heartbeat, Pledge, Promise},
	heartbeat_payload, Call,
};
use sp_core::{ed25519, Pair};
use sp_runtime::transaction_validity::TransactionSource;

/// What `who` sends in a stall at block 1. It promises or pledges as the open ballot asks.
fn heartbeat(who: Who) -> UncheckedExtrinsic {
	let promise = FinalityRecovery::agenda().ballot.map(|open| {
		let ballot = Ballot { number: open.number, anchor: hash_of(open.opened) };
		let pledge = open.is_called.then_some(Pledge { ballot, block: (now(), hash_of(now())) });
		Promise { ballot, lock: None, lock_is_here: false, pledge }
	});
	let heartbeat = Heartbeat {
		at: now(),
		parent: hash_of(now() - 1),
		set_id: 0,
		finalized: 1,
		is_stalled: true,
		is_ready: true,
		anchor: promise.map(|promise| promise.ballot.anchor),
		promise,
	};
	let pair = ed25519::Pair::from_string(&who.to_seed(), None).unwrap();
	let signature = pair.sign(&heartbeat_payload(&hash_of(0), &heartbeat)).into();
	let call = Call::heartbeat { key: pair.public().into(), heartbeat, signature };
	UncheckedExtrinsic::new_transaction(call.into(), tx_extension(0, 0))
}

/// Alice, Bob and Charlie send their heartbeats, and the next block begins.
pub fn three_answer() {
	for who in [Alice, Bob, Charlie] {
		assert_eq!(apply(heartbeat(who)), Ok(()));
	}
	next_block();
}

/// How many forced changes there have been, and how many voters there are.
pub fn outcome() -> (u32, usize) {
	(FinalityRecovery::status().forced_changes, Grandpa::grandpa_authorities().len())
}

#[test]
fn a_handover_takes_three_blocks_though_weighted_voting_has_never_committed() {
	on_chain(json!({}), || {
		run(24, &[]);
		(0..3).for_each(|_| three_answer());
		next_block();
		assert_eq!((outcome(), WeightedVoting::progress().committed), ((1, 3), 0));
	});
}

/// A stall fills the pool with votes that are in blocks already, and only a higher priority gets in.
#[test]
fn a_heartbeat_outranks_every_vote() {
	let priority = |extrinsic: fn() -> UncheckedExtrinsic| {
		let mut priority = 0;
		on_chain(json!({}), || {
			run(1, &[]);
			let extrinsic = extrinsic();
			Executive::finalize_block();
			let validity =
				Executive::validate_transaction(TransactionSource::External, extrinsic, hash_of(2));
			priority = validity.unwrap().priority;
		});
		priority
	};
	assert!(priority(|| heartbeat(Alice)) > priority(|| attest(Alice, 2, hash_of(2))));
}
