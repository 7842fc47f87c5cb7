//! `--scheme` and `--min-turnout`.

use crate::*;

/// Five validators, of which the first `voting` approve in every round.
fn split(voting: u32, rounds: u32) -> Vec<u8> {
	let row = |round, who| format!("{round},v{who},{}\n", u8::from(who < voting));
	let rows = (1..=rounds).flat_map(|round| (0..5).map(move |who| row(round, who)));
	format!("round,validator,vote\n{}", rows.collect::<String>()).into()
}

#[test]
fn the_calibrated_scheme_is_close_to_the_true_rates_in_every_scenario() {
	for seed in 0..3 {
		let reply = json(&format!("compare --min-turnout none --seed {seed}"));
		assert!(reply["bursts"].is_object());
		for (scenario, schemes) in reply.as_object().unwrap() {
			let [ours, best] =
				["calibrated", "true rates"].map(|it| float(&schemes[it]["welfare"]));
			assert!(best - ours <= 0.005, "{scenario}: {ours} against {best}");
		}
	}
}

#[test]
fn bits_a_vote_are_those_of_the_profiles_before_each_vote() {
	let file = b"round,validator,vote\n1,a,approve\n2,a,absent\n3,a,conflict\n";
	// The chance of an approval is 0.8, then (4 × 0.8 + 1)/5, then 3/4 of 0.8.
	let expected = -(0.8f64 * (1.0 - 0.84) * (1.0 - 0.6)).log2() / 3.0;
	let reply = json_with_input("replay - --profile 0.8 --scheme calibrated --show-profiles", file);
	assert_close(&reply["bitsPerVote"], expected, 1e-9);
	assert_eq!(reply["profiles"]["a"], "0.025000000000000000");

	// Profiles of 1/2 that stay there take a bit a vote, however many there are.
	let reply = json_with_input("replay - --floor", &split(0, 500));
	assert_close(&reply["bitsPerVote"], 1.0, 1e-9);
}

#[test]
fn two_of_five_never_commit_and_suspend_nobody_while_three_do_both() {
	for scheme in ["calibrated", "multiplicative --delta 0.1 --loss-reject 1"] {
		let replay = |flags: &str, voting| {
			let arguments = format!("replay - --profile 0.9 --scheme {scheme} {flags}");
			let reply = json_with_input(&arguments, &split(voting, 2_000));
			(reply["committed"].as_u64().unwrap(), reply["suspended"].as_array().unwrap().len())
		};
		assert_eq!(replay("", 2), (0, 0), "{scheme}");
		assert!(replay("--min-turnout none", 2).0 > 1_990, "{scheme}");
		assert_eq!(replay("", 3), replay("--min-turnout none", 3), "{scheme}");
		assert_eq!(replay("--min-turnout none", 3).1, 2, "{scheme}");
	}
}

#[test]
fn recover_and_tune_part_recovery_from_takeover() {
	let flags = "--scheme calibrated --quota 2/3 --offline 0.4";
	// After one miss a profile at the cap is 3/4, which weighs 1.1 against 11.5.
	let reply = json(&format!("recover {flags} --min-turnout none"));
	assert_eq!((&reply["rejectedRounds"], &reply["takeoverRounds"]), (&1.into(), &1.into()));
	let reply = json(&format!("recover {flags}"));
	assert_eq!((&reply["rejectedRounds"], &reply["takeoverRounds"]), (&1.into(), &Value::Null));

	let tune =
		|more: &str| json(&format!("tune {flags} --recover-within 2 --resist-for 99999 {more}"));
	assert_eq!(tune("--min-turnout none")["found"], false);
	assert_eq!(tune("--min-turnout 2/3")["found"], false);
	let policy = serde_json::json!({"scheme": "calibrated", "minTurnout": "1/2"});
	assert_eq!(tune("")["patch"]["votingPolicy"], policy);
}

#[test]
fn tolerance_and_update_take_the_scheme() {
	let reply = json("tolerance --scheme calibrated");
	let halving = |loss: f64| (0.5f64.ln() / (1.0 - loss).ln()).ceil();
	assert_close(&reply["missesToSuspension"], halving(1.0 / 1_024.0), 0.0);
	assert_close(&reply["conflictsToSuspension"], halving(1.0 / 32.0), 0.0);

	let reply = json("update --profile 0.8 --scheme calibrated");
	for (vote, expected) in
		[("approve", (4.0 * 0.8 + 1.0) / 5.0), ("absent", 0.6), ("conflict", 0.025)]
	{
		assert_close(&reply[vote], expected, 1e-9);
	}
}
