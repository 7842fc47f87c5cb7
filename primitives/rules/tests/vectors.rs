//! `vectors.json` holds values computed from the paper's equations with 60 digits.

use serde_json::Value;
use weighted_voting_rules::*;

fn vectors() -> Value {
	serde_json::from_str(include_str!("vectors.json")).unwrap()
}

fn cases(value: &Value) -> &[Value] {
	let cases = value.as_array().unwrap();
	assert!(!cases.is_empty());
	cases
}

fn read<T: std::str::FromStr<Err = ParseError>>(value: &Value) -> T {
	value.as_str().unwrap().parse().unwrap()
}

/// The vectors have 20 places; `tolerance` is in units of the 18th.
#[track_caller]
fn assert_close(ours: impl Into<Decimal>, expected: &Value, tolerance: i128) {
	let (ours, expected) = (ours.into(), expected.as_str().unwrap());
	let truncated: Decimal = expected[..expected.len() - 2].parse().unwrap();
	assert!((ours.parts() - truncated.parts()).abs() <= tolerance, "{ours} is not {expected}");
}

#[test]
fn the_defaults_are_the_papers() {
	let defaults: Parameters = serde_json::from_value(vectors()["defaults"].clone()).unwrap();
	assert_eq!(Rules::new(defaults), Ok(Rules::default()));
}

#[test]
fn weights_match() {
	for (profile, weight) in vectors()["weights"].as_object().unwrap() {
		assert_close(profile.parse::<Profile>().unwrap().weight(), weight, 2);
	}
}

#[test]
fn optimal_quotas_match() {
	for case in cases(&vectors()["optimalQuotas"]) {
		let mut tally = Tally::default();
		for profile in cases(&case["profiles"]) {
			tally.add(read::<Profile>(profile).weight(), Vote::Approve);
		}
		assert_close(Rules::default().quota(tally.total()).unwrap(), &case["quota"], 10);
	}
}

#[test]
fn updates_match() {
	for case in cases(&vectors()["updates"]) {
		let vote = serde_json::from_value(case["vote"].clone()).unwrap();
		assert_close(Rules::default().update(read(&case["profile"]), vote), &case["next"], 1);
	}
}

#[test]
fn approval_probabilities_match() {
	let example = &vectors()["approvalProbabilities"];
	let profiles: Vec<Profile> = cases(&example["profiles"]).iter().map(read).collect();
	for case in cases(&example["cases"]) {
		let rules = Rules::new(Parameters {
			loss_accept: read(&example["lossAccept"]),
			loss_reject: read(&example["lossReject"]),
			quota: read(&case["quota"]),
			..Default::default()
		})
		.unwrap();
		let weights: Vec<VoteWeight> = match case["weights"].as_str().unwrap() {
			"equal" => vec![VoteWeight::ONE; profiles.len()],
			"logit" => profiles.iter().map(|profile| profile.weight()).collect(),
			list => list.split(',').map(|w| VoteWeight::ONE.times(w.parse().unwrap())).collect(),
		};
		let mut probability = 0.0;
		for approvers in 0..1 << profiles.len() {
			let (mut tally, mut chance) = (Tally::default(), 1.0);
			for (member, profile) in profiles.iter().enumerate() {
				let p: f64 = profile.to_string().parse().unwrap();
				let approves = approvers >> member & 1 == 1;
				tally.add(weights[member], if approves { Vote::Approve } else { Vote::Absent });
				chance *= if approves { p } else { 1.0 - p };
			}
			if rules.commits(&tally) {
				probability += chance;
			}
		}
		let expected: f64 = case["probability"].as_str().unwrap().parse().unwrap();
		assert!((probability - expected).abs() < 1e-12, "{case}: {probability}");
	}
}

#[test]
fn recovery_counts_match() {
	for case in cases(&vectors()["recovery"]) {
		let (delta, quota) = (read(&case["delta"]), read(&case["quota"]));
		let rules = Rules::new(Parameters { delta, quota, ..Default::default() }).unwrap();
		let offline = (read::<Decimal>(&case["offline"]).parts() / 10i128.pow(16)) as u32;
		let (mut voting, mut silent) = (read(&case["profile"]), read(&case["profile"]));
		let rejected = (0..10_000).find(|_| {
			let mut tally = Tally::default();
			tally.add(rules.weight(voting).times(100 - offline), Vote::Approve);
			tally.add(rules.weight(silent).times(offline), Vote::Absent);
			voting = rules.update(voting, Vote::Approve);
			silent = rules.update(silent, Vote::Absent);
			rules.commits(&tally)
		});
		assert_eq!(rejected, case["rejectedRounds"].as_u64(), "{case}");
	}
}
