//! `judge`: whether weights decide claims better than heads.

use crate::{
	crowds::CROWDS,
	flags::share,
	input::{Answers, Claim},
	report::{approving_share, float, output, row, table, Report},
	trial::{hold, Errors, Outcome, RULES},
};
use anyhow::Context;
use serde_json::{json, Value};
use std::path::{Path, PathBuf};
use weighted_voting_rules::{
	claims::{Court, Scheme},
	Rules,
};

const TITLES: &str = "claim,truth,weighted,majority,two_thirds,approving_share,quota,audited";

#[derive(clap::Args)]
pub struct Args {
	#[command(flatten)]
	input: Answers,
	/// The share of the truths that the rules are told, each after its verdict.
	#[arg(long, value_name = "SHARE", default_value_t = 1.0, value_parser = share, allow_hyphen_values = true)]
	audit: f64,
	/// The seed that chooses them, and of the scenarios.
	#[arg(long, default_value_t = 0)]
	seed: u64,
	/// How a truth moves a judge's profile: `mean` or `multiplicative`.
	#[arg(long, default_value = "mean", value_parser = scheme)]
	scheme: Scheme,
	/// Write each claim's outcome to this CSV.
	#[arg(long, value_name = "FILE", requires = "file", value_parser = |text: &str| output(text, &[TITLES], "a table of outcomes"))]
	outcomes: Option<PathBuf>,
}

fn scheme(text: &str) -> serde_json::Result<Scheme> {
	serde_json::from_value(text.into())
}

impl Args {
	pub fn run(self, rules: &Rules) -> anyhow::Result<Report> {
		let hear = |claims: &[Claim]| {
			hold(Court { rules: *rules, scheme: self.scheme }, claims, self.audit, self.seed)
		};
		let Some(path) = &self.input.file else {
			let all = CROWDS.each_ref().map(|it| (it, Errors::of(&hear(&it.claims(self.seed)))));
			let heading = [
				row![format!("errors in {} claims", all[0].1.claims)],
				RULES.map(|it| it.1.into()).into(),
			]
			.concat();
			let rows = all.iter().map(|(crowd, errors)| {
				[
					row![format!("{}: {}", crowd.name, crowd.summary)],
					errors.by_rule.map(|[a, b]| (a + b).to_string()).into(),
				]
				.concat()
			});
			let json = all.iter().map(|(crowd, errors)| (crowd.name, describe(errors))).collect();
			return Ok(Report { json, text: table([heading].into_iter().chain(rows)) });
		};
		let claims = self.input.read(path)?;
		let outcomes = hear(&claims);
		if let Some(path) = &self.outcomes {
			save(path, rules, &claims, &outcomes)
				.with_context(|| format!("cannot write {}", path.display()))?;
		}
		let errors = Errors::of(&outcomes);
		let Errors { claims: known, undecided, paired: [won, lost], .. } = errors;
		let (unknown, [least, most]) =
			(claims.len() - known as usize, errors.gain().map(|it| 100.0 * it));
		let rows =
			RULES.iter().zip(errors.by_rule).map(|((_, rule), [a, b])| row![rule, a, b, a + b]);
		let mut json = describe(&errors);
		json["withoutTruth"] = unknown.into();
		let text = format!(
			"{}\n\nOf {known} claims, the weights left {undecided} undecided, which counts as rejected. {unknown} more have no truth.\n\
			Only the weights were right on {won}, and only a majority on {lost}.\n\
			So weights save {least:.1} to {most:.1} errors in 100 claims, with 95% confidence.",
			table([row!["", "false accepted", "true rejected", "errors"]].into_iter().chain(rows)),
		);
		Ok(Report { json, text })
	}
}

fn describe(errors: &Errors) -> Value {
	let Errors { claims, undecided, by_rule, paired: [won, lost] } = errors;
	let mut json = json!({
		"claims": claims,
		"undecided": undecided,
		"onlyWeightedRight": won,
		"onlyMajorityRight": lost,
		"gain": errors.gain(),
	});
	for ((rule, _), [accepted, rejected]) in RULES.iter().zip(by_rule) {
		json[rule] = json!({"falseAccepted": accepted, "trueRejected": rejected});
	}
	json
}

fn save(path: &Path, rules: &Rules, claims: &[Claim], outcomes: &[Outcome]) -> anyhow::Result<()> {
	let mut file = csv::Writer::from_path(path)?;
	file.write_record(TITLES.split(','))?;
	for (Claim { name, .. }, Outcome { verdict, tally, accepts, truth, is_audited }) in
		claims.iter().zip(outcomes)
	{
		// A spreadsheet would run it.
		let name = if name.starts_with(['=', '+', '-', '@']) { &format!("'{name}") } else { name };
		let [_, majority, two_thirds] = accepts.map(|it| if it { "accepted" } else { "rejected" });
		let quota = rules.quota(tally.total()).map(float);
		file.serialize((
			name,
			truth,
			verdict.as_str(),
			majority,
			two_thirds,
			approving_share(tally),
			quota,
			is_audited,
		))?;
	}
	Ok(file.flush()?)
}
