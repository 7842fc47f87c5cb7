//! The Prometheus metrics. The files in `monitoring` refer to them by name.

use super::{keys::Findings, snapshot::Snapshot};
use crate::display::{approving_share, to_float, turnout};
use pallet_weighted_voting::rules::{Rejection, Vote};
use pallet_weighted_voting_rpc::{Round, Standing};
use std::time::{Duration, UNIX_EPOCH};
use substrate_prometheus_endpoint::{
	register, CounterVec, Gauge, GaugeVec, Opts, PrometheusError, Registry, F64, U64,
};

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
	finality_lag: Gauge<F64>,
	margin: Gauge<F64>,
	rejected: GaugeVec<F64>,
	paused: Gauge<F64>,
	recoveries: Gauge<F64>,
	missing_voters: Gauge<F64>,
	key_missing: GaugeVec<F64>,
	grandpa_keys: Gauge<F64>,
	moved_at: GaugeVec<F64>,
	/// The best, committed and finalized heights that `moved_at` is of.
	heights: [Option<u32>; 3],
	/// The latest round in the counters.
	counted: Option<u32>,
}

impl Metrics {
	pub fn register(registry: &Registry, slot: Duration) -> Result<Self, PrometheusError> {
		let opts = |name, help| Opts::new(format!("substrate_weighted_voting_{name}"), help);
		let gauge = |name, help| register(Gauge::with_opts(opts(name, help))?, registry);
		let labelled =
			|name, label, help| register(GaugeVec::new(opts(name, help), &[label])?, registry);
		let own_gauge = |name, help| labelled(name, "account", help);
		let counter =
			|name, help| register(CounterVec::new(opts(name, help), &["account"])?, registry);
		gauge("slot_seconds", "The length of a slot")?.set(slot.as_secs_f64());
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
			finality_lag: gauge("finality_lag_blocks", "Best block less the latest finalized")?,
			margin: gauge(
				"quota_margin",
				"How far the latest round was above the quota and the turnout",
			)?,
			rejected: labelled(
				"round_rejected",
				"reason",
				"1 if the latest round failed for this",
			)?,
			paused: gauge("paused", "1 if governance has paused the weighted vote")?,
			recoveries: gauge("recoveries", "Forced changes of GRANDPA's voters since genesis")?,
			missing_voters: gauge(
				"handover_missing_voters",
				"The most old voters that a handover's justification waits for",
			)?,
			key_missing: labelled("key_missing", "key_type", "1 if this session key cannot sign")?,
			grandpa_keys: gauge("grandpa_keys", "Validators whose GRANDPA key this node holds")?,
			moved_at: labelled("moved_timestamp_seconds", "height", "When it last changed")?,
			heights: [None; 3],
			counted: None,
		})
	}

	pub fn show_keys(&self, findings: &Findings) {
		self.grandpa_keys.set(findings.grandpa_keys.into());
		for (kind, is_missing) in &findings.missing {
			let name = String::from_utf8_lossy(&kind.0);
			self.key_missing.with_label_values(&[&name]).set(u8::from(*is_missing).into());
		}
	}

	pub fn update(&mut self, snapshot: &Snapshot, own: &[String]) {
		for profile in snapshot.profiles.iter().filter(|profile| own.contains(&profile.account)) {
			let label = [profile.account.as_str()];
			self.profile.with_label_values(&label).set(to_float(profile.profile));
			self.weight.with_label_values(&label).set(to_float(profile.weight));
			let standing = snapshot.standings.get(&profile.account).map(|it| it.standing);
			self.standing.with_label_values(&label).set(standing.map_or(f64::NAN, to_float));
			// One that sits on no committee keeps its last streak, but is missing nothing.
			let sits = profile.in_session && !snapshot.has_stepped_out(profile);
			self.streak.with_label_values(&label).set(if sits {
				profile.streak.into()
			} else {
				0.0
			});
			let is_suspended = profile.status == Standing::Suspended;
			self.suspended.with_label_values(&label).set(u8::from(is_suspended).into());
			// A counter must exist at 0 for an alert to see its first step.
			self.missed.with_label_values(&label);
			self.conflicting.with_label_values(&label);
		}

		let latest = snapshot.rounds.back();
		let counted = self.counted.get_or_insert(latest.map_or(0, |round| round.round));
		for round in snapshot.rounds.iter().filter(|round| round.round > *counted) {
			for member in round.votes.iter().filter(|member| own.contains(&member.account)) {
				match member.vote {
					Vote::Approve => {}
					Vote::Absent => self.missed.with_label_values(&[&member.account]).inc(),
					Vote::Conflict => self.conflicting.with_label_values(&[&member.account]).inc(),
				}
			}
		}
		*counted = latest.map_or(0, |round| round.round).max(*counted);

		let (best, committed, finalized) =
			(snapshot.best, snapshot.committed, snapshot.finality.finalized);
		let heights = [("best", best), ("committed", committed), ("finalized", finalized)];
		for ((label, height), before) in heights.into_iter().zip(&mut self.heights) {
			if before.replace(height) != Some(height) {
				// A clock that is set before 1970 shows as 0, which raises the alert.
				let now = UNIX_EPOCH.elapsed().unwrap_or_default();
				self.moved_at.with_label_values(&[label]).set(now.as_secs_f64());
			}
		}
		self.round_interval.set(snapshot.policy.round_interval.into());
		self.confirmation_lag.set(best.saturating_sub(snapshot.confirmed).into());
		self.commit_lag.set(best.saturating_sub(committed).into());
		self.finality_lag.set(best.saturating_sub(finalized).into());
		self.recoveries.set(snapshot.forced_changes.into());
		let missing = snapshot.finality.unjustified.iter().map(|(_, missing)| *missing).max();
		self.missing_voters.set(missing.unwrap_or(0).into());
		self.paused.set(u8::from(snapshot.is_paused).into());
		self.margin.set(latest.and_then(|round| margin(round, snapshot)).unwrap_or(f64::NAN));
		for reason in Rejection::ALL {
			let is_it = latest.is_some_and(|round| round.rejection == Some(*reason));
			self.rejected.with_label_values(&[reason.as_str()]).set(u8::from(is_it).into());
		}
	}
}

/// The approving share of the weight less the quota or, if that is less, of the heads less the turnout.
fn margin(round: &Round, snapshot: &Snapshot) -> Option<f64> {
	let by_weight = approving_share(round)? - to_float(round.quota?);
	let by_heads = snapshot.policy.min_turnout.map(|least| {
		turnout(round, snapshot.turnout_base)
			- f64::from(least.numerator) / f64::from(least.denominator)
	});
	Some(by_heads.map_or(by_weight, |by_heads| by_heads.min(by_weight)))
}
