//! Registers metrics under the project's prefix.

use substrate_prometheus_endpoint::{
	register, CounterVec, Gauge, GaugeVec, Opts, PrometheusError, Registry, F64, U64,
};

pub type Made<Metric> = Result<Metric, PrometheusError>;

pub struct Maker(pub Registry);

fn opts(name: &str, help: &str) -> Opts {
	Opts::new(format!("substrate_weighted_voting_{name}"), help)
}

impl Maker {
	pub fn gauge(&self, name: &str, help: &str) -> Made<Gauge<F64>> {
		register(Gauge::with_opts(opts(name, help))?, &self.0)
	}

	pub fn labelled(&self, name: &str, label: &str, help: &str) -> Made<GaugeVec<F64>> {
		register(GaugeVec::new(opts(name, help), &[label])?, &self.0)
	}

	pub fn counter(&self, name: &str, help: &str) -> Made<CounterVec<U64>> {
		register(CounterVec::new(opts(name, help), &["account"])?, &self.0)
	}
}

/// Takes the gauges of an account whose key has left this node out of `all`, or its alerts would never end.
pub fn forget(account: &str, all: &[&GaugeVec<F64>]) {
	// One that was never set cannot be removed.
	all.iter().for_each(|it| drop(it.remove_label_values(&[account])));
}
