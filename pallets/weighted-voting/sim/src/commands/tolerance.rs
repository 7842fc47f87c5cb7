//! `tolerance`: the paper's Theorem 2, and the way to suspension.

use super::recover::MAX_ROUNDS;
use crate::{
	flags::{SchemeFlag, Start},
	report::{count, float, row, short, table, Report},
};
use serde_json::json;
use weighted_voting_rules::{Reputation, Rules, Scheme, Vote};

#[derive(clap::Args)]
pub struct Args {
	/// The profile, past its grace period, from which faults are counted; `cap` for 1 − ε.
	#[arg(long, default_value = "cap", allow_hyphen_values = true)]
	profile: Start,
	#[command(flatten)]
	flag: SchemeFlag,
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let (profile, scheme) = (self.profile.profile(rules)?, self.flag.scheme);
		let start = (Reputation { profile, rounds_sat: u32::MAX }, None);
		let [misses, conflicts] = [Vote::Absent, Vote::Conflict]
			.map(|vote| scheme.rounds_to_suspension(rules, start, vote, MAX_ROUNDS));
		let faults = |from: &str| {
			[
				row![format!("misses from {from} to suspension"), count(misses, MAX_ROUNDS)],
				row!["or conflicting votes", count(conflicts, MAX_ROUNDS)],
			]
		};
		if scheme != Scheme::Multiplicative {
			// The standing moves towards the share of correct votes, whatever the parameters.
			let least = row!["least share of correct votes", "1/2"];
			return Ok(Report {
				text: table([least].into_iter().chain(faults("a clean standing"))),
				json: json!({"minCorrectShare": 0.5, "missesToSuspension": misses, "conflictsToSuspension": conflicts}),
			});
		}

		let parameters = rules.parameters();
		let [delta, loss_accept, loss_reject] =
			[parameters.delta, parameters.loss_accept, parameters.loss_reject].map(float);
		// The loss that one correct vote makes up for.
		let gain = -delta.ln_1p() / (-delta).ln_1p();
		let (c1, c2) = (loss_accept / (loss_accept + gain), 1.0 - loss_reject / loss_accept);
		// (c₁ − c₁c₂)/(1 − c₁c₂) without its cancellation: all faults are of the milder kind.
		let mildest = loss_reject.min(loss_accept);
		let min_correct_share = mildest / (mildest + gain);

		let theorem = [("c1", c1), ("c2", c2), ("least share of correct votes", min_correct_share)];
		let theorem = theorem.map(|(name, value)| row![name, format!("{value:.12}")]);
		let figures = table(theorem.into_iter().chain(faults(&short(profile))));
		Ok(Report {
			text: format!(
				"{figures}\n\nA validator that is correct in a share q of rounds and absent in q1 keeps its \
				 profile if q >= c1 (1 - c2 q1)."
			),
			json: json!({
				"c1": c1,
				"c2": c2,
				"minCorrectShare": min_correct_share,
				"missesToSuspension": misses,
				"conflictsToSuspension": conflicts,
			}),
		})
	}
}
