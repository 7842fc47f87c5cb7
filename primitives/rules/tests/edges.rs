//! Ties, empty committees, the minimum of validators, and bad input.

use weighted_voting_rules::*;

fn rules(json: &str) -> Result<Rules, ParameterError> {
	Rules::new(serde_json::from_str(json).unwrap())
}

fn equal_weights(approving: u32, absent: u32) -> Tally {
	let mut tally = Tally::default();
	tally.add(VoteWeight::ONE.times(approving), Vote::Approve);
	tally.add(VoteWeight::ONE.times(absent), Vote::Absent);
	tally
}

#[test]
fn a_tie_commits() {
	assert!(rules(r#"{"quota": "2/3"}"#).unwrap().commits(&equal_weights(4, 2)));
	assert!(rules(r#"{"lossReject": "12"}"#).unwrap().commits(&equal_weights(3, 3)));
}

#[test]
fn a_least_quota_and_the_optimal_quota_must_both_be_met() {
	let rules = rules(r#"{"quota": "optimal>=2/3"}"#).unwrap();
	assert!(!rules.commits(&equal_weights(60, 40)), "below the least quota");
	assert!(!rules.commits(&equal_weights(2, 0)), "a margin of 2 is below ln(13/1.01)");
	assert!(rules.commits(&equal_weights(67, 33)));
}

#[test]
fn no_approving_weight_never_commits_even_under_a_negative_quota() {
	let trusting = rules(r#"{"alpha": "0.0001"}"#).unwrap();
	assert!(trusting.quota(VoteWeight::ONE).unwrap() < Decimal::ZERO);
	assert!(!trusting.commits(&equal_weights(0, 1)));
	assert_eq!(trusting.quota(VoteWeight::ZERO), None);
}

#[test]
fn the_minimum_spares_the_best_of_the_unreliable() {
	let profile = |text: &str| text.parse::<Profile>().unwrap();
	let mut unreliable = [(profile("0.4"), 'a'), (profile("0.1"), 'b'), (profile("0.3"), 'c')];
	let verdict = rules(r#"{"minValidators": 3}"#).unwrap().judge(&mut unreliable, 5);
	assert_eq!(verdict.suspended, [(profile("0.1"), 'b'), (profile("0.3"), 'c')]);
	assert_eq!(verdict.spared, [(profile("0.4"), 'a')]);
}

#[test]
fn an_invalid_parameter_is_named() {
	for (name, values) in [
		("alpha", &[r#""0""#, r#""1""#, r#""-0.5""#][..]),
		("lossAccept", &[r#""0""#, r#""1000001""#]),
		("lossReject", &[r#""-1""#]),
		("delta", &[r#""0""#, r#""1""#]),
		("epsilon", &[r#""1e-16""#, r#""0.5""#]),
		("quota", &[r#""1/3""#, r#""0/0""#, r#""optimal>=4/3""#]),
		("minWeight", &[r#""-1""#, r#""101""#]),
		("minValidators", &["0"]),
		("committeeSize", &["0"]),
	] {
		for value in values {
			let error = rules(&format!(r#"{{"{name}": {value}}}"#)).unwrap_err();
			assert!(error.to_string().starts_with(name), "{name} = {value}: {error}");
		}
	}
}

#[test]
fn decimals_are_read_exactly_or_not_at_all() {
	for text in ["0.00001", "1e-5", "10E-6", "+.00001", " 0.0000100000000000000000 "] {
		assert_eq!(text.parse(), Ok(Decimal::from_parts(10i128.pow(13))), "{text}");
	}
	for text in ["", ".", "e5", "1e", "0,5", "1.2.3", "NaN", "--1"] {
		assert_eq!(text.parse::<Decimal>(), Err(ParseError::NotDecimal), "{text}");
	}
	assert_eq!("1e-19".parse::<Decimal>(), Err(ParseError::TooPrecise));
	assert_eq!("1e21".parse::<Decimal>(), Err(ParseError::TooLarge));
	assert_eq!("1".parse::<Profile>(), Err(ParseError::NotProfile));
}
