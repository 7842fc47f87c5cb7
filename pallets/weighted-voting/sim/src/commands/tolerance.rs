//! `tolerance`: the paper's Theorem 2, and the way to suspension.

use super::recover::MAX_ROUNDS;
use crate::{
	flags::Start,
	report::{count, float, row, short, table, Report},
};
use serde_json::json;
use weighted_voting_rules::{Reputation, Rules, Vote};

#[derive(clap::Args)]
pub struct Args {
	/// The profile, past its grace period, from which faults are counted; `cap` for 1 − ε.
	#[arg(long, default_value = "cap", allow_hyphen_values = true)]
	profile: Start,
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let parameters = rules.parameters();
		let [delta, loss_accept, loss_reject] =
			[parameters.delta, parameters.loss_accept, parameters.loss_reject].map(float);
		// The loss that one correct vote makes up for.
		let gain = -delta.ln_1p() / (-delta).ln_1p();
		let (c1, c2) = (loss_accept / (loss_accept + gain), 1.0 - loss_reject / loss_accept);
		// (c₁ − c₁c₂)/(1 − c₁c₂) without its cancellation: all faults are of the milder kind.
		let mildest = loss_reject.min(loss_accept);
		let min_correct_share = mildest / (mildest + gain);

		let profile = self.profile.profile(rules)?;
		let [misses, conflicts] = [Vote::Absent, Vote::Conflict].map(|vote| {
			let mut reputation = Reputation { profile, rounds_sat: u32::MAX };
			(1..=MAX_ROUNDS).find(|_| rules.sit(&mut reputation, vote))
		});
		let figures = table([
			row!["c1", format!("{c1:.12}")],
			row!["c2", format!("{c2:.12}")],
			row!["least share of correct votes", format!("{min_correct_share:.12}")],
			row![
				format!("misses from {} to suspension", short(profile)),
				count(misses, MAX_ROUNDS)
			],
			row!["or conflicting votes", count(conflicts, MAX_ROUNDS)],
		]);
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
