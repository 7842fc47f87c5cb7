//! `recover`: both sides of the trade, beside Ethereum's inactivity leak.

use crate::{
	outage::{Outage, Threats},
	plot::{self, Chart},
	report::{row, table, Report},
};
use serde_json::json;
use std::path::PathBuf;
use weighted_voting_rules::Rules;

/// Over a year of 2 s blocks.
pub const MAX_ROUNDS: u32 = 20_000_000;

#[derive(clap::Args)]
pub struct Args {
	#[command(flatten)]
	threats: Threats,
	/// Draw the approving share over time.
	#[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
	plot: Option<PathBuf>,
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let profile = self.threats.profile.profile(rules)?;
		let sides = [self.threats.outage(profile), self.threats.takeover(profile)];
		let [outage, takeover] = sides;
		let rejected = sides.map(|side| side.rejected_rounds(rules, MAX_ROUNDS));
		let leaks = sides.map(|side| side.inactivity_leak());

		if let Some(path) = &self.plot {
			// Far enough to show each side's first commit.
			let last = rejected.into_iter().flatten().max();
			let rounds = last.map_or(10_000, |last| (last + last / 4).max(100));
			let share = |side: Outage, label: String| {
				let caveat = if side.has_turnout() { "" } else { ": rejected, too low a turnout" };
				side.share_line(rules, rounds, label + caveat)
			};
			Chart {
				title: &format!(
					"{} of {} validators offline",
					outage.silent,
					outage.silent + outage.voting
				),
				x_label: "round",
				y_label: "approving share of the weight",
				y_range: 0.0..1.0,
				lines: vec![
					share(outage, "those still online".into()),
					outage.quota_line(rules, rounds, "their quota"),
					share(takeover, format!("{} who censor the rest", takeover.voting)),
					takeover.quota_line(rules, rounds, "the censors' quota"),
				],
			}
			.save(path)?;
		}

		let describe = |name: String, side: usize| {
			let (epochs, lost) = leaks[side]
				.map_or(("never".into(), "all".into()), |(epochs, lost)| {
					(epochs.to_string(), format!("{:.1}%", 100.0 * lost))
				});
			let ours = sides[side].describe(rejected[side], MAX_ROUNDS);
			row![name, ours, sides[side].describe_heads(), epochs, lost]
		};
		let leak_json = |side: usize| {
			leaks[side].map(|(rounds, lost)| json!({"rounds": rounds, "stakeLost": lost}))
		};
		Ok(Report {
			text: table([
				row![
					"",
					"rounds rejected",
					"by a majority of heads",
					"Ethereum's leak: epochs",
					"stake it burns"
				],
				describe(format!("recovery, {} offline", outage.silent), 0),
				describe(format!("takeover by {}", takeover.voting), 1),
			]),
			json: json!({
				"offlineValidators": outage.silent,
				"rejectedRounds": rejected[0],
				"majorityRejectedRounds": outage.rejected_by_heads(),
				"inactivityLeak": leak_json(0),
				"attackingValidators": takeover.voting,
				"takeoverRounds": rejected[1],
				"majorityTakeoverRounds": takeover.rejected_by_heads(),
				"inactivityLeakTakeover": leak_json(1),
			}),
		})
	}
}
