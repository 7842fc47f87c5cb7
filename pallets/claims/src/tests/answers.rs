//! Nobody gains by copying, and only a judge's own answer counts.

use super::mock::*;
use crate::{answers::payload, Call, Step};
use frame_support::{pallet_prelude::*, traits::Authorize};
use sp_core::H256;
use sp_runtime::{testing::UintAuthorityId, RuntimeAppPublic};

fn steps_of(call: &Call<Test>) -> Vec<(H256, Step<H256>)> {
	let Call::answer { steps, .. } = call else { panic!("{call:?}") };
	steps.to_vec()
}

/// An answer for `seat` with the key of `who`, sent after block `best`.
fn signed(seat: u16, who: u64, best: u32, steps: Vec<(H256, Step<H256>)>) -> Call<Test> {
	let steps = BoundedVec::truncate_from(steps);
	let signature = UintAuthorityId(who).sign(&payload::<Test>(seat, best, &steps)).unwrap();
	Call::answer { seat, best, steps, signature }
}

const STALE: Result<(), TransactionValidityError> =
	Err(TransactionValidityError::Invalid(InvalidTransaction::Stale));

#[test]
fn a_copied_seal_cannot_be_opened_and_counts_as_a_wrong_answer() {
	on_chain(|| {
		let id = open();
		let seal = steps_of(&work(1, 'y').unwrap());
		step("yyyy");
		assert_ok!(include(signed(4, 5, 1, seal)));
		let reveal = steps_of(&work(1, 'y').unwrap());
		step("yyyy");
		assert_eq!(include(signed(4, 5, 2, reveal)), STALE);
		assert_eq!(finish(id, "yyyy").votes[4].vote, Withhold);
		assert_ok!(Claims::resolve(id, true));
		assert_eq!(profiles(), ["0.800", "0.800", "0.800", "0.800", "0.500"]);
	});
}

#[test]
fn nothing_is_revealed_while_seals_are_taken_and_no_seal_is_taken_afterwards() {
	on_chain(|| {
		let id = open();
		let late = steps_of(&work(5, 'y').unwrap());
		step("yyyy");
		while now() <= PERIOD / 2 {
			assert_eq!(work(1, 'y'), None);
			next_block();
		}
		let reveal = steps_of(&work(1, 'y').unwrap());
		assert!(matches!(reveal[..], [(_, Step::Reveal(true, _))]));
		assert_eq!(include(signed(0, 1, now() - 1, reveal)), STALE, "this block still takes seals");
		step("yyyy");
		assert_eq!(include(signed(4, 5, now() - 1, late)), STALE);
		assert_eq!(finish(id, "yyyyy").votes[4].vote, Abstain);
	});
}

#[test]
fn a_judge_reveals_what_it_sealed_whatever_its_source_says_since() {
	on_chain(|| {
		let id = open();
		step("yyynn");
		let votes = Vec::from_iter(finish(id, "n-y-y").votes.iter().map(|it| it.vote));
		assert_eq!(votes, [Approve, Approve, Approve, Reject, Reject]);
	});
}

#[test]
fn an_answer_needs_its_seats_key_and_counts_once() {
	on_chain(|| {
		open();
		let steps = steps_of(&work(1, 'y').unwrap());
		next_block();
		assert_eq!(
			include(signed(0, 2, 1, steps.clone())),
			Err(InvalidTransaction::BadProof.into())
		);
		assert_eq!(
			include(signed(9, 1, 1, steps.clone())),
			Err(InvalidTransaction::BadSigner.into())
		);
		assert_eq!(include(signed(0, 1, 1, vec![(H256::zero(), steps[0].1)])), STALE);
		assert_ok!(include(signed(0, 1, 1, steps.clone())));
		assert_eq!(include(signed(0, 1, 1, steps)), STALE);
	});
}

#[test]
fn a_pool_takes_an_answer_one_block_early_and_ranks_it_below_votes() {
	on_chain(|| {
		let check = |best, source| signed(0, 1, best, Vec::new()).authorize(source).unwrap();
		let (validity, _) = check(1, TransactionSource::External).unwrap();
		assert_eq!(validity.priority, u64::MAX / 2 + 1);
		for (best, source) in [(1, TransactionSource::InBlock), (2, TransactionSource::External)] {
			assert_eq!(check(best, source), Err(InvalidTransaction::Future.into()));
		}
	});
}

#[test]
fn a_worker_does_not_wait_for_the_judge_while_another_does() {
	use sp_runtime::offchain::storage_lock::{StorageLock, Time};
	on_chain(|| {
		open();
		let mut lock = StorageLock::<Time>::new(b"weighted-claims/asking");
		let guard = lock.try_lock().unwrap();
		assert_eq!(work(1, 'y'), None);
		drop(guard);
		assert!(work(1, 'y').is_some());
	});
}
