//! A majority of heads stands beside each comparison.

use crate::*;
use serde_json::json;

#[test]
fn a_committee_is_compared_with_its_majority_and_held_to_its_turnout() {
	let committee = "committee --profiles 0.99,0.6,0.6 --loss-accept 1 --loss-reject 1";
	// The first member outweighs the others. Two heads of three are it and another, or both others.
	let reply = json(&format!("{committee} --min-turnout none"));
	assert_close(&reply["approvalProbability"], 0.99, 1e-12);
	assert_close(&reply["majorityApprovalProbability"], 0.99 * 0.84 + 0.01 * 0.36, 1e-12);
	for (flags, error) in [("", 1e-12), ("--samples 20000", 0.01)] {
		let reply = json(&format!("{committee} {flags}"));
		assert_close(&reply["approvalProbability"], 0.99 * 0.84, error);
		assert_close(&reply["rejectionProbability"], 1.0 - 0.01 * 0.64, error);
		// That is the textbook game [3; 2, 1, 1].
		assert_close(&reply["banzhaf"][1], 0.25, error);
		assert_close(&reply["shapley"][0], 4.0 / 6.0, error);
	}
}

#[test]
fn a_majority_rides_out_just_the_outages_of_less_than_half() {
	let reply = json("recover --offline 0.49 --attacker 0.5");
	assert_eq!(
		(&reply["majorityRejectedRounds"], &reply["majorityTakeoverRounds"]),
		(&json!(0), &json!(null))
	);

	// Round n has n approvals of four.
	let row = |round: u32, who: u32| format!("{round},v{who},{}\n", u8::from(who < round));
	let rows: String = (0..=4).flat_map(|round| (0..4).map(move |who| row(round, who))).collect();
	let file = format!("round,validator,vote\n{rows}");
	assert_eq!(json_with_input("replay -", file.as_bytes())["committedMajority"], 2);
	let reply = json_with_input("compare - --scheme calibrated --min-turnout 3/4", file.as_bytes());
	let schemes = reply["replay"].as_object().unwrap();
	let rejected: Value =
		schemes.iter().map(|(name, it)| (name, it["validRejected"].clone())).collect();
	assert_eq!(rejected, json!({"calibrated": 4, "majority": 3, "unweighted": 3}));
}
