//! A node's proof that it is running ends a suspension.

use super::mock::*;
use crate::Call;
use codec::Encode;
use frame_support::traits::Authorize;
use sp_runtime::{
	testing::UintAuthorityId,
	transaction_validity::{
		InvalidTransaction::{self, *},
		TransactionSource,
	},
	RuntimeAppPublic,
};

const AUTO: &str = r#"{"autoRejoin": true}"#;
const NOT_DUE: InvalidTransaction = Custom(1);

fn proof(key: u64, best: u32) -> Call<Test> {
	let (seat, parent) = (seat_of(5), hash_of(best - 1));
	let signature =
		UintAuthorityId(key).sign(&(b"rejoin", hash_of(0), seat, best, parent).encode());
	Call::auto_rejoin { seat, best, signature: signature.unwrap() }
}

/// Lets validator 5 be suspended, and returns the blocks from then until its proof is taken.
fn cooldown() -> u32 {
	while suspended().is_empty() {
		run(1, &ALL[..4]);
	}
	let since = now() - 1;
	while include(proof(5, now())).is_err() {
		run(1, &ALL[..4]);
	}
	now() - since
}

#[test]
fn the_cooldown_doubles_up_to_a_limit_and_good_service_resets_it() {
	on_chain(HARSH, || {
		set_policy(AUTO);
		let waits = [(); 10].map(|()| cooldown() / COOLDOWN);
		assert_eq!(waits, [1, 2, 4, 8, 16, 32, 64, 128, 256, 256]);
		assert_eq!((info(5).status, profile(5)), (Status::Active, Decimal::HALF));
		run(FORGET_AFTER, ALL);
		assert_eq!(cooldown(), COOLDOWN);
	});
}

#[test]
fn a_proof_must_be_allowed_due_fresh_signed_and_unused() {
	on_chain(HARSH, || {
		run_past(1, &ALL[..4]);
		run(2 * COOLDOWN, &ALL[..4]);
		let due = 1 + WINDOW + COOLDOWN;
		assert_eq!(include(proof(5, now())), Err(NOT_DUE.into()));
		assert_eq!(Voting::standings()[4].returns_at, None);
		set_policy(AUTO);
		assert_eq!(Voting::standings()[4].returns_at, Some(due));
		assert_eq!(include(proof(5, now() + 1)), Err(Future.into()));
		assert_eq!(include(proof(5, now() - 9)), Err(Stale.into()));
		assert_eq!(include(proof(4, now())), Err(BadProof.into()));

		let [first, second] = [now() - 1, now()]
			.map(|best| proof(5, best).authorize(TransactionSource::External).unwrap().unwrap().0);
		assert!(first.provides == second.provides && first.priority < second.priority);
		let used = proof(5, now());
		assert_ok!(include(used.clone()));
		System::assert_last_event(Event::Reinstated { validator: 5 }.into());
		run_past(now() + 1, &ALL[..4]);
		assert_eq!((suspended(), include(used)), (vec![5], Err(NOT_DUE.into())));
	});
}

#[test]
fn it_never_ends_a_suspension_by_governance_or_a_planned_absence() {
	on_chain(HARSH, || {
		set_policy(AUTO);
		assert_ok!(Voting::step_out(signed(5)));
		for _ in 0..2 {
			run(2 * COOLDOWN, ALL);
			assert_eq!(include(proof(5, now())), Err(NOT_DUE.into()));
			let _ = Voting::suspend(root(), 5);
		}
		assert_eq!(suspended(), [5]);
	});
}
