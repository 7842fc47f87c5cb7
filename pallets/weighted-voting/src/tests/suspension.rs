//! Grace, suspension, the minimum and the session adapter.

use super::mock::*;

#[test]
fn a_silent_validator_leaves_the_committee_at_once_and_the_set_when_next_planned() {
	on_chain(HARSH, || {
		assert_eq!(plan(None), None);
		run_past(1, &[1, 2, 3, 4]);
		System::assert_last_event(Event::Suspended { validator: 5, by_governance: false }.into());
		assert!(Hearsay::get().contains(&Heard::Suspension(5)));

		run_past(2, &[1, 2, 3, 4]);
		assert_eq!(members(2), [1, 2, 3, 4], "though round 2 opened before the suspension");
		assert_eq!(profile(5), decimal("0.45"));
		assert_eq!(plan(None), Some(vec![1, 2, 3, 4]));
		assert_eq!(plan(None), None);
		assert_eq!(plan(Some(&[5, 6, 1])), Some(vec![6, 1]));
	});
}

#[test]
fn grace_is_counted_in_the_rounds_that_each_validator_has_sat() {
	on_chain(r#"{"gracePeriod": 10}"#, || {
		run(19, ALL);
		start_session(&[1, 2, 3, 4, 5, 6]);
		assert_eq!((profile(6), info(6).status), (Decimal::HALF, Status::Grace));
		assert_eq!(info(1).status, Status::Active);
		run_past(29, ALL);
		assert!(profile(6) < Decimal::HALF && suspended().is_empty());
		run_past(30, ALL);
		assert_eq!(suspended(), [6]);
	});
}

#[test]
fn with_every_vote_lost_the_minimum_holds_and_commits_return_with_the_votes() {
	on_chain(
		r#"{"delta": "0.1", "lossReject": "1", "gracePeriod": 0, "minValidators": 3}"#,
		|| {
			for _ in 0..30 {
				run(20, &[]);
				plan(None).inspect(|validators| start_session(validators));
			}
			assert_eq!(suspended(), [1, 2]);
			assert_eq!([3, 4, 5].map(profile), [Decimal::HALF; 3]);
			// Three at 0.5 × 1.1³ weigh 2.06, the first total over ln(13/2).
			let back = now();
			run_past(back + 3, &[3, 4, 5]);
			assert_eq!((round(back + 2).committed, round(back + 3).committed), (false, true));
		},
	);
}

#[test]
fn an_election_of_suspended_validators_still_yields_the_minimum() {
	on_chain(r#"{"minValidators": 2}"#, || {
		[1, 2, 3].into_iter().try_for_each(|who| Voting::suspend(root(), who)).unwrap();
		assert_eq!(plan(Some(&[1, 2, 3])), Some(vec![1, 2]));
		assert_eq!(plan(Some(&[1, 2, 4])), Some(vec![1, 4]));
	});
}

#[test]
fn a_suspended_validator_rejoins_by_itself_after_the_cooldown() {
	on_chain(HARSH, || {
		let rejoin = |who| Voting::rejoin(RuntimeOrigin::signed(who));
		run_past(1, &[1, 2, 3, 4]);
		start_session(&plan(None).unwrap());
		assert_noop!(rejoin(1), Error::<Test>::NotSuspended);
		assert_noop!(rejoin(9), Error::<Test>::UnknownValidator);
		run(COOLDOWN - 2, ALL);
		assert_noop!(rejoin(5), Error::<Test>::CooldownNotOver);
		run(1, ALL);
		assert_ok!(rejoin(5));
		assert_eq!(profile(5), Decimal::HALF);

		start_session(&plan(None).unwrap());
		let back = now() + 1;
		run_past(back, ALL);
		assert_eq!((members(back), profile(5)), (ALL.to_vec(), decimal("0.75")));
	});
}
