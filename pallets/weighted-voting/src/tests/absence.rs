//! Stepping out and in.

use super::mock::*;

#[test]
fn it_leaves_committees_and_the_session_and_returns_with_its_profile() {
	on_chain("{}", || {
		run(3, ALL);
		assert_noop!(Voting::step_in(signed(5)), Error::<Test>::NotSteppedOut);
		assert_noop!(Voting::step_out(signed(9)), Error::<Test>::UnknownValidator);
		assert_ok!(Voting::step_out(signed(5)));
		assert_noop!(Voting::step_out(signed(5)), Error::<Test>::AlreadySteppedOut);
		assert_noop!(Voting::rejoin(signed(5)), Error::<Test>::NotSuspended);
		assert_eq!(plan(None), Some(vec![1, 2, 3, 4]));
		run_past(5, ALL);
		assert_eq!((members(4).len(), members(5).len()), (5, 4));

		start_session(&ALL[..4]);
		run(2 * FORGET_AFTER, ALL);
		start_session(&ALL[..4]);
		assert!(Voting::standings()[4].stepped_out && info(5).status == Status::Grace);
		assert_ok!(Voting::step_in(signed(5)));
		assert_eq!(plan(None), Some(ALL.into()));
		start_session(ALL);
		let first = now() + 1;
		run_past(first, ALL);
		let profile = round(first).votes[4].profile.to_string();
		assert!(profile.starts_with("0.9036054036009"), "0.9 × 1.001⁴ is not {profile}");
	});
}

#[test]
fn it_respects_the_minimum() {
	on_chain(r#"{"minValidators": 4}"#, || {
		assert_ok!(Voting::step_out(signed(5)));
		assert_noop!(Voting::step_out(signed(4)), Error::<Test>::TooFewValidators);
	});
}

#[test]
fn it_escapes_no_conflict_and_no_suspension_even_at_the_minimum() {
	on_chain(r#"{"delta": "0.1", "gracePeriod": 0, "minValidators": 4}"#, || {
		run(1, ALL);
		assert_ok!(Voting::step_out(signed(5)));
		assert_ok!(include(attestation(5, 1, foreign(1), 0)));
		run_past(1, ALL);
		assert_eq!((votes(1)[4], suspended()), ((5, Vote::Conflict), vec![5]));
		assert_noop!(Voting::step_in(signed(5)), Error::<Test>::AlreadySuspended);
		assert_noop!(Voting::step_out(signed(5)), Error::<Test>::AlreadySuspended);
	});
}

#[test]
fn each_round_sat_out_in_the_session_is_owed_four_times_before_the_next_absence() {
	on_chain("{}", || {
		assert_ok!(Voting::step_out(signed(5)));
		run(3, ALL);
		// Rounds outside the session neither add to the debt nor pay it.
		start_session(&ALL[..4]);
		run(7, ALL);
		assert_ok!(Voting::step_in(signed(5)));
		run(20, ALL);
		start_session(ALL);
		run(3 * 4 - 1, ALL);
		assert_noop!(Voting::step_out(signed(5)), Error::<Test>::StepOutTooSoon);
		run(1, ALL);
		assert_ok!(Voting::step_out(signed(5)));
	});
}

#[test]
fn no_timing_of_absences_keeps_an_author_off_over_a_fifth_of_its_rounds() {
	const SESSION: u32 = 10;
	// The blocks of a session in which validator 5 tries to step in, and out.
	for (back, away) in [(9, 0), (0, 1), (5, 6), (9, 8)] {
		on_chain("{}", || {
			let (mut queued, mut paid, mut sat) = (ALL.to_vec(), 0, 0);
			for block in 0..60 * SESSION {
				if block % SESSION == 0 {
					let next = plan(None).unwrap_or_else(|| queued.clone());
					start_session(&std::mem::replace(&mut queued, next));
				}
				// A refusal changes nothing.
				if block % SESSION == back {
					let _ = Voting::step_in(signed(5));
				} else if block % SESSION == away {
					let _ = Voting::step_out(signed(5));
				}
				run(1, ALL);
				let seat = crate::VoteBoxes::<Test>::get(now()).unwrap().get(seat_of(5));
				(paid, sat) =
					(paid + u32::from(info(5).in_session), sat + u32::from(seat.is_some()));
			}
			// The last absence may not be paid for yet.
			assert!(sat < paid && 5 * (sat + SESSION) >= 4 * paid, "{sat} of {paid}");
		});
	}
}
