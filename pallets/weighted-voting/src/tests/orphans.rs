//! An attestation to a block that lost costs an absence, and two signed hashes cost a conflict.

use super::mock::*;
use crate::Call;
use sp_core::H256;
use sp_runtime::transaction_validity::{
	InvalidTransaction::{BadProof, Stale},
	TransactionValidityError,
};
use Vote::*;

fn attest(who: u64, hash: H256) -> Result<(), TransactionValidityError> {
	include(attestation(who, 1, hash, 0))
}

#[test]
fn an_orphan_costs_exactly_what_silence_does() {
	on_chain("{}", || {
		next_block();
		assert_ok!(attest(1, hash_of(1)));
		assert_ok!(attest(2, foreign(1)));
		assert_eq!(include(attestation(2, 1, foreign(1), 1)), Err(Stale.into()));
		assert_ok!(cast(4, 1, foreign(1)));
		run_past(1, &[]);
		assert_eq!(votes(1), [(1, Approve), (2, Absent), (3, Absent), (4, Conflict), (5, Absent)]);
		// 0.9 × 0.999^0.01.
		assert_eq!([profile(2), profile(3)], [decimal("0.899990995542042639"); 2]);
	});
}

#[test]
fn two_hashes_are_a_conflict_by_either_call_and_in_any_order() {
	let (ours, theirs) = (hash_of(1), foreign(1));
	let calls: [fn(u64, H256) -> _; 2] = [attest, |who, hash| cast(who, 1, hash)];
	for (first, second) in [(0, 0), (0, 1), (1, 0)] {
		on_chain("{}", || {
			next_block();
			for (who, hashes) in (1..).zip([(ours, theirs), (theirs, ours), (theirs, foreign(2))]) {
				assert_ok!(calls[first](who, hashes.0));
				assert_ok!(calls[second](who, hashes.1));
				assert_eq!(Hearsay::take(), [Heard::Equivocation(who, 1)]);
			}
			run_past(1, &[]);
			// 0.9 × 0.999^12.
			assert_eq!([1, 2, 3].map(profile), [decimal("0.889259202444788031"); 3]);
		});
	}
}

#[test]
fn one_hash_by_both_calls_is_no_double_vote() {
	on_chain("{}", || {
		next_block();
		assert_ok!(attest(1, hash_of(1)));
		assert_eq!(cast(1, 1, hash_of(1)), Err(Stale.into()));
		assert_ok!(attest(2, foreign(1)));
		assert_ok!(cast(2, 1, foreign(1)));
		assert_eq!(attest(2, foreign(1)), Err(Stale.into()));
		assert_eq!(Hearsay::get(), []);
		run_past(1, &[]);
		assert_eq!(votes(1)[..2], [(1, Approve), (2, Conflict)]);
	});
}

#[test]
fn nobody_can_pass_an_attestation_off_as_a_vote_or_change_its_age() {
	on_chain("{}", || {
		next_block();
		let Call::attest { round, seat, block_hash, signature, .. } =
			attestation(1, 1, foreign(1), 0)
		else {
			unreachable!()
		};
		let as_vote = Call::vote { round, seat, block_hash, signature: signature.clone() };
		let older = Call::attest { round, seat, block_hash, age: 1, signature };
		assert_eq!([as_vote, older].map(include), [Err(BadProof.into()); 2]);
	});
}
