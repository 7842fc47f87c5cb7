//! The calibrated scheme, against figures worked out by hand.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::iter::{repeat, repeat_n};
use weighted_voting_rules::{Vote::*, *};

struct Validator(Reputation, Option<Calibration>);

impl Validator {
	fn new(profile: &str) -> Self {
		Self(Reputation::new(profile.parse().unwrap()), None)
	}

	fn sit(&mut self, vote: Vote) -> bool {
		Scheme::Calibrated.sit(&Rules::default(), &mut self.0, &mut self.1, vote)
	}

	/// How many of `votes` it takes to be unreliable.
	fn lasts(&mut self, votes: impl IntoIterator<Item = Vote>) -> Option<usize> {
		votes.into_iter().position(|vote| self.sit(vote)).map(|index| index + 1)
	}

	fn chance(&self) -> f64 {
		Decimal::from(self.0.profile).parts() as f64 / 1e18
	}
}

#[test]
fn the_profile_is_the_mean_of_what_followed_such_a_streak() {
	let mut validator = Validator::new("0.8");
	// Each mean starts with four votes' worth of 0.8, or of 3/4 or 1/4 of that after misses.
	for (vote, expected) in [
		(Approve, (4.0 * 0.8 + 1.0) / 5.0),
		(Absent, 0.6),
		(Absent, 0.2),
		(Absent, 4.0 * 0.2 / 5.0),
		(Approve, 0.8),
		(Absent, 4.0 * 0.6 / 5.0),
		(Conflict, 0.8 / 32.0),
	] {
		validator.sit(vote);
		assert!(
			(validator.chance() - expected).abs() < 1e-8,
			"{} for {expected}",
			validator.chance()
		);
	}
}

#[test]
fn it_comes_close_to_the_true_chance_however_a_validator_fails() {
	let entropy = |p: f64| -(p * p.log2() + (1.0 - p) * (1.0 - p).log2());
	// The chance of a vote after a vote, and after a miss.
	for (up, down) in [(0.7, 0.7), (0.99, 0.99), (0.999, 0.01), (0.95, 0.3), (0.3, 0.95)] {
		let (mut validator, mut rng) = (Validator::new("0.9"), ChaCha8Rng::seed_from_u64(1));
		let (mut truth, mut excess) = (up, 0.0);
		for _ in 0..100_000 {
			let given = validator.chance();
			excess -= truth * given.log2() + (1.0 - truth) * (1.0 - given).log2() + entropy(truth);
			let votes = rng.gen_bool(truth);
			validator.sit(if votes { Approve } else { Absent });
			truth = if votes { up } else { down };
		}
		assert!(excess / 100_000.0 < 0.01, "{excess} bits at {up} and {down}");
	}
}

#[test]
fn an_outage_suspends_nobody_and_death_and_conflicts_do() {
	for start in ["0.5", "0.9", "0.99999"] {
		let outages = repeat_n(Absent, 230).chain(repeat_n(Approve, 1_000)).cycle().take(20_000);
		assert_eq!(Validator::new(start).lasts(outages), None);
		// ln 2 / −ln(1 − 1/1,024) is 709.4.
		assert_eq!(Validator::new(start).lasts(repeat(Absent)), Some(710));
	}
	let mut validator = Validator::new("0.9");
	assert_eq!(validator.lasts(repeat_n(Approve, 100)), None);
	// ln 2 / −ln(1 − 1/32) is 21.8.
	assert_eq!(validator.lasts(repeat(Conflict)), Some(22));
}

#[test]
fn the_way_back_in_mid_outage_restores_the_profile_of_better_days() {
	let rules = Rules::default();
	let mut veteran = Validator::new("0.8");
	veteran.lasts(repeat_n(Approve, 195).chain(repeat_n(Absent, 50)));
	assert!(veteran.chance() < 0.01);
	veteran.1.unwrap().hand_back(&rules, &mut veteran.0);
	assert!((veteran.chance() - (4.0 * 0.8 + 195.0) / 200.0).abs() < 1e-6);

	let mut newcomer = Validator::new("0.5");
	newcomer.lasts(repeat_n(Absent, 150));
	newcomer.1.unwrap().hand_back(&rules, &mut newcomer.0);
	assert_eq!(newcomer.0, Reputation::new(Profile::HALF));
}

#[test]
fn turnout_must_be_over_the_share() {
	let policy: Policy = serde_json::from_str(r#"{"minTurnout": "1/2"}"#).unwrap();
	let cases = [(2, 5), (3, 5), (2, 4), (0, 0), (u32::MAX, u32::MAX)];
	assert_eq!(
		cases.map(|(yes, all)| policy.has_turnout(yes, all)),
		[false, true, false, false, true]
	);
	assert!(Policy::PAPER.has_turnout(0, 5) && !Policy::default().has_turnout(2, 5));
}

#[test]
fn a_bad_policy_is_refused_by_the_name_of_its_field() {
	for (field, values) in [
		("scheme", &[r#""Calibrated""#, "1", "null"][..]),
		("minTurnout", &[r#""1/1""#, r#""0/0""#, r#""3/2""#, r#""half""#, r#""-1/2""#, "0.5"]),
		("roundInterval", &["0", "100001", "-1", "1.5", r#""2""#, "4294967296"]),
		("autoRejoin", &["1", r#""yes""#]),
		("turnout", &["1"]),
	] {
		for value in values {
			let error = match serde_json::from_str::<Policy>(&format!(r#"{{"{field}": {value}}}"#))
			{
				Ok(policy) => policy.check().unwrap_err().to_string(),
				Err(error) => error.to_string(),
			};
			assert!(error.contains(field), "{value}: {error}");
		}
	}
}
