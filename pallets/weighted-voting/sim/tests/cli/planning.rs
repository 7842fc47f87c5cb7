//! `recover`, `tune` and `compare`.

use crate::*;

#[test]
fn the_inactivity_leak_matches_its_closed_form() {
	// The absent keep exp(−t²/2²⁵) of their stake, and must fall to 3/4 of it.
	let leak = &json("recover --offline 0.4")["inactivityLeak"];
	assert_close(&leak["rounds"], (2f64.powi(25) * (4f64 / 3.0).ln()).sqrt(), 1.0);
	assert_close(&leak["stakeLost"], 0.25, 1e-3);
}

#[test]
fn a_takeover_is_an_outage_of_everyone_else() {
	let reply =
		json("recover --min-turnout none --offline 0.5 --attacker 0.4 --profile 0.9 --quota 2/3");
	assert_eq!((&reply["rejectedRounds"], &reply["takeoverRounds"]), (&93.into(), &104.into()));
	assert!(json("recover --offline 1")["rejectedRounds"].is_null());
}

#[test]
fn tuned_parameters_do_what_was_asked() {
	let threats = "--min-turnout none --offline 0.6 --attacker 0.2";
	let reply = json(&format!("tune {threats} --recover-within 50 --resist-for 2000"));
	let found = &reply["patch"]["weightedVoting"]["parameters"];
	serde_json::from_value::<weighted_voting_rules::Parameters>(found.clone()).unwrap();
	let [delta, epsilon, loss, quota] =
		["delta", "epsilon", "lossReject", "quota"].map(|it| found[it].as_str().unwrap());
	let times = json(&format!("recover {threats} --delta {delta} --epsilon {epsilon} --loss-reject {loss} --quota {quota}"));
	assert!(
		float(&times["rejectedRounds"]) <= 50.0 && float(&times["takeoverRounds"]) >= 2000.0,
		"{times}"
	);
}

#[test]
fn tune_says_when_no_parameters_exist() {
	for threats in ["--offline 0.6 --attacker 0.4", "--offline 0.8 --attacker 0.19"] {
		assert_eq!(
			json(&format!(
				"tune --min-turnout none {threats} --recover-within 10 --resist-for 5000"
			))["found"],
			false
		);
	}
}

#[test]
fn schemes_are_compared_on_the_same_seeded_votes() {
	let reply = json("compare --min-turnout none --rounds 5000 --seed 7");
	assert_eq!(reply, json("compare --min-turnout none --rounds 5000 --seed 7"));
	let welfare = |scheme: &str| float(&reply["sleepers"][scheme]["welfare"]);
	// Five of fifteen never make 2/3, so the half of proposals that are valid are all lost.
	assert!((welfare("unweighted") - 0.495).abs() < 0.03);
	assert!(
		welfare("multiplicative") < welfare("short-long")
			&& welfare("short-long") <= welfare("true rates")
	);
}

#[test]
fn each_scheme_meets_a_recorded_outage_in_its_own_time() {
	// From 0.9, b is silent. A commit needs 0.9 ≥ b's profile by enough to leave a with 2/3.
	let rows: String = (1..=400).map(|round| format!("{round},a,1\n{round},b,0\n")).collect();
	let reply = json_with_input(
		"compare - --min-turnout none --profile 0.9 --epsilon 0.1 --quota 2/3",
		format!("round,validator,vote\n{rows}").as_bytes(),
	);
	// That is 0.75: 9/(10 + n) takes 2 rounds, or 3 if the tie is lost, and 0.9 × 0.95ⁿ takes 4.
	assert_close(&reply["replay"]["share"]["validRejected"], 2.5, 0.5);
	for (scheme, rejected) in
		[("short-long", 4), ("multiplicative", 400), ("sigmoid", 400), ("unweighted", 400)]
	{
		assert_eq!(reply["replay"][scheme]["validRejected"], rejected, "{scheme}");
	}
}

#[test]
fn a_tuned_patch_has_the_minimum_only_if_that_was_given() {
	let minimum = |flags: &str| {
		let mut reply = json(&format!("tune --recover-within 50 --resist-for 100 {flags}"));
		reply["patch"]["weightedVoting"]["parameters"]["minValidators"].take()
	};
	assert_eq!((minimum("--min-validators 40"), minimum("")), (40.into(), Value::Null));
}
