//! `check`: reads a file of votes without tallying it.

use crate::{
	input::{Input, Names, Sink},
	report::{row, table, Report},
};
use serde_json::json;
use weighted_voting_rules::Vote;

#[derive(clap::Args)]
pub struct Args {
	#[command(flatten)]
	input: Input,
}

#[derive(Default)]
struct Counts {
	rounds: u64,
	votes: [u64; 3],
}

impl Sink for Counts {
	fn round(&mut self, _: u64, votes: &[(usize, Vote)], _: &Names) {
		self.rounds += 1;
		votes.iter().for_each(|(_, vote)| self.votes[*vote as usize] += 1);
	}
}

impl Args {
	pub fn run(self) -> anyhow::Result<Report> {
		let (counts, names) = self.input.read(false, Counts::default)?;
		let mut figures = vec![("rounds", counts.rounds), ("validators", names.len() as u64)];
		let kinds = [Vote::Approve, Vote::Absent, Vote::Conflict];
		figures.extend(kinds.map(|vote| (vote.as_str(), counts.votes[vote as usize])));
		Ok(Report {
			json: figures.iter().map(|(name, count)| (*name, json!(count))).collect(),
			text: table(figures.iter().map(|(name, count)| row![name, count])),
		})
	}
}
