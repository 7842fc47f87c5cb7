//! `tune`: searches for parameters that recover soon enough and resist takeover long enough.

use super::recover::MAX_ROUNDS;
use crate::{
	flags::ParameterFlags,
	outage::Threats,
	report::{float, progress, row, short, table, Report},
};
use serde_json::json;
use weighted_voting_rules::{Decimal, Parameters, Policy, Profile, Quota, Ratio, Rules};

const MAX_WANTED: i64 = 1_000_000;

#[derive(clap::Args)]
pub struct Args {
	/// The most rounds that the outage may have rejected.
	#[arg(long, value_parser = clap::value_parser!(u32).range(..=MAX_WANTED))]
	recover_within: u32,
	/// The fewest rounds that must be rejected before the attacker commits alone.
	#[arg(long, value_parser = clap::value_parser!(u32).range(1..=MAX_WANTED))]
	resist_for: u32,
	#[command(flatten)]
	threats: Threats,
}

/// Each of `mantissas` × 10ᵉ for each e of `exponents`, rising.
fn grid(mantissas: &[i128], exponents: std::ops::RangeInclusive<i32>) -> Vec<Decimal> {
	let scale = |exponent| 10i128.pow((18 + exponent) as u32);
	exponents
		.flat_map(|e| mantissas.iter().map(move |m| Decimal::from_parts(m * scale(e))))
		.collect()
}

impl Args {
	pub fn run(self, given: &Rules, flags: &ParameterFlags) -> anyhow::Result<Report> {
		let start = self.threats.profile.profile(given)?;
		let (outage, takeover) = (self.threats.outage(start), self.threats.takeover(start));
		if takeover.voting >= outage.voting && self.resist_for > self.recover_within {
			return Ok(nothing(
				"No parameters exist: the attacker has as many validators as stay online in the outage, and \
				 a chain cannot tell the two apart.",
			));
		}
		let policy = self.threats.flags.policy();
		if !policy.has_turnout(outage.voting, outage.voting + outage.silent) {
			return Ok(nothing(
				"No parameters exist: too few validators stay online in the outage for --min-turnout. \
				 Lower it, or give `none` for the paper's rule alone.",
			));
		}
		let Some((rules, start)) = self.search(given, flags.quota.is_some()) else {
			return Ok(nothing(
				"No parameters exist in the range searched: delta from 1e-6 to 0.5, epsilon from 1e-15 to 0.1, \
				 and lossReject from 1e-6 to lossAccept. Allow a slower recovery or a quicker takeover, or \
				 give a --min-turnout that the attacker cannot reach.",
			));
		};

		let [recovery, resistance] = [self.threats.outage(start), self.threats.takeover(start)]
			.map(|side| side.rejected_rounds(&rules, MAX_ROUNDS));
		let found = rules.parameters();
		let mut patch = json!({ "weightedVoting": { "parameters": {
			"alpha": short(found.alpha),
			"lossAccept": short(found.loss_accept),
			"lossReject": short(found.loss_reject),
			"delta": short(found.delta),
			"epsilon": short(found.epsilon),
			"quota": found.quota,
			"gracePeriod": found.grace_period,
			"minWeight": short(found.min_weight),
		}}});
		// Without the flag, the chain spec keeps the minimum that it has.
		if let Some(least) = flags.min_validators {
			patch["weightedVoting"]["parameters"]["minValidators"] = json!(least);
		}
		if policy != Policy::default() {
			let turnout = policy.min_turnout.map(|ratio| ratio.to_string());
			patch["votingPolicy"] = json!({ "scheme": policy.scheme, "minTurnout": turnout });
		}
		let times = table([
			row!["", "tuned", "a majority of heads"],
			row![
				format!("rounds rejected with {} offline", outage.silent),
				outage.describe(recovery, MAX_ROUNDS),
				outage.describe_heads()
			],
			row![
				format!("rounds rejected before {} take over", takeover.voting),
				takeover.describe(resistance, MAX_ROUNDS),
				takeover.describe_heads()
			],
		]);
		Ok(Report {
			text: format!("{times}\n\nMerge this into genesis.runtimeGenesis.patch of a chain spec:\n\n{patch:#}"),
			json: json!({ "found": true, "rejectedRounds": recovery, "takeoverRounds": resistance, "patch": patch }),
		})
	}

	/// The rules that work with δ and ε closest to the given ones, and the starting profile.
	fn search(&self, given: &Rules, quota_is_given: bool) -> Option<(Rules, Profile)> {
		let base = *given.parameters();
		let mut quotas = vec![base.quota];
		quotas.extend((!quota_is_given).then_some(Quota::OptimalAtLeast(Ratio::TWO_THIRDS)));
		let mut candidates = vec![base];
		for quota in quotas {
			for delta in grid(&[1, 2, 5], -6..=-1) {
				let epsilons = grid(&[1], -15..=-1).into_iter();
				candidates.extend(epsilons.map(|epsilon| Parameters {
					quota,
					delta,
					epsilon,
					..base
				}));
			}
		}
		let distance = |other: &Parameters| {
			let decades = |a: Decimal, b: Decimal| (float(a) / float(b)).log10().abs();
			decades(other.delta, base.delta) + decades(other.epsilon, base.epsilon) / 2.0
		};
		candidates.sort_by(|a, b| distance(a).total_cmp(&distance(b)));

		let mut losses = grid(&Vec::from_iter(10..100), -7..=5);
		losses.retain(|loss| *loss <= base.loss_accept);
		let bar = progress(candidates.len() as u64);
		bar.wrap_iter(candidates.into_iter())
			.find_map(|parameters| self.fit_loss(parameters, &losses))
	}

	/// Both times shrink as ℓr grows, so the least ℓr that recovers in time resists the longest.
	fn fit_loss(&self, parameters: Parameters, losses: &[Decimal]) -> Option<(Rules, Profile)> {
		let recovering = |loss_reject| {
			let rules = Rules::new(Parameters { loss_reject, ..parameters }).ok()?;
			let start = self.threats.profile.profile(&rules).ok()?;
			self.threats.outage(start).rejected_rounds(&rules, self.recover_within)?;
			Some((rules, start))
		};
		let resists = |(rules, start): &(Rules, Profile)| {
			self.threats.takeover(*start).rejected_rounds(rules, self.resist_for - 1).is_none()
		};
		recovering(parameters.loss_reject).filter(resists).or_else(|| {
			let least = losses.get(losses.partition_point(|loss| recovering(*loss).is_none()))?;
			recovering(*least).filter(resists)
		})
	}
}

fn nothing(reason: &str) -> Report {
	Report { json: json!({ "found": false, "reason": reason, "patch": null }), text: reason.into() }
}
