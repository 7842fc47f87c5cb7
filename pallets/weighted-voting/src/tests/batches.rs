//! A batch does what its approvals would do alone, and nothing else.

use super::mock::*;
use crate::{Approval, Call, VoteBoxes};
use frame_support::{pallet_prelude::*, traits::Authorize};
use sp_runtime::transaction_validity::InvalidTransaction::{BadProof, Custom, Future, Stale};

fn approval(who: u64, round: u32) -> Call<Test> {
	attestation(who, round, hash_of(round), 0)
}

/// The batches that the author of the next block would make, each with its votes' places, and the places of
/// the useless.
#[allow(clippy::type_complexity)]
fn pack(calls: &[Call<Test>]) -> (Vec<(Call<Test>, Vec<u32>)>, Vec<u32>) {
	let transactions: Vec<_> =
		calls.iter().map(|call| Extrinsic::new_transaction(call.clone().into(), ())).collect();
	let plan = Voting::batch_votes(hash_of(now()), &transactions);
	let unwrap = |(batch, places): (Extrinsic, _)| match batch.function {
		RuntimeCall::Voting(call) => (call, places),
		other => panic!("{other:?}"),
	};
	(plan.batches.into_iter().map(unwrap).collect(), plan.useless)
}

fn tags(call: &Call<Test>) -> Vec<Vec<u8>> {
	call.authorize(TransactionSource::InBlock).unwrap().unwrap().0.provides
}

#[test]
fn a_batch_leaves_the_state_and_the_tags_of_its_lone_votes() {
	let outcome = |is_batched: bool| {
		chain("{}", "0.9").execute_with(|| {
			run(2, &[]);
			let resent = attestation(2, 1, hash_of(1), 2);
			let mut calls = vec![approval(4, 3), resent, approval(1, 3), approval(4, 2)];
			if is_batched {
				let (batch, places) = pack(&calls).0.remove(0);
				assert_eq!(places, [2, 0, 3, 1]);
				calls = vec![batch];
			}
			next_block();
			let mut provided: Vec<_> = calls.iter().flat_map(tags).collect();
			provided.sort();
			for call in calls {
				assert_ok!(include(call));
			}
			(provided, sp_io::storage::root(Default::default()))
		})
	};
	assert_eq!(outcome(true), outcome(false));
}

#[test]
fn only_first_approvals_of_open_rounds_are_packed() {
	on_chain("{}", || {
		run(6, &[1]);
		assert_ok!(include(attestation(2, 6, foreign(1), 0)));
		let calls = [
			approval(3, 7),
			// Late, early, sent at a greater height, in a block already, and a copy.
			approval(3, 1),
			approval(3, 8),
			attestation(4, 7, hash_of(7), 2),
			approval(1, 6),
			attestation(3, 7, hash_of(7), 1),
			// For an orphan, and a second vote.
			attestation(5, 7, foreign(1), 0),
			approval(2, 6),
		];
		let (batches, useless) = pack(&calls);
		assert_eq!(
			(batches.len(), &batches[0].1[..], &useless[..]),
			(1, &[0][..], &[1, 2, 3, 4, 5][..])
		);
		assert_eq!(pack(&calls[1..5]).0, []);
	});
}

#[test]
fn more_approvals_than_validators_take_several_batches() {
	on_chain("{}", || {
		run(2, &[]);
		let all = (1..=3).flat_map(|round| ALL.iter().map(move |who| approval(*who, round)));
		let (batches, _) = pack(&all.collect::<Vec<_>>());
		assert_eq!(Vec::from_iter(batches.iter().map(|it| it.1.len())), [12, 3]);
		next_block();
		for (batch, _) in batches {
			assert_ok!(include(batch));
		}
		run_past(3, &[]);
		assert!((1..=3).all(|round| votes(round).iter().all(|(_, vote)| *vote == Vote::Approve)));
	});
}

#[test]
fn one_bad_approval_voids_a_batch_and_no_pool_takes_any() {
	on_chain("{}", || {
		run(5, &[5]);
		let batch = pack(&[approval(1, 6), approval(2, 6), approval(3, 5)]).0.remove(0).0;
		next_block();
		let refusal = |edit: fn(&mut u32, &mut Vec<Approval<_>>)| {
			let Call::attest_batch { mut latest, approvals } = batch.clone() else {
				unreachable!()
			};
			let mut approvals = approvals.into_inner();
			edit(&mut latest, &mut approvals);
			include(Call::attest_batch { latest, approvals: approvals.try_into().unwrap() }).err()
		};
		let (before, malformed) = (VoteBoxes::<Test>::get(6).encode(), InvalidTransaction::Call);
		assert_eq!(refusal(|_, all| all.clear()), Some(malformed.into()));
		assert_eq!(refusal(|_, all| all[1] = all[0].clone()), Some(malformed.into()));
		assert_eq!(refusal(|_, all| all.reverse()), Some(malformed.into()));
		assert_eq!(refusal(|_, all| all[2].seat = 3), Some(BadProof.into()));
		assert_eq!(refusal(|_, all| all[2].age = 1), Some(BadProof.into()));
		assert_eq!(refusal(|_, all| all[2].back = 2), Some(BadProof.into()));
		assert_eq!(refusal(|_, all| all[2].age = 3), Some(Future.into()));
		assert_eq!(refusal(|_, all| all[2].seat = 4), Some(Stale.into()));
		assert_eq!(refusal(|_, all| all[2].seat = 9), Some(Custom(0).into()));
		assert_eq!(refusal(|_, all| all[2].back = 200), Some(Stale.into()));
		assert_eq!(refusal(|latest, _| *latest += 1), Some(Future.into()));
		assert_eq!(VoteBoxes::<Test>::get(6).encode(), before);

		for source in [TransactionSource::External, TransactionSource::Local] {
			assert_eq!(batch.authorize(source).unwrap().err(), Some(malformed.into()));
		}
		assert_eq!([refusal(|_, _| ()), refusal(|_, _| ())], [None, Some(Stale.into())]);
	});
}
