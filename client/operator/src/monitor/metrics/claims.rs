//! The metrics of claims.

use super::maker::{forget, Made, Maker};
use crate::{display::to_float, monitor::claims::Claims};
use pallet_weighted_claims::rules::claims::Answer;
use substrate_prometheus_endpoint::{Gauge, GaugeVec, F64};

pub struct Metrics {
	open: Gauge<F64>,
	fewest: Gauge<F64>,
	profile: GaugeVec<F64>,
	silent: GaugeVec<F64>,
}

impl Metrics {
	pub fn register(make: &Maker) -> Made<Self> {
		Ok(Self {
			open: make.gauge("claims_open", "Claims that await their verdict")?,
			fewest: make
				.gauge("claims_fewest_judges", "How few judges could have a claim accepted")?,
			profile: make.labelled(
				"judge_profile",
				"account",
				"This validator's profile as a judge",
			)?,
			silent: make.labelled(
				"judge_silent",
				"account",
				"1 if it did not answer the latest claim",
			)?,
		})
	}

	pub fn forget(&self, account: &str) {
		forget(account, &[&self.profile, &self.silent]);
	}

	pub fn update(&self, claims: &Claims, own: &[String]) {
		self.open.set(claims.overview.open.len() as f64);
		self.fewest.set(claims.overview.fewest.map_or(f64::NAN, f64::from));
		for judge in claims.judges.iter().filter(|it| own.contains(&it.account)) {
			let label = [judge.account.as_str()];
			self.profile.with_label_values(&label).set(to_float(judge.profile));
			let latest = claims
				.latest
				.iter()
				.flat_map(|it| &it.votes)
				.find(|it| it.account == judge.account);
			let is_silent =
				latest.is_some_and(|it| matches!(it.vote, Answer::Abstain | Answer::Withhold));
			self.silent.with_label_values(&label).set(u8::from(is_silent).into());
		}
	}
}
