//! What the pool and a block admit.

use crate::harness::*;
use codec::Decode;
use frame_support::storage::{with_transaction_unchecked, TransactionOutcome::Rollback};
use sp_runtime::transaction_validity::{
	InvalidTransaction::{self, *},
	TransactionSource, TransactionValidity,
};
use std::collections::BTreeSet;

/// What a pool would say, were the present block the best.
fn validate(extrinsic: UncheckedExtrinsic) -> TransactionValidity {
	with_transaction_unchecked(|| {
		Executive::finalize_block();
		Rollback(Executive::validate_transaction(
			TransactionSource::External,
			extrinsic,
			hash_of(now()),
		))
	})
}

#[track_caller]
fn assert_refused(extrinsic: UncheckedExtrinsic, reason: InvalidTransaction) {
	assert_eq!(validate(extrinsic.clone()), Err(reason.into()), "in the pool");
	assert_eq!(apply(extrinsic), Err(reason.into()), "in a block");
}

#[test]
fn a_bad_vote_fails_in_the_pool_and_in_a_block() {
	on_chain(json!({}), || {
		run(9, &[Alice]);
		let (seat, genesis, hash) = (profile(Bob).seat, hash_of(0), hash_of(9));
		assert_refused(attest(Alice, 9, hash), Stale);
		assert_refused(attest(Bob, 5, hash_of(5)), Stale);
		assert_refused(attest(Bob, 0, genesis), Stale);
		assert_refused(attest(Bob, 12, hash), Future);
		assert_refused(attest(Bob, u32::MAX, hash), Future);
		assert_refused(forged(5, Ferdie, genesis, 9, hash), Custom(0));
		assert_refused(forged(u16::MAX, Ferdie, genesis, 9, hash), Custom(0));
		assert_refused(forged(seat, Ferdie, genesis, 9, hash), BadProof);
		assert_refused(forged(seat, Bob, Hash::repeat_byte(1), 9, hash), BadProof);
		assert!(validate(attest(Bob, 9, hash)).is_ok());
		assert_eq!(apply(attest(Bob, 9, hash)), Ok(()));
	});
}

#[test]
fn a_validator_that_was_not_drawn_cannot_vote() {
	on_chain(json!({"weightedVoting": {"parameters": {"committeeSize": 2}}}), || {
		next_block();
		let (members, others): (Vec<_>, Vec<_>) =
			FIVE.into_iter().partition(|who| validate(attest(*who, 1, hash_of(1))).is_ok());
		assert_eq!(members.len(), 2);
		others.into_iter().for_each(|who| assert_refused(attest(who, 1, hash_of(1)), Custom(0)));
	});
}

#[test]
fn cheap_checks_come_before_the_signature() {
	on_chain(json!({}), || {
		run(9, &[Alice]);
		let unsigned = |seat, round| forged(seat, Ferdie, Hash::zero(), round, hash_of(round));
		assert_refused(unsigned(profile(Alice).seat, 9), Stale);
		assert_refused(unsigned(0, 1), Stale);
		assert_refused(unsigned(0, 99), Future);
		assert_refused(unsigned(99, 9), Custom(0));
	});
}

#[test]
fn a_vote_that_overtakes_its_block_waits_in_the_pool_and_enters_no_block_early() {
	on_chain(json!({}), || {
		assert!(validate(attest(Bob, 2, hash_of(2))).is_ok());
		assert_eq!(validate(forged(0, Ferdie, hash_of(0), 2, hash_of(2))), Err(BadProof.into()));
		for round in [1, 2] {
			assert_eq!(apply(attest(Bob, round, hash_of(round))), Err(Future.into()));
		}
	});
}

#[test]
fn one_key_has_at_most_two_places_in_the_pool_for_a_round() {
	on_chain(json!({}), || {
		let mut places = BTreeSet::new();
		for _ in 0..4 {
			for hash in (1..20).map(hash_of) {
				places.extend(validate(attest(Bob, 2, hash)).unwrap().provides);
			}
			next_block();
		}
		assert_eq!(places.len(), 2);
	});
}

#[test]
fn a_vote_is_free_and_cannot_be_sent_as_a_signed_call() {
	on_chain(json!({}), || {
		next_block();
		let issuance = Balances::total_issuance();
		assert_eq!(apply(attest(Bob, 1, hash_of(1))), Ok(()));
		assert_eq!(Balances::total_issuance(), issuance);
		let outcome = Executive::apply_extrinsic(signed(Eve, attest(Eve, 1, hash_of(1)).function));
		assert_eq!(outcome, Ok(Err(sp_runtime::DispatchError::BadOrigin)));
	});
}

#[test]
fn a_batch_takes_at_most_72_bytes_a_vote_and_less_weight_than_its_votes() {
	let outcome = |is_batched: bool| {
		genesis(json!({})).execute_with(|| {
			begin_block();
			let mut transactions = Vec::from(FIVE.map(|who| attest(who, 1, hash_of(1))));
			if is_batched {
				let batches = WeightedVoting::batch_votes(hash_of(1), &transactions).batches;
				transactions = batches.into_iter().map(|(batch, _)| batch).collect();
			}
			next_block();
			let bytes: usize = transactions.iter().map(Encode::encoded_size).sum();
			transactions.into_iter().for_each(|it| apply(it).unwrap());
			assert_eq!(WeightedVoting::confirmed(), Some(1));
			(bytes, System::block_weight().total().ref_time())
		})
	};
	let (batched, alone) = (outcome(true), outcome(false));
	assert!(batched.0 <= 5 * 72 && batched.1 < alone.1, "{batched:?} against {alone:?}");
}

#[test]
fn a_pool_reads_the_round_of_a_vote_and_survives_deeply_nested_calls() {
	let round_of = |bytes: Vec<u8>| round_of_vote(&Decode::decode(&mut &bytes[..]).unwrap());
	on_chain(json!({}), || {
		run(7, &[Alice]);
		assert_eq!(round_of(attest(Bob, 7, hash_of(7)).encode()), Some(7));
	});

	let remark: RuntimeCall = frame_system::Call::remark { remark: Vec::new() }.into();
	let sudo: RuntimeCall = pallet_sudo::Call::sudo { call: Box::new(remark.clone()) }.into();
	let bare_version = 5;
	let nested = [vec![bare_version], sudo.encode()[..2].repeat(100_000), remark.encode()];
	assert_eq!(round_of(nested.concat().encode()), None);
}
