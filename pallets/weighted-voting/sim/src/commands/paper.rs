//! `paper`: the figures and worked examples of Leonardos, Reijsbergen and Piliouras. Each has the
//! paper's own parameters, unless a flag overrides one.

use crate::{
	analysis::Game,
	flags::ParameterFlags,
	outage::Outage,
	plot::{Chart, Line},
	report::{float, row, short, table, Report},
};
use anyhow::Context;
use serde_json::{json, Value};
use std::path::PathBuf;
use weighted_voting_rules::{Decimal, Parameters, Policy, Profile, Quota, Ratio, Vote, VoteWeight};
use weighted_voting_sim::Simulation;

const TWO_THIRDS: Quota = Quota::Fixed(Ratio::TWO_THIRDS);

#[derive(clap::Args)]
pub struct Args {
	/// The folder for the figures, their curves as CSV, and `examples.json`.
	#[arg(long, value_name = "DIR")]
	out: PathBuf,
}

/// What is computed, the paper's value, and ours.
type Example = (String, f64, f64);

impl Args {
	pub fn run(self, flags: &ParameterFlags) -> anyhow::Result<Report> {
		let failed = || format!("cannot write to --out {}", self.out.display());
		std::fs::create_dir_all(&self.out).with_context(failed)?;
		let mut figures = Vec::new();
		draw_figures(flags, |name, chart| {
			figures.push(format!("{name}.svg"));
			chart.save_data(&self.out.join(name).with_extension("csv")).with_context(failed)?;
			chart.save(&self.out.join(name).with_extension("svg"))
		})?;

		let examples = [first_example(flags)?, second_example(flags)?].concat();
		let describe =
			|(name, paper, ours): &Example| json!({ "name": name, "paper": paper, "ours": ours });
		let listed: Value = examples.iter().map(describe).collect();
		std::fs::write(self.out.join("examples.json"), format!("{listed:#}\n"))
			.with_context(failed)?;
		let rows =
			examples.iter().map(|(name, paper, ours)| row![name, paper, format!("{ours:.6}")]);
		Ok(Report {
			text: format!(
				"{}\n\nIn {}: {}, a CSV of each, and examples.json",
				table([row!["", "paper", "ours"]].into_iter().chain(rows)),
				self.out.display(),
				figures.join(", "),
			),
			json: json!({ "examples": listed, "figures": figures }),
		})
	}
}

/// A committee from runs of equal profiles.
fn committee(runs: &[(&str, usize)]) -> anyhow::Result<Vec<Profile>> {
	let texts = runs.iter().flat_map(|(text, count)| std::iter::repeat_n(text, *count));
	texts.map(|text| Ok(text.parse()?)).collect()
}

/// Five validators and equal losses.
fn first_example(flags: &ParameterFlags) -> anyhow::Result<Vec<Example>> {
	let base =
		Parameters { loss_accept: Decimal::ONE, loss_reject: Decimal::ONE, ..Default::default() };
	let (optimal, fixed) =
		(flags.over(base)?, flags.over(Parameters { quota: TWO_THIRDS, ..base })?);
	let profiles = committee(&[("0.9", 2), ("0.6", 3)])?;
	let best = Game::new(&optimal, &profiles);
	let share = |member: usize| best.weights()[member] / float(best.total);
	let thirds = [3, 3, 1, 1, 1].map(|weight| VoteWeight::ONE.times(weight));
	let approval = |game: Game| game.exact().approval;
	let examples = [
		("equal weights, 2/3: approval", 0.56, approval(Game::new(&fixed.unweighted(), &profiles))),
		("optimal weights and quota: approval", 0.927, best.exact().approval),
		("optimal weights, 2/3: approval", 0.81, approval(Game::new(&fixed, &profiles))),
		(
			"weights 3,3,1,1,1, 2/3: approval",
			0.85,
			approval(Game::with_weights(&fixed, &profiles, &thirds)),
		),
		("normalized weight of 0.9", 0.392, share(0)),
		("normalized weight of 0.6", 0.072, share(2)),
	];
	Ok(examples.map(|(name, paper, ours)| (format!("five validators, {name}"), paper, ours)).into())
}

/// The same validator in three committees of ten.
fn second_example(flags: &ParameterFlags) -> anyhow::Result<Vec<Example>> {
	let rules = flags.rules()?;
	let committees = [
		(committee(&[("0.99", 1), ("0.7", 9)])?, 0.604, &[0.376][..]),
		(committee(&[("0.99", 1), ("0.95", 9)])?, 0.54, &[0.148]),
		(committee(&[("0.99", 2), ("0.95", 1), ("0.7", 7)])?, 0.57, &[0.254, 0.254, 0.163]),
	];
	let mut examples = Vec::new();
	for (number, (profiles, quota, shares)) in (1..).zip(committees) {
		let game = Game::new(&rules, &profiles);
		let ours = rules.quota(game.total).map_or(f64::NAN, float);
		examples.push((format!("committee {number}, quota"), quota, ours));
		for (member, (share, weight)) in (1..).zip(shares.iter().zip(game.weights())) {
			let name = format!("committee {number}, normalized weight of validator {member}");
			examples.push((name, *share, weight / float(game.total)));
		}
	}
	Ok(examples)
}

fn draw_figures(
	flags: &ParameterFlags,
	mut save: impl FnMut(&str, Chart) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
	let profiles =
		(500..1000).filter_map(|milli| Profile::new(Decimal::from_parts(milli * 10i128.pow(15))));
	let curve: Vec<_> = profiles.map(|profile| (float(profile), float(profile.weight()))).collect();
	// The logit is odd about 1/2.
	let mirrored = curve.iter().rev().map(|(p, weight)| (1.0 - p, -weight));
	let lines = vec![
		Line::reference("ln(p / (1 - p)); weighs 0 on chain").with(mirrored),
		Line::new("the weight").with(curve),
	];
	let title = "The optimal weight of a vote";
	save(
		"weight",
		Chart { title, x_label: "profile", y_label: "weight", y_range: -7.0..7.0, lines },
	)?;

	let (epsilon, profile) = ("1e-15".parse()?, "0.9".parse()?);
	let with_delta = |delta: &str| {
		let rules = flags.over(Parameters {
			delta: delta.parse()?,
			epsilon,
			quota: TWO_THIRDS,
			..Default::default()
		})?;
		anyhow::Ok((format!("δ = {}", short(rules.parameters().delta)), rules))
	};
	for silent in [40, 50, 60] {
		let outage = Outage { voting: 100 - silent, silent, profile, policy: Policy::PAPER };
		let [(mild_label, mild), (label, rules)] = [with_delta("1e-3")?, with_delta("2e-3")?];
		let lines = vec![
			outage.share_line(&mild, 150, mild_label),
			outage.share_line(&rules, 150, label),
			outage.quota_line(&rules, 150, "quota"),
		];
		let (title, y_label) = (
			&format!("Recovery with {silent}% of validators offline"),
			"approving share of the weight",
		);
		save(
			&format!("recovery-{silent}"),
			Chart { title, x_label: "round", y_label, y_range: 0.3..1.0, lines },
		)?;
	}

	let faulty: fn(u32) -> Vote = |round| match round % 10 {
		4 => Vote::Absent,
		9 => Vote::Conflict,
		_ => Vote::Approve,
	};
	let mended: fn(u32) -> Vote =
		|round| if round % 12 == 11 { Vote::Absent } else { Vote::Approve };
	for (name, title, deltas, start, rounds, vote) in [
		(
			"profile-decline",
			"80% correct, 10% absent, 10% for invalid blocks",
			["1e-2", "2e-2"],
			profile,
			150,
			faulty,
		),
		(
			"profile-recovery",
			"Correct again, but for a rare absence",
			["1e-3", "2e-2"],
			Profile::HALF,
			800,
			mended,
		),
	] {
		let mut lines = Vec::new();
		for delta in deltas {
			let (label, rules) = with_delta(delta)?;
			let mut chain = Simulation::with_policy(rules, Policy::PAPER).floored();
			let id = chain.join(start);
			lines.push(Line::new(label).with((0..=rounds).map(|round| {
				let before = float(chain.profile(id));
				chain.round(&[(id, vote(round))]);
				(round.into(), before)
			})));
		}
		save(
			name,
			Chart { title, x_label: "round", y_label: "profile", y_range: 0.4..1.0, lines },
		)?;
	}
	Ok(())
}
