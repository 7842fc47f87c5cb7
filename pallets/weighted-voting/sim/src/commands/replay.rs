//! `replay`: recorded votes under the given parameters.

use crate::{
	flags::Start,
	input::{Input, Names, Sink},
	plot::{Chart, Line},
	report::{approving_share, float, row, table, Report},
};
use serde_json::json;
use std::path::PathBuf;
use weighted_voting_rules::{Profile, Rules, Tally, Vote, VoteWeight};
use weighted_voting_sim::{Simulation, ValidatorId};

/// The most names in the table. JSON has them all.
const NAMES_SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Args {
	#[command(flatten)]
	input: Input,
	/// The profile with which each validator starts, or `cap` for 1 − ε.
	#[arg(long, default_value = "0.5", allow_hyphen_values = true)]
	profile: Start,
	/// Start each validator at its earliest value in the `profile` column, as `export-votes` writes.
	#[arg(long, conflicts_with = "profile")]
	profiles_from_file: bool,
	/// Hold profiles at 1/2 instead of suspending, as the paper's figures do.
	#[arg(long)]
	floor: bool,
	/// Draw the approving share over time.
	#[arg(long, value_name = "FILE.svg")]
	plot: Option<PathBuf>,
}

struct Replay<'a> {
	rules: &'a Rules,
	start: Profile,
	chain: Simulation,
	/// By index of name. A validator joins in its first round, wherever in the file that is.
	ids: Vec<Option<ValidatorId>>,
	committee: Vec<(ValidatorId, Vote)>,
	rounds: u64,
	committed: u64,
	committed_unweighted: u64,
	/// The share by count, the share by weight, and the quota.
	lines: Option<[Line; 3]>,
}

impl Sink for Replay<'_> {
	fn round(&mut self, number: u64, votes: &[(usize, Vote)], names: &Names) {
		self.ids.resize(names.len(), None);
		self.committee.clear();
		let mut unweighted = Tally::default();
		for &(index, vote) in votes {
			let join = || self.chain.join(names.first_profile(index).unwrap_or(self.start));
			self.committee.push((*self.ids[index].get_or_insert_with(join), vote));
			unweighted.add(VoteWeight::ONE, vote);
		}
		let outcome = self.chain.round(&self.committee);
		self.rounds += 1;
		self.committed += u64::from(outcome.committed);
		self.committed_unweighted += u64::from(self.rules.unweighted().commits(&unweighted));

		if let Some(lines) = &mut self.lines {
			let quota = self.rules.quota(outcome.tally.total()).map(float);
			let values = [approving_share(&unweighted), approving_share(&outcome.tally), quota];
			for (line, value) in lines.iter_mut().zip(values) {
				value.into_iter().for_each(|value| line.push(number as f64, value));
			}
		}
	}
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let start = self.profile.profile(rules)?;
		let (replay, names) = self.input.read(self.profiles_from_file, || Replay {
			rules,
			start,
			chain: if self.floor {
				Simulation::new(*rules).floored()
			} else {
				Simulation::new(*rules)
			},
			ids: Vec::new(),
			committee: Vec::new(),
			rounds: 0,
			committed: 0,
			committed_unweighted: 0,
			lines: self.plot.as_ref().map(|_| {
				[Line::new("by count"), Line::new("by weight"), Line::reference("quota, by weight")]
			}),
		})?;
		let Replay { rounds, committed, committed_unweighted, chain, ids, lines, .. } = replay;
		if let Some((path, lines)) = self.plot.as_ref().zip(lines) {
			Chart {
				title: &format!("{committed} of {rounds} rounds committed; {committed_unweighted} if unweighted"),
				x_label: "round",
				y_label: "approving share",
				y_range: 0.0..1.0,
				lines: lines.into(),
			}
			.save(path)?;
		}

		let is_suspended = |index: &usize| ids[*index].is_some_and(|id| chain.is_suspended(id));
		let mut suspended: Vec<_> =
			(0..ids.len()).filter(is_suspended).map(|index| names.name(index)).collect();
		suspended.sort_unstable();
		let mut rows = vec![
			row!["rounds", rounds],
			row!["validators", names.len()],
			row!["committed", committed],
			row!["committed by an unweighted 2/3", committed_unweighted],
			row!["suspended", suspended.len()],
		];
		rows.extend(suspended.iter().take(NAMES_SHOWN).map(|name| row!["", name.escape_debug()]));
		rows.extend((suspended.len() > NAMES_SHOWN).then(|| row!["", "and more: see --json"]));
		Ok(Report {
			text: table(rows),
			json: json!({
				"rounds": rounds,
				"validators": names.len(),
				"committed": committed,
				"committedUnweighted": committed_unweighted,
				"suspended": suspended,
			}),
		})
	}
}
