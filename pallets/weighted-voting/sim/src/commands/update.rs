//! `update`: one step of Algorithm 2.

use crate::report::{row, table, Report};
use serde_json::json;
use weighted_voting_rules::{Profile, Rules, Vote};

#[derive(clap::Args)]
pub struct Args {
	/// The profile before the round.
	#[arg(long, allow_hyphen_values = true)]
	profile: Profile,
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let updates = [Vote::Approve, Vote::Absent, Vote::Conflict]
			.map(|vote| (vote.as_str(), rules.update(self.profile, vote)));
		Ok(Report {
			json: updates.iter().map(|(vote, next)| (*vote, json!(next))).collect(),
			text: table(updates.map(|(vote, next)| row![vote, next])),
		})
	}
}
