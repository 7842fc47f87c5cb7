//! Welfare and power.

use crate::*;

#[test]
fn no_decision_rule_has_higher_welfare_than_the_optimal_one() {
	for (profiles, alpha, accept, reject) in [
		(&[0.9, 0.6, 0.6][..], 0.5, 1.0, 1.0),
		(&[0.99, 0.7, 0.7, 0.7], 0.5, 12.0, 0.01),
		(&[0.8, 0.75, 0.7, 0.55], 0.2, 3.0, 0.5),
		(&[0.6, 0.6, 0.6, 0.6], 0.5, 12.0, 0.01),
	] {
		// The expected payoff of rejecting, and of accepting, on each way that the members can vote.
		let payoffs = |votes: usize| {
			let chance = |correct: usize| -> f64 {
				let factor =
					|(i, p): (usize, &f64)| if votes >> i & 1 == correct { *p } else { 1.0 - p };
				profiles.iter().enumerate().map(factor).product()
			};
			let (valid, invalid) = ((1.0 - alpha) * chance(1), alpha * chance(0));
			[invalid - reject * valid, valid - accept * invalid]
		};
		let table: Vec<_> = (0..1 << profiles.len()).map(payoffs).collect();
		let welfare =
			|rule: usize| table.iter().enumerate().map(|(votes, it)| it[rule >> votes & 1]).sum();
		let best = (0..1 << table.len()).map(welfare).fold(f64::MIN, f64::max);

		let list = profiles.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
		let reply =
			json(&format!("committee --min-turnout none --profiles {list} --alpha {alpha} --loss-accept {accept} --loss-reject {reject}"));
		assert_close(&reply["expectedWelfare"], best, 1e-12);
	}
}

#[test]
fn power_indices_match_a_textbook_game() {
	// In [3; 2, 1, 1] the first member swings 3 of 4 coalitions and 4 of 6 orders.
	let reply = json("committee --profiles 0.9,0.9,0.9 --weights 2,1,1 --quota 3/4");
	for (member, (banzhaf, shapley)) in
		[(0.75, 4.0), (0.25, 1.0), (0.25, 1.0)].into_iter().enumerate()
	{
		assert_close(&reply["banzhaf"][member], banzhaf, 1e-12);
		assert_close(&reply["shapley"][member], shapley / 6.0, 1e-12);
	}
}

#[test]
fn samples_are_seeded_and_within_their_stated_error() {
	let committee = "committee --profiles 0.9,0.8,0.7,0.7,0.6,0.55";
	let sample = |seed| json(&format!("{committee} --samples 20000 --seed {seed}"));
	let (exact, sampled) = (json(committee), sample(1));
	assert!(sampled == sample(1) && sampled != sample(2));
	for pointer in
		["/approvalProbability", "/rejectionProbability", "/banzhaf/0", "/shapley/0", "/shapley/5"]
	{
		assert_close(
			sampled.pointer(pointer).unwrap(),
			float(exact.pointer(pointer).unwrap()),
			float(&sampled["error"]),
		);
	}
}

#[test]
fn a_thousand_members_are_sampled_and_more_are_refused() {
	let committee =
		|size| format!("committee --samples 2000 --profiles {}", vec!["0.66"; size].join(","));
	let reply = json(&committee(1_000));
	// P(Binomial(1000, 0.66) ≥ 667).
	assert_close(&reply["unweightedApprovalProbability"], 0.3332, 1e-4);
	assert_refused(&committee(1_001), &[], "the limit is 1000");
}
