//! The rules for claims, against figures that are worked out by hand.

use weighted_voting_rules::{
	claims::{Answer, Answer::*, Court, Scheme, Verdict::*},
	Decimal, Parameters, Profile, Rules,
};

fn profile(text: &str) -> Profile {
	text.parse().unwrap()
}

fn after(court: &Court, history: &[(Answer, bool)]) -> f64 {
	let mut record = court.newcomer();
	history.iter().for_each(|(answer, truth)| court.learn(&mut record, *answer, *truth));
	Decimal::from(record.profile).parts() as f64 / 1e18
}

#[test]
fn the_mean_starts_at_three_of_four_and_counts_a_wrong_or_withheld_answer_twice() {
	for (history, expected) in [
		(vec![(Abstain, true), (Abstain, false)], 3.0 / 4.0),
		(vec![(Approve, true), (Reject, false)], 5.0 / 6.0),
		(vec![(Approve, false)], 3.0 / 6.0),
		(vec![(Reject, true), (Approve, true), (Withhold, true)], 4.0 / 9.0),
		(vec![(Approve, true); 1_000], 0.99),
		(
			[vec![(Approve, true); 1_000], vec![(Reject, true); 3]].concat(),
			0.99 * (126.0f64 / 128.0).powi(3),
		),
	] {
		assert!((after(&Court::default(), &history) - expected).abs() < 1e-12, "{expected}");
	}
}

#[test]
fn the_papers_scheme_has_its_four_updates() {
	let rules = Rules::new(Parameters { delta: "0.01".parse().unwrap(), ..Default::default() });
	let court = Court { rules: rules.unwrap(), scheme: Scheme::Multiplicative };
	for (case, factor) in [
		((Approve, true), 1.01),
		((Reject, false), 1.01),
		((Reject, true), 0.99f64.powf(0.01)),
		((Approve, false), 0.99f64.powi(12)),
	] {
		assert!((after(&court, &[case]) - 0.75 * factor).abs() < 1e-12, "{case:?}");
	}
	assert_eq!(after(&court, &[(Approve, false); 50]), 0.5);
}

/// The approvers must lead by ln(13 / 1.01) = 2.555. A profile of 0.75 weighs 1.099, and 0.9 weighs 2.197.
#[test]
fn a_verdict_needs_answers_from_over_half_and_a_lead_in_weight() {
	let decide = |runs: &[(Answer, &str, usize)], elected| {
		let answers =
			runs.iter().flat_map(|(answer, p, count)| vec![(*answer, profile(p)); *count]);
		Court::default().decide(answers, elected).0
	};
	assert_eq!(decide(&[(Approve, "0.75", 3), (Abstain, "0.99", 2)], 5), Accepted);
	assert_eq!(decide(&[(Approve, "0.99", 3), (Withhold, "0.99", 3)], 6), Undecided);
	assert_eq!(decide(&[(Approve, "0.75", 3), (Reject, "0.75", 1)], 5), Rejected);
	assert_eq!(decide(&[(Approve, "0.9", 2), (Reject, "0.5", 3)], 5), Accepted);
	assert_eq!(decide(&[(Reject, "0.9", 2), (Approve, "0.5", 3)], 5), Rejected);
	assert_eq!(decide(&[(Approve, "0.75", 2)], 2), Undecided, "too unreliable to be believed");
	assert_eq!(decide(&[(Reject, "0.75", 2)], 2), Rejected);
}

#[test]
fn the_fewest_who_carry_a_verdict_are_the_heaviest() {
	let fewest = |all: &[&str]| Court::default().fewest(all.iter().map(|it| profile(it)));
	assert_eq!(fewest(&["0.75"; 5]), Some(4));
	assert_eq!(fewest(&["0.5", "0.6", "0.99", "0.75"]), Some(1));
	assert_eq!(fewest(&["0.75"; 2]), None);
}
