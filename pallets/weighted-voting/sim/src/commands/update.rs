//! `update`: one step of a scheme. The calibrated one starts from a validator that has been up.

use crate::{
	flags::SchemeFlag,
	report::{row, table, Report},
};
use serde_json::json;
use weighted_voting_rules::{Profile, Reputation, Rules, Vote};

#[derive(clap::Args)]
pub struct Args {
	/// The profile before the round.
	#[arg(long, allow_hyphen_values = true)]
	profile: Profile,
	#[command(flatten)]
	flag: SchemeFlag,
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let updates = [Vote::Approve, Vote::Absent, Vote::Conflict].map(|vote| {
			let mut reputation = Reputation::new(self.profile);
			self.flag.scheme.sit(rules, &mut reputation, &mut None, vote);
			(vote.as_str(), reputation.profile)
		});
		Ok(Report {
			json: updates.iter().map(|(vote, next)| (*vote, json!(next))).collect(),
			text: table(updates.map(|(vote, next)| row![vote, next])),
		})
	}
}
