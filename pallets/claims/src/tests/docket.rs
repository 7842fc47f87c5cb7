//! Bounds, deposits and forgetting.

use super::mock::*;

fn submit() -> sp_runtime::DispatchResult {
	Claims::submit(RuntimeOrigin::signed(RICH), 0)
}

#[test]
fn accounts_get_half_of_the_places_at_a_growing_deposit_which_comes_back() {
	on_chain(|| {
		assert!(Claims::submit(RuntimeOrigin::signed(1), 0).is_err());
		assert!(Claims::overview().open.is_empty());
		(0..4).for_each(|_| submit().unwrap());
		assert_noop!(submit(), Error::<Test>::TooManyOpen);
		(0..4).for_each(|_| _ = open());
		assert_noop!(Claims::open(0, 20), Error::<Test>::TooManyOpen);

		finish(7, "");
		(0..2).for_each(|_| submit().unwrap());
		assert_noop!(submit(), Error::<Test>::TooManyKept);
		(0..2).for_each(|_| _ = open());
		assert_noop!(Claims::open(0, 40), Error::<Test>::TooManyKept);
		assert_eq!(Balances::free_balance(RICH), 1_000 - 10 * (1 + 2 + 3 + 4 + 5 + 6));

		(0..KEEP_FOR + 12).for_each(|_| next_block());
		assert_eq!((Balances::free_balance(RICH), Claims::overview().first), (1_000, 12));
		assert_eq!(
			crate::Cases::<Test>::iter().count() + crate::Rulings::<Test>::iter().count(),
			0
		);
		assert_ok!(submit());
		assert_eq!(Balances::free_balance(RICH), 990);
	});
}

#[test]
fn a_deadline_leaves_time_to_answer_and_to_resolve() {
	on_chain(|| {
		for deadline in [0, 8, 102] {
			assert_noop!(Claims::open(0, deadline), Error::<Test>::InvalidDeadline);
		}
		assert_eq!([9, 101].map(|deadline| Claims::open(0, deadline)), [Ok(0), Ok(1)]);
	});
}

#[test]
fn a_claim_is_resolved_once_between_its_verdict_and_its_end() {
	on_chain(|| {
		let [first, second] = [open(), open()];
		assert_noop!(Claims::resolve(first, true), Error::<Test>::StillOpen);
		finish(second, "yyyyy");
		assert!(Claims::resolve_claim(RuntimeOrigin::signed(1), first, true).is_err());
		assert_ok!(Claims::resolve(first, true));
		assert_noop!(Claims::resolve(first, false), Error::<Test>::AlreadyResolved);
		(0..KEEP_FOR).for_each(|_| next_block());
		assert_noop!(Claims::resolve(second, true), Error::<Test>::UnknownClaim);
	});
}
