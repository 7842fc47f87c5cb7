//! Which reports are admitted.

#![allow(deprecated)]

use super::mock::*;
use crate::{report_payload, Call};
use sp_core::{Pair, H256};
use sp_runtime::transaction_validity::InvalidTransaction::*;

#[test]
fn a_bad_report_is_refused() {
	on_chain(|| {
		let good = report(0, 5, None);
		let elsewhere = pair(1).sign(&report_payload(&H256::zero(), &good));
		for (call, error) in [
			(signed(6, good.clone()), BadSigner),
			(signed(1, Report { at: now() + 1, ..good.clone() }), Future),
			(signed(1, Report { at: now() - 9, ..good.clone() }), Stale),
			(signed(1, Report { finalized: (5, H256::zero()), ..good.clone() }), AncientBirthBlock),
			(signed(1, report(1, 5, None)), Stale),
			(signed(1, report(0, 5, Some(20))), Stale),
			(Call::report { voter: key(1), report: good.clone(), signature: elsewhere }, BadProof),
		] {
			assert_eq!(include(call), Err(error.into()));
		}
		assert_ok!(include(signed(1, good.clone())));
		assert_eq!(include(signed(1, good)), Err(Stale.into()));
	});
}

#[test]
fn a_stall_that_outlives_the_finalized_blocks_hash_can_still_be_reported() {
	on_chain(|| {
		frame_system::BlockHash::<Test>::remove(5);
		assert_ok!(include(signed(1, report(0, 5, None))));
	});
}
