//! `recover`: both sides of the trade, beside Ethereum's inactivity leak.

use crate::{
	outage::Threats,
	plot::Chart,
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
	#[arg(long, value_name = "FILE.svg")]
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
			let rounds = rejected[0].map_or(10_000, |rounds| (2 * rounds).max(100));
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
					outage.share_line(rules, rounds, "those still online"),
					takeover.share_line(
						rules,
						rounds,
						format!("{} who censor the rest", takeover.voting),
					),
					outage.quota_line(rules, rounds),
				],
			}
			.save(path)?;
		}

		let describe = |name: String, side: usize| {
			let (epochs, lost) = leaks[side]
				.map_or(("never".into(), "all".into()), |(epochs, lost)| {
					(epochs.to_string(), format!("{:.1}%", 100.0 * lost))
				});
			row![name, sides[side].describe(rejected[side], MAX_ROUNDS), "none", epochs, lost]
		};
		let leak_json = |side: usize| {
			leaks[side].map(|(rounds, lost)| json!({"rounds": rounds, "stakeLost": lost}))
		};
		Ok(Report {
			text: table([
				row![
					"",
					"rounds rejected",
					"stake lost",
					"Ethereum's leak: epochs",
					"absent stake lost"
				],
				describe(format!("recovery, {} offline", outage.silent), 0),
				describe(format!("takeover by {}", takeover.voting), 1),
			]),
			json: json!({
				"offlineValidators": outage.silent,
				"rejectedRounds": rejected[0],
				"inactivityLeak": leak_json(0),
				"attackingValidators": takeover.voting,
				"takeoverRounds": rejected[1],
				"inactivityLeakTakeover": leak_json(1),
			}),
		})
	}
}
