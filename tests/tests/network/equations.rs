//! The paper's equations in floating point, apart from the code under test, at the default α, ℓa,
//! ℓr, δ and ε.

use serde_json::Value;
use weighted_voting_tests::{checks::list, number};

fn weight(profile: f64) -> f64 {
	(profile / (1.0 - profile)).ln().max(0.0)
}

fn updated(profile: f64, vote: &Value) -> f64 {
	match vote.as_str().unwrap() {
		"approve" => (profile * 1.001).min(1.0 - 1e-5),
		"absent" => profile * 0.999f64.powf(0.01),
		"conflict" => profile * 0.999f64.powi(12),
		other => panic!("unknown vote {other}"),
	}
}

#[track_caller]
fn assert_close(reply: &Value, expected: f64) {
	assert_eq!(reply.as_str().unwrap().split_once('.').unwrap().1.len(), 18);
	assert!((number::<f64>(reply) - expected).abs() < 1e-9, "{reply} is not {expected}");
}

/// Each member's profile and vote.
fn members(round: &Value) -> Vec<(f64, &Value)> {
	list(&round["votes"]).iter().map(|it| (number(&it["profile"]), &it["vote"])).collect()
}

/// The approving weight and the total.
fn sums(members: &[(f64, &Value)]) -> (f64, f64) {
	let approving = members.iter().filter(|(_, vote)| *vote == "approve").map(|(p, _)| weight(*p));
	(approving.sum(), members.iter().map(|(p, _)| weight(*p)).sum())
}

/// Checks a round under the optimal quota.
pub fn assert_obeyed(round: &Value, next: &Value) {
	let members = members(round);
	let (approving, total) = sums(&members);
	let quota = 0.5 * (1.0 - (1.01f64 / 13.0).ln() / total);
	assert_close(&round["totalWeight"], total);
	assert_close(&round["approvingWeight"], approving);
	assert_close(&round["quota"], quota);
	assert_eq!(round["committed"], approving / total >= quota);
	assert_carried_over(round, next);
}

/// Checks a round's weights, and the profiles that it hands to the next.
pub fn assert_carried_over(round: &Value, next: &Value) {
	for (index, (profile, vote)) in members(round).into_iter().enumerate() {
		assert_close(&round["votes"][index]["weight"], weight(profile));
		assert_close(&next["votes"][index]["profile"], updated(profile, vote));
	}
}

/// How many rounds a 2/3 quota rejects, from `round` on, if everyone keeps voting as in it.
pub fn predict_rejections(round: &Value) -> u32 {
	let mut members = members(round);
	let commits = |_: &u32| {
		let (approving, total) = sums(&members);
		members.iter_mut().for_each(|(profile, vote)| *profile = updated(*profile, vote));
		3.0 * approving >= 2.0 * total
	};
	(0..1_000).find(commits).unwrap()
}
