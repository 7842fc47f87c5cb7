//! An attestation to a block that lost costs an absence.

use super::mock::*;
use crate::Call;
use sp_runtime::transaction_validity::InvalidTransaction::{BadProof, Stale};
use Vote::*;

#[test]
fn an_orphan_costs_exactly_what_silence_does() {
	on_chain("{}", || {
		next_block();
		assert_ok!(cast(1, 1, hash_of(1)));
		assert_ok!(cast(2, 1, foreign(1)));
		assert_eq!(include(attestation(2, 1, foreign(1), 1)), Err(Stale.into()));
		act_out(4, 1, Conflict);
		run_past(1, &[]);
		assert_eq!(votes(1), [(1, Approve), (2, Absent), (3, Absent), (4, Conflict), (5, Absent)]);
		// 0.9 × 0.999^0.01.
		assert_eq!([profile(2), profile(3)], [decimal("0.899990995542042639"); 2]);
	});
}

#[test]
fn nobody_can_change_an_attestations_age() {
	on_chain("{}", || {
		next_block();
		let Call::attest { round, seat, block_hash, signature, .. } =
			attestation(1, 1, foreign(1), 0)
		else {
			unreachable!()
		};
		let older = Call::attest { round, seat, block_hash, age: 1, signature };
		assert_eq!(include(older), Err(BadProof.into()));
	});
}
