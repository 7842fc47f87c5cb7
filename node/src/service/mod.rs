//! Assembles a running node.

mod engine;
mod parts;

pub use parts::{Flags, Parts};

use crate::rpc;
use finality_recovery_node::{StartParams, Started};
use pallet_weighted_claims::ethereum::SOURCE;
use sc_client_api::Backend as _;
use sc_network::{config::FullNetworkConfiguration, NetworkBackend};
use sc_offchain::{OffchainWorkerOptions, OffchainWorkers};
use sc_service::{Configuration, Error, SpawnTasksParams, TaskManager};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_core::offchain::{OffchainStorage, STORAGE_PREFIX};
use std::sync::Arc;
use weighted_voting_operator::{monitor, DashboardFlags};
use weighted_voting_runtime::{Hash, OpaqueBlock as Block};

/// Starts a full node on the network backend `Net`.
pub fn start<Net: NetworkBackend<Block, Hash>>(
	config: Configuration,
	flags: &Flags,
	dashboard: DashboardFlags,
) -> Result<TaskManager, Error> {
	let (parts, mut tasks) = Parts::open(&config, flags)?;
	let Parts { client, backend, keystore, pool, engine, import_queue, link, mut telemetry } =
		parts;
	let slot_duration = engine.slot_duration.as_duration();
	let (is_validator, force_authoring) = (config.role.is_authority(), config.force_authoring);
	let registry = config.prometheus_registry();
	monitor(&config, dashboard, client.clone(), keystore.clone(), slot_duration, &tasks)?;

	let Started {
		network,
		sync_service,
		sync_oracle,
		system_rpc_tx,
		tx_handler_controller,
		rpc,
		..
	} = link.start(StartParams {
		config: &config,
		net_config: FullNetworkConfiguration::<_, _, Net>::new(&config.network, registry.cloned()),
		metrics: Net::register_notification_metrics(registry),
		import_queue,
		transaction_pool: pool.for_peers(),
		slot_duration,
		task_manager: &tasks,
	})?;

	if let Some(mut storage) = backend.offchain_storage() {
		match &flags.ethereum_source {
			Some(url) => storage.set(STORAGE_PREFIX, SOURCE, url.as_bytes()),
			None => storage.remove(STORAGE_PREFIX, SOURCE),
		}
	}
	if config.offchain_worker.enabled {
		let workers = OffchainWorkers::new(OffchainWorkerOptions {
			runtime_api_provider: client.clone(),
			is_validator,
			keystore: Some(keystore.clone()),
			offchain_db: backend.offchain_storage(),
			transaction_pool: Some(OffchainTransactionPoolFactory::new(pool.clone())),
			network_provider: Arc::new(network.clone()),
			enable_http_requests: is_validator,
			custom_extensions: |_| Vec::new(),
		})?;
		let run = workers.run(client.clone(), tasks.spawn_handle());
		tasks.spawn_handle().spawn("offchain-workers", "offchain-worker", run);
	}

	let rpc = rpc::Sources { client: client.clone(), pool: pool.clone(), finality: rpc };
	sc_service::spawn_tasks(SpawnTasksParams {
		config,
		client,
		backend,
		keystore: keystore.clone(),
		transaction_pool: pool,
		network,
		sync_service: sync_service.clone(),
		rpc_builder: Box::new(move |executor| rpc.methods(executor).map_err(Error::Application)),
		system_rpc_tx,
		tx_handler_controller,
		task_manager: &mut tasks,
		telemetry: telemetry.as_mut(),
		tracing_execute_block: None,
	})?;

	if is_validator {
		engine.author(keystore, sync_service, sync_oracle, force_authoring, &tasks)?;
	}
	Ok(tasks)
}
