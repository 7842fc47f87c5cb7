//! `committee`: the weighted rule beside a majority of heads and the unweighted 2/3 rule, for one committee.

use crate::{
	analysis::{Analysis, Game, Sampling, MAX_EXACT},
	flags::TurnoutFlag,
	report::{float, row, short, table, Report},
};
use anyhow::{ensure, Context};
use serde_json::json;
use weighted_voting_rules::{Decimal, Profile, Rules, VoteWeight};

const MAX_MEMBERS: usize = 1_000;
const DEFAULT_SAMPLES: u32 = 50_000;

#[derive(clap::Args)]
pub struct Args {
	/// The members' profiles, 1,000 at most.
	#[arg(long, required = true, value_delimiter = ',', allow_hyphen_values = true)]
	profiles: Vec<Profile>,
	/// Weights to use instead of the optimal ones.
	#[arg(long, value_delimiter = ',', value_parser = parse_weight, allow_hyphen_values = true)]
	weights: Vec<VoteWeight>,
	/// Estimate from this many samples [default: exact up to 20 members, then 50000]
	#[arg(long, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
	samples: Option<u32>,
	/// The seed of the samples.
	#[arg(long, default_value_t = 0)]
	seed: u64,
	#[command(flatten)]
	flag: TurnoutFlag,
}

fn parse_weight(text: &str) -> anyhow::Result<VoteWeight> {
	let weight = VoteWeight::new(text.parse()?);
	weight
		.filter(|weight| Decimal::from(*weight) <= Decimal::from_integer(1_000_000))
		.context("a weight must be from 0 to 1000000")
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let Self { profiles, weights, samples, seed, flag } = self;
		let size = profiles.len();
		ensure!(
			size <= MAX_MEMBERS,
			"--profiles has {size} members, and the limit is {MAX_MEMBERS}"
		);
		let game = match weights.len() {
			0 => Game::new(rules, &profiles),
			count => {
				ensure!(count == size, "--weights has {count} values for {size} profiles");
				Game::with_weights(rules, &profiles, &weights)
			}
		};
		let game = game.with_turnout(&flag.policy());
		let samples = samples.or((size > MAX_EXACT).then_some(DEFAULT_SAMPLES));
		let sampling = samples.map(|samples| Sampling { samples, seed });
		let ours = sampling.map_or_else(|| game.exact(), |how| game.sampled(how));
		let [plain, heads] =
			[Game::new(&rules.unweighted(), &profiles), game.by_heads()].map(|it| it.by_count());
		let (weights, quota) = (game.weights(), rules.quota(game.total).map(float));
		let shares: Vec<_> =
			weights.iter().map(|w| if *w > 0.0 { w / float(game.total) } else { 0.0 }).collect();

		let fixed = |value: f64| format!("{value:.6}");
		let members = (0..size).map(|i| {
			let figures = [weights[i], shares[i], ours.banzhaf[i], ours.shapley[i]].map(fixed);
			[row![i + 1, short(profiles[i])], figures.into()].concat()
		});
		let heading = row!["member", "profile", "weight", "share", "Banzhaf", "Shapley"];
		let compared = |name: &str, figure: &dyn Fn(&Analysis) -> f64| {
			[row![name], [&ours, &heads, &plain].map(|it| fixed(figure(it))).into()].concat()
		};
		let rules_compared = table([
			row!["", "weighted", "majority of heads", "unweighted"],
			row!["quota", quota.map_or("undefined".into(), fixed), "over 1/2", "2/3"],
			compared("approves a valid block", &|it| it.approval),
			compared("rejects an invalid block", &|it| it.rejection),
			compared("expected welfare", &|it| it.welfare(rules)),
		]);
		let method = sampling.map_or("These figures are exact.".into(), |how| {
			format!(
				"From {} samples: each weighted probability and power is within {:.4}, with 95% confidence.",
				how.samples,
				how.error(),
			)
		});
		Ok(Report {
			text: format!(
				"{}\n\n{rules_compared}\n\n{method}",
				table([heading].into_iter().chain(members))
			),
			json: json!({
				"weights": weights,
				"normalizedWeights": shares,
				"quota": quota,
				"approvalProbability": ours.approval,
				"rejectionProbability": ours.rejection,
				"expectedWelfare": ours.welfare(rules),
				"unweightedApprovalProbability": plain.approval,
				"unweightedRejectionProbability": plain.rejection,
				"unweightedExpectedWelfare": plain.welfare(rules),
				"majorityApprovalProbability": heads.approval,
				"majorityRejectionProbability": heads.rejection,
				"majorityExpectedWelfare": heads.welfare(rules),
				"banzhaf": ours.banzhaf,
				"shapley": ours.shapley,
				"samples": samples,
				"error": sampling.map_or(0.0, Sampling::error),
			}),
		})
	}
}
