//! What a transaction pool is told about a vote.

use super::mock::*;
use crate::{Call, VoteBoxes, VOTE_TAG};
use frame_support::traits::Authorize;
use sp_runtime::transaction_validity::{
	InvalidTransaction::{Custom, Future},
	TransactionSource, TransactionValidity,
};

fn validate(call: Call<Test>) -> TransactionValidity {
	call.authorize(TransactionSource::External).unwrap().map(|(validity, _)| validity)
}

#[test]
fn a_later_round_outranks_an_earlier_one_and_a_copy_replaces_the_first() {
	on_chain("{}", || {
		run(3, &[]);
		let [first, copy, later] = [(1, 0), (1, 2), (2, 0)]
			.map(|(round, age)| validate(attestation(1, round, hash_of(round), age)).unwrap());
		assert!(first.priority < copy.priority && copy.priority < later.priority);
		assert_eq!(first.provides, copy.provides);
		assert!(first.provides[0].starts_with(VOTE_TAG));
		assert!(later.priority < u64::MAX - (1 << 32), "heartbeats need room above");
		assert_eq!(validate(attestation(1, 1, hash_of(1), 4)), Err(Future.into()));
	});
}

#[test]
fn an_early_vote_is_held_for_whoever_may_be_drawn() {
	on_chain(r#"{"committeeSize": 2}"#, || {
		assert_ok!(Voting::suspend(root(), 5));
		next_block();
		assert_eq!(VoteBoxes::<Test>::get(2).unwrap().members().count(), 2);
		// As a pool sees it: the number has moved on, and no hook has run.
		System::set_block_number(3);
		let verdicts =
			[1, 2, 3, 4, 5].map(|who| validate(attestation(who, 3, hash_of(3), 0)).err());
		assert_eq!(verdicts, [None, None, None, None, Some(Custom(0).into())]);
	});
}
