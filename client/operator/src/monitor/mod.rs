//! Watches the chain for the operator: Prometheus metrics, the live page, and warnings in the log.

mod claims;
mod client;
mod dashboard;
mod heads;
mod health;
mod keys;
mod metrics;
mod on_chain;
mod rounds;
mod server;
mod snapshot;
mod warnings;

pub use client::Client;
pub use server::DashboardFlags;

use crate::{
	display::{Clock, LOG_TARGET},
	types::{AccountId, Block, VotingKey, VOTING_API},
};
use client::Runtime;
use dashboard::Dashboard;
use heads::{Change, Heads};
use health::Health;
use metrics::Metrics;
use sc_service::{Configuration, Error, TaskManager};
use server::Server;
use snapshot::Snapshot;
use sp_blockchain::Info;
use sp_core::ByteArray;
use sp_keystore::KeystorePtr;
use std::{collections::HashMap, sync::Arc, time::Duration};
use warnings::Warnings;

const POLL: Duration = Duration::from_millis(500);

const LOCKED: &str = "no key in the keystore can sign: start the node with the password that they were made \
	with, by --password-filename, or with none if they have none. Or else they were inserted with the wrong --scheme";

/// Spawns the monitor, which runs until the node stops. It fails if the page's address cannot be used, or
/// if a validator lacks its keystore's password.
///
/// The runtime's pallets must be named `Session` and `Timestamp`, and its authors' keys be sr25519.
pub fn monitor(
	config: &Configuration,
	flags: DashboardFlags,
	client: Arc<impl Client>,
	keystore: KeystorePtr,
	slot_duration: Duration,
	tasks: &TaskManager,
) -> Result<(), Error> {
	if config.role.is_authority() && keys::Keys::new(keystore.clone()).are_locked() {
		return Err(LOCKED.into());
	}
	let registry = config.prometheus_registry();
	let metrics = registry.map(|it| Metrics::register(it, slot_duration)).transpose()?;
	let dashboard = Server::bind(flags)?.map(|server| {
		let (dashboard, router) = Dashboard::new();
		tasks.spawn_handle().spawn("dashboard", None, server.serve(router));
		dashboard
	});
	let health = Health::new(keystore.clone(), config.offchain_worker.enabled);
	let monitor = Monitor {
		client,
		keystore,
		heads: Heads::default(),
		snapshot: Snapshot::new(config.chain_spec.name(), slot_duration),
		own: HashMap::new(),
		warnings: Warnings::default(),
		metrics,
		dashboard,
		health: config.role.is_authority().then_some(health),
	};
	tasks.spawn_handle().spawn_blocking("voting-monitor", None, monitor.run());
	Ok(())
}

struct Monitor<C> {
	client: Arc<C>,
	keystore: KeystorePtr,
	heads: Heads,
	snapshot: Snapshot,
	/// The validators whose latest voting key this node holds, by their addresses.
	own: HashMap<String, AccountId>,
	warnings: Warnings,
	metrics: Option<Metrics>,
	dashboard: Option<Dashboard>,
	health: Option<Health>,
}

impl<C: Client> Monitor<C> {
	async fn run(mut self) {
		loop {
			let (client, info) = (self.client.clone(), self.client.info());
			let runtime = Runtime { client: &*client, at: info.best_hash };
			if let Err(error) = self.observe(&runtime, &info) {
				log::debug!(target: LOG_TARGET, "Cannot read block {}: {error}", info.best_hash);
			}
			if let Some(dashboard) = &mut self.dashboard {
				dashboard.publish(&self.snapshot);
			}
			if let Err(error) = self.check_health(&runtime) {
				log::debug!(target: LOG_TARGET, "Cannot check the session keys: {error}");
			}
			// This thread can outlive Tokio, as when the node fails to start, and Tokio's timer then panics.
			futures_timer::Delay::new(POLL).await;
		}
	}

	fn check_health(&mut self, runtime: &Runtime<C>) -> anyhow::Result<()> {
		let Some(health) = &mut self.health else { return Ok(()) };
		if let Some((findings, metrics)) = health.check(runtime)?.zip(self.metrics.as_ref()) {
			metrics.show_keys(&findings);
		}
		Ok(())
	}

	fn own_accounts(&self, runtime: &Runtime<C>) -> anyhow::Result<HashMap<String, AccountId>> {
		if self.health.is_none() || !runtime.has(VOTING_API)? {
			return Ok(HashMap::new());
		}
		let local = self.keystore.sr25519_public_keys(pallet_weighted_voting::KEY_TYPE);
		let mut all: Vec<(AccountId, VotingKey)> = runtime.call(VOTING_API, "voting_keys", ())?;
		all.retain(|(_, key)| local.iter().any(|local| local.as_slice() == key.as_slice()));
		Ok(all.into_iter().map(|(account, _)| (account.to_string(), account)).collect())
	}

	fn observe(&mut self, runtime: &Runtime<C>, info: &Info<Block>) -> anyhow::Result<()> {
		let change = self.heads.advance(info.best_hash, info.finalized_number);
		if change == Change::BestBlock {
			self.own = self.own_accounts(runtime)?;
			let clock = Clock { best: info.best_number, slot: self.snapshot.slot };
			self.warnings.review(runtime, clock, &self.own)?;
		}
		if change == Change::Nothing || (self.metrics.is_none() && self.dashboard.is_none()) {
			return Ok(());
		}
		self.snapshot.finalized = info.finalized_number;
		if change == Change::BestBlock {
			self.snapshot.refresh(runtime, info)?;
		}
		self.snapshot.revision += 1;
		if let Some(metrics) = &mut self.metrics {
			metrics.update(&self.snapshot, &Vec::from_iter(self.own.keys().cloned()))?;
		}
		Ok(())
	}
}
