//! What a node knows of its own key, for Prometheus.

use crate::service::Recovery;
use crate::Client;
use sp_runtime::traits::Block as BlockT;
use substrate_prometheus_endpoint::{
	register, MetricSource, Opts, PrometheusError, Registry, SourcedGauge,
};

#[derive(Clone)]
struct Doubt<Ask>(Ask);

impl<Ask: Fn() -> bool + Clone + Send + Sync> MetricSource for Doubt<Ask> {
	type N = u64;

	fn collect(&self, mut set: impl FnMut(&[&str], u64)) {
		set(&[], self.0().into())
	}
}

pub(crate) fn show_doubt<Block: BlockT>(
	registry: &Registry,
	recovery: &Recovery<Block, impl Client<Block>>,
) -> Result<(), PrometheusError> {
	let opts = Opts::new(
		"substrate_weighted_voting_key_used_elsewhere",
		"1 if this node's GRANDPA key has been used without its ledger",
	);
	register(SourcedGauge::new(&opts, Doubt(recovery.doubt()))?, registry).map(drop)
}
