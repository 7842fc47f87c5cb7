//! The metrics of the weighted vote.

use super::maker::{forget, Made, Maker};
use crate::display::{approving_share, to_float, turnout};
use crate::monitor::rounds::Rounds;
use pallet_weighted_voting::rules::{Rejection, Vote};
use pallet_weighted_voting::Status;
use pallet_weighted_voting_rpc::Round;
use substrate_prometheus_endpoint::{CounterVec, Gauge, GaugeVec, F64, U64};

pub struct Metrics {
	profile: GaugeVec<F64>,
	weight: GaugeVec<F64>,
	standing: GaugeVec<F64>,
	streak: GaugeVec<F64>,
	suspended: GaugeVec<F64>,
	missed: CounterVec<U64>,
	conflicting: CounterVec<U64>,
	round_interval: Gauge<F64>,
	confirmation_lag: Gauge<F64>,
	commit_lag: Gauge<F64>,
	margin: Gauge<F64>,
	rejected: GaugeVec<F64>,
	paused: Gauge<F64>,
	/// The latest round in the counters.
	counted: Option<u32>,
}

impl Metrics {
	pub fn register(make: &Maker) -> Made<Self> {
		let (gauge, counter) =
			(|name, help| make.gauge(name, help), |name, help| make.counter(name, help));
		let own_gauge = |name, help| make.labelled(name, "account", help);
		Ok(Self {
			profile: own_gauge("profile", "This validator's profile")?,
			weight: own_gauge("weight", "The weight of this validator's vote")?,
			standing: own_gauge("standing", "Below 1/2, this validator is suspended")?,
			streak: own_gauge("streak_rounds", "Rounds approved in a row, or if negative missed")?,
			suspended: own_gauge("suspended", "1 if this validator is suspended")?,
			missed: counter("missed_votes_total", "Rounds in which this validator was absent")?,
			conflicting: counter("conflicting_votes_total", "Rounds in which its vote conflicted")?,
			round_interval: gauge("round_interval_blocks", "Blocks from one round to the next")?,
			confirmation_lag: gauge(
				"confirmation_lag_blocks",
				"Best block less the latest confirmed",
			)?,
			commit_lag: gauge("commit_lag_blocks", "Best block less the latest committed")?,
			margin: gauge(
				"quota_margin",
				"How far the latest round was above the quota and the turnout",
			)?,
			rejected: make.labelled(
				"round_rejected",
				"reason",
				"1 if the latest round failed for this",
			)?,
			paused: gauge("paused", "1 if governance has paused the weighted vote")?,
			counted: None,
		})
	}

	pub fn forget(&self, account: &str) {
		forget(
			account,
			&[&self.profile, &self.weight, &self.standing, &self.streak, &self.suspended],
		);
	}

	pub fn update(&mut self, best: u32, voting: &Rounds, own: &[String]) {
		for profile in voting.profiles.iter().filter(|profile| own.contains(&profile.account)) {
			let label = [profile.account.as_str()];
			self.profile.with_label_values(&label).set(to_float(profile.profile));
			self.weight.with_label_values(&label).set(to_float(profile.weight));
			let standing = voting.standings.get(&profile.account).map(|it| it.standing);
			self.standing.with_label_values(&label).set(standing.map_or(f64::NAN, to_float));
			// One that sits on no committee keeps its last streak, but is missing nothing.
			let sits = profile.in_session && !voting.has_stepped_out(profile);
			self.streak.with_label_values(&label).set(if sits {
				profile.streak.into()
			} else {
				0.0
			});
			let is_suspended = profile.status == Status::Suspended;
			self.suspended.with_label_values(&label).set(u8::from(is_suspended).into());
			// A counter must exist at 0 for an alert to see its first step.
			self.missed.with_label_values(&label);
			self.conflicting.with_label_values(&label);
		}

		let latest = voting.kept.back();
		let counted = self.counted.get_or_insert(latest.map_or(0, |round| round.round));
		for round in voting.kept.iter().filter(|round| round.round > *counted) {
			for member in round.votes.iter().filter(|member| own.contains(&member.account)) {
				match member.vote {
					Vote::Approve => {}
					Vote::Absent => self.missed.with_label_values(&[&member.account]).inc(),
					Vote::Conflict => self.conflicting.with_label_values(&[&member.account]).inc(),
				}
			}
		}
		*counted = latest.map_or(0, |round| round.round).max(*counted);

		self.round_interval.set(voting.policy.round_interval.into());
		self.confirmation_lag.set(best.saturating_sub(voting.confirmed).into());
		self.commit_lag.set(best.saturating_sub(voting.committed).into());
		self.paused.set(u8::from(voting.is_paused).into());
		self.margin.set(latest.and_then(|round| margin(round, voting)).unwrap_or(f64::NAN));
		for reason in Rejection::ALL {
			let is_it = latest.is_some_and(|round| round.rejection == Some(*reason));
			self.rejected.with_label_values(&[reason.as_str()]).set(u8::from(is_it).into());
		}
	}
}

/// The approving share of the weight less the quota or, if that is less, of the heads less the turnout.
fn margin(round: &Round, voting: &Rounds) -> Option<f64> {
	let by_weight = approving_share(round)? - to_float(round.quota?);
	let by_heads = voting.policy.min_turnout.map(|least| {
		turnout(round, voting.turnout_base)
			- f64::from(least.numerator) / f64::from(least.denominator)
	});
	Some(by_heads.map_or(by_weight, |by_heads| by_heads.min(by_weight)))
}
