//! The Prometheus metrics. The files in `monitoring` refer to them by name. Those of a pallet appear once
//! the chain is seen to have it.

mod claims;
mod maker;
mod voting;

use super::{keys::Findings, snapshot::Snapshot};
use maker::{Made, Maker};
use std::time::{Duration, UNIX_EPOCH};
use substrate_prometheus_endpoint::{Gauge, GaugeVec, Registry, F64};

pub struct Metrics {
	make: Maker,
	finality_lag: Gauge<F64>,
	key_missing: GaugeVec<F64>,
	grandpa_keys: Gauge<F64>,
	moved_at: GaugeVec<F64>,
	/// The best, committed and finalized heights that `moved_at` is of.
	heights: [Option<u32>; 3],
	voting: Option<voting::Metrics>,
	claims: Option<claims::Metrics>,
	/// The forced changes, the time of the last, and the voters that a handover waits for.
	recovery: Option<[Gauge<F64>; 3]>,
	/// The accounts that have gauges.
	own: Vec<String>,
}

impl Metrics {
	pub fn register(registry: &Registry, slot: Duration) -> Made<Self> {
		let make = Maker(registry.clone());
		make.gauge("slot_seconds", "The length of a slot")?.set(slot.as_secs_f64());
		Ok(Self {
			finality_lag: make
				.gauge("finality_lag_blocks", "Best block less the latest finalized")?,
			key_missing: make.labelled(
				"key_missing",
				"key_type",
				"1 if this session key cannot sign",
			)?,
			grandpa_keys: make
				.gauge("grandpa_keys", "Validators whose GRANDPA key this node holds")?,
			moved_at: make.labelled("moved_timestamp_seconds", "height", "When it last changed")?,
			heights: [None; 3],
			voting: None,
			claims: None,
			recovery: None,
			own: Vec::new(),
			make,
		})
	}

	pub fn show_keys(&self, findings: &Findings) {
		self.grandpa_keys.set(findings.grandpa_keys.into());
		for (kind, is_missing) in &findings.missing {
			let name = String::from_utf8_lossy(&kind.0);
			self.key_missing.with_label_values(&[&name]).set(u8::from(*is_missing).into());
		}
	}

	pub fn update(&mut self, snapshot: &Snapshot, own: &[String]) -> Made<()> {
		let (Snapshot { best, finalized, voting, recovery, .. }, make) = (snapshot, &self.make);
		for gone in
			std::mem::replace(&mut self.own, own.into()).iter().filter(|it| !own.contains(it))
		{
			self.voting.iter().for_each(|it| it.forget(gone));
			self.claims.iter().for_each(|it| it.forget(gone));
		}
		if voting.is_some() && self.voting.is_none() {
			self.voting = Some(voting::Metrics::register(make)?);
		}
		if let Some(claims) = &snapshot.claims {
			let metrics = self.claims.take().map_or_else(|| claims::Metrics::register(make), Ok)?;
			self.claims.insert(metrics).update(claims, own);
		}
		if recovery.is_some() && self.recovery.is_none() {
			self.recovery = Some([
				make.gauge("recoveries", "Forced changes of GRANDPA's voters since genesis")?,
				make.gauge("recovery_timestamp_seconds", "About when the last was made, or 0")?,
				make.gauge(
					"handover_missing_voters",
					"The most old voters that a handover waits for",
				)?,
			]);
		}
		if let Some((metrics, voting)) = self.voting.as_mut().zip(voting.as_ref()) {
			metrics.update(*best, voting, own);
		}
		if let Some(([forced, forced_at, missing], status)) =
			self.recovery.as_ref().zip(recovery.as_ref())
		{
			forced.set(status.forced_changes.into());
			// By the chain's clock, so that a node which syncs an old one does not take it for news.
			let age =
				|block: u32| f64::from(best.saturating_sub(block)) * snapshot.slot.as_secs_f64();
			let last = status.last_forced.zip(snapshot.timestamp);
			forced_at.set(last.map_or(0.0, |(it, now)| now as f64 / 1e3 - age(it.enacted_at)));
			missing.set(status.unjustified.iter().map(|it| it.missing).max().unwrap_or(0).into());
		}

		self.finality_lag.set(best.saturating_sub(*finalized).into());
		let committed = voting.as_ref().map(|it| it.committed);
		let heights =
			[("best", Some(*best)), ("committed", committed), ("finalized", Some(*finalized))];
		for ((label, height), before) in heights.into_iter().zip(&mut self.heights) {
			if std::mem::replace(before, height) != height {
				// A clock that is set before 1970 shows as 0, which raises the alert.
				let now = UNIX_EPOCH.elapsed().unwrap_or_default();
				self.moved_at.with_label_values(&[label]).set(now.as_secs_f64());
			}
		}
		Ok(())
	}
}

#[test]
fn an_account_whose_key_has_moved_leaves_no_gauge_behind() {
	let registry = Registry::new();
	let (mut metrics, mut snapshot) =
		(Metrics::register(&registry, Duration::ZERO).unwrap(), Snapshot::default());
	let profile = serde_json::json!({
		"account": "eve", "profile": "0.4", "weight": "0", "status": "suspended", "seat": 0, "streak": 0, "inSession": false,
	});
	snapshot.voting.get_or_insert_default().profiles.push(serde_json::from_value(profile).unwrap());
	let mut is_shown = |own: &[String]| {
		metrics.update(&snapshot, own).unwrap();
		registry.gather().iter().any(|it| it.get_name().ends_with("_suspended"))
	};
	assert!(is_shown(&["eve".into()]) && !is_shown(&[]));
}
