//! `compare`: the update schemes side by side.

use crate::{
	flags::{Start, TurnoutFlag},
	input::{Input, Names, Sink},
	report::{progress, row, short, table, Report},
	scenarios::SCENARIOS,
	schemes::{Contender, Contest, Score},
};
use serde_json::{json, Value};
use weighted_voting_rules::{Rules, Scheme, Vote};

#[derive(clap::Args)]
#[command(mut_arg("file", |file| file.required(false)))]
pub struct Args {
	#[command(flatten)]
	input: Input,
	/// The profile with which each validator starts, or `cap` for 1 − ε.
	#[arg(long, default_value = "cap", allow_hyphen_values = true)]
	profile: Start,
	/// Leave out the other schemes: `multiplicative` or `calibrated`.
	#[arg(long)]
	scheme: Option<Scheme>,
	#[command(flatten)]
	flag: TurnoutFlag,
	/// The rounds in each scenario.
	#[arg(long, default_value_t = 20_000, conflicts_with = "file")]
	#[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
	rounds: u32,
	/// The seed of the scenarios.
	#[arg(long, default_value_t = 0, conflicts_with = "file")]
	seed: u64,
}

/// Every recorded proposal was valid, or no node would have imported it.
impl Sink for Vec<Contender> {
	fn round(&mut self, _: u64, votes: &[(usize, Vote)], _: &Names) {
		self.iter_mut().for_each(|contender| contender.round(true, votes));
	}
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let profile = self.profile.profile(rules)?;
		let contest =
			Contest { rules: *rules, policy: self.flag.policy(), only: self.scheme, profile };
		let results: Vec<_> = if self.input.file.is_some() {
			let (contenders, _) = self.input.read(false, || contest.contenders())?;
			let scores = contenders.iter().map(|contender| (contender.name, contender.score));
			vec![("replay", "recorded votes, with every proposal valid", scores.collect())]
		} else {
			progress(SCENARIOS.len() as u64)
				.wrap_iter(SCENARIOS.iter())
				.map(|it| (it.name, it.summary, it.play(&contest, self.rounds, self.seed)))
				.collect()
		};

		let text = results.iter().map(|(name, summary, scores)| {
			let heading = row!["scheme", "welfare", "valid rejected", "invalid accepted"];
			let rows = scores.iter().map(|(scheme, score): &(_, Score)| {
				row![
					scheme,
					format!("{:.4}", score.welfare(rules)),
					score.valid_rejected,
					score.invalid_accepted
				]
			});
			format!("{name}: {summary}\n{}", table([heading].into_iter().chain(rows)))
		});
		let start = format!("Validators start at a profile of {}, and none is suspended. `replay` starts at 0.5 by default.", short(profile));
		let describe = |(scheme, score): &(&'static str, Score)| {
			let figures = json!({
				"rounds": score.rounds,
				"welfare": score.welfare(rules),
				"validRejected": score.valid_rejected,
				"invalidAccepted": score.invalid_accepted,
			});
			(*scheme, figures)
		};
		let json = results
			.iter()
			.map(|(name, _, scores)| (*name, scores.iter().map(describe).collect::<Value>()));
		Ok(Report {
			json: json.collect(),
			text: [start].into_iter().chain(text).collect::<Vec<_>>().join("\n\n"),
		})
	}
}
