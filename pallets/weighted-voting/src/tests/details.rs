//! One validator's outlook and history.

use super::mock::*;

const CALIBRATED: &str = r#"{"scheme": "calibrated"}"#;

fn misses_left(who: u64) -> Option<u32> {
	Voting::outlook(&who).unwrap().misses_left
}

#[test]
fn a_validator_can_afford_just_the_misses_that_its_outlook_says() {
	// 0.9 × 0.9⁵ is above 1/2, and 0.9 × 0.9⁶ below. Under the other scheme, so are (1 − 1/1,024)⁷⁰⁹
	// and the next power.
	for (grace, policy, affordable) in [(0, "{}", 5), (9, "{}", 8), (0, CALIBRATED, 709)] {
		on_chain(
			&format!(r#"{{"delta": "0.1", "lossReject": "1", "gracePeriod": {grace}}}"#),
			|| {
				set_policy(policy);
				assert_eq!(misses_left(5), Some(affordable));
				run_past(affordable, &ALL[..4]);
				assert_eq!((misses_left(5), suspended()), (Some(0), vec![]));
				let since = now();
				run(1, &ALL[..4]);
				let outlook = Voting::outlook(&5).unwrap();
				assert_eq!((outlook.misses_left, outlook.suspended_at), (None, Some(since)));

				run(outlook.rejoin_at.unwrap() - 1 - now(), &ALL[..4]);
				assert_noop!(Voting::rejoin(signed(5)), Error::<Test>::CooldownNotOver);
				next_block();
				assert_ok!(Voting::rejoin(signed(5)));
			},
		);
	}
}

#[test]
fn the_outlook_tells_of_governance_and_of_rounds_that_suspend_nobody() {
	on_chain(HARSH, || {
		assert_ok!(Voting::suspend(root(), 5));
		let outlook = Voting::outlook(&5).unwrap();
		assert_eq!((outlook.by_governance, outlook.rejoin_at), (true, None));
		assert_ok!(Voting::set_unweighted(root(), true));
		assert_eq!((misses_left(1), Voting::outlook(&6)), (None, None));
	});
}

#[test]
fn a_switch_of_scheme_gives_no_suspended_validator_a_good_standing() {
	let standing = || Decimal::from(Voting::standings()[4].standing);
	on_chain(HARSH, || {
		run_past(1, &ALL[..4]);
		set_policy(CALIBRATED);
		assert_eq!((suspended(), standing()), (vec![5], decimal("0.45")));
	});
	on_chain(HARSH, || {
		set_policy(CALIBRATED);
		run_past(710, &ALL[..4]);
		set_policy("{}");
		assert_eq!((suspended(), standing()), (vec![5], Decimal::HALF));
	});
}

#[test]
fn the_history_comes_in_pages_newest_first_without_the_rounds_that_it_did_not_sit_in() {
	on_chain("{}", || {
		run(9, ALL);
		assert_ok!(Voting::step_out(signed(5)));
		run(3, ALL);
		assert_ok!(Voting::step_in(signed(5)));
		run_past(20, &ALL[..4]);
		let page = |before, limit| -> Vec<_> {
			Voting::history(&5, before, limit).iter().map(|it| (it.round, it.vote)).collect()
		};
		assert_eq!(page(None, 2), [(20, Vote::Absent), (19, Vote::Absent)]);
		assert_eq!(
			page(Some(15), 3),
			[(14, Vote::Absent), (10, Vote::Approve), (9, Vote::Approve)]
		);
		assert_eq!(page(Some(7), 99), [(6, Vote::Approve), (5, Vote::Approve)], "16 are kept");
		let (own, member) = (Voting::history(&5, Some(10), 1)[0], round(9).votes.remove(4));
		assert_eq!((own.profile, own.weight, own.committed), (member.profile, member.weight, true));
		assert!(Voting::history(&6, None, 99).is_empty());
	});
}
