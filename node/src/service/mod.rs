//! Assembles a running node.

#[cfg(target_os = "linux")]
mod dead_links;
mod engine;
mod equivocations;
mod network;
mod parts;
mod reserved_peers;

pub use parts::Parts;

use crate::{
	client_flags::ClientFlags,
	monitor::{DashboardFlags, Monitor},
	rpc,
};
use finality_recovery_client::Trust;
use network::{Blueprint, Running};
use sc_client_api::Backend as _;
use sc_consensus::ImportQueue;
use sc_consensus_grandpa::{self as grandpa, GrandpaParams, VotingRulesBuilder};
use sc_network::{config::FullNetworkConfiguration, NetworkBackend};
use sc_offchain::{OffchainWorkerOptions, OffchainWorkers};
use sc_service::{Configuration, Error, SpawnTasksParams, TaskManager, WarpSyncConfig};
use sc_telemetry::Telemetry;
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use std::{sync::Arc, time::Duration};
use weighted_voting_runtime::{Hash, OpaqueBlock as Block};

/// What validators send in every block, and would fill the pool with in a stall.
const FEELESS: [&[u8]; 2] =
	[pallet_weighted_voting::VOTE_TAG, pallet_finality_recovery::HEARTBEAT_TAG];

/// Starts a full node on the network backend `Net`.
pub fn start<Net: NetworkBackend<Block, Hash>>(
	config: Configuration,
	dashboard: DashboardFlags,
	client_flags: &ClientFlags,
	trust: Trust<Hash>,
) -> Result<TaskManager, Error> {
	let (parts, mut tasks) = Parts::open(&config, client_flags)?;
	let Parts { client, backend, keystore, pool, engine, grandpa_link, mut telemetry, .. } = parts;
	let slot = engine.slot_duration.as_duration();
	let (role, force_authoring) = (config.role, config.force_authoring);
	let registry = config.prometheus_registry().cloned();
	let telemetry_handle = telemetry.as_ref().map(Telemetry::handle);
	let authority_set = grandpa_link.shared_authority_set().clone();

	let sweep = weighted_voting_pool::sweep(client.clone(), pool.clone(), &FEELESS);
	tasks.spawn_handle().spawn("sweep", "transaction-pool", sweep);
	let offchain_pool = OffchainTransactionPoolFactory::new(pool.clone());

	let grandpa_config = (!config.disable_grandpa).then(|| grandpa::Config {
		name: Some(config.network.node_name.clone()),
		protocol_name: grandpa::protocol_standard_name(
			&client.chain_info().genesis_hash,
			&config.chain_spec,
		),
		local_role: role,
		// Finality recovery supplies it.
		keystore: None,
		// A round takes a few of these, and should be over within a slot.
		gossip_duration: (slot / 4).min(Duration::from_millis(333)),
		justification_generation_period: parts::JUSTIFICATION_PERIOD,
		observer_enabled: false,
		telemetry: telemetry_handle.clone(),
	});
	let metrics = Net::register_notification_metrics(registry.as_ref());
	let mut net_config =
		FullNetworkConfiguration::<_, _, Net>::new(&config.network, registry.clone());
	let grandpa_gossip = grandpa_config.as_ref().map(|grandpa_config| {
		let (protocol, gossip) = grandpa::grandpa_peers_set_config::<_, Net>(
			grandpa_config.protocol_name.clone(),
			metrics.clone(),
			net_config.peer_store_handle(),
		);
		net_config.add_notification_protocol(protocol);
		gossip
	});
	let recovery = parts.recovery;
	let (warp, list_changes) = recovery.warp_sync(backend.clone(), trust)?;
	tasks.spawn_handle().spawn_blocking("list-changes", "finality-recovery", list_changes);
	let import_service = parts.import_queue.service();
	let blueprint = Blueprint {
		client: client.clone(),
		pool: pool.clone(),
		import_queue: parts.import_queue,
		net_config,
		metrics,
		warp: WarpSyncConfig::WithProvider(Arc::new(warp.clone())),
	};
	let Running { network, sync, system_rpc_tx, tx_handler_controller } =
		blueprint.start(&config, &tasks)?;

	let voting_keys = role.is_authority().then(|| keystore.clone());
	let follow = recovery.clone().follow_chain(
		voting_keys.clone(),
		offchain_pool.clone(),
		sync.clone(),
		slot,
	);
	tasks.spawn_essential_handle().spawn_blocking("heartbeats", "finality-recovery", follow);
	if let Some(keys) = voting_keys.clone() {
		let justify = recovery.clone().justify_handovers(keys, offchain_pool.clone());
		tasks.spawn_handle().spawn_blocking("late-precommits", "finality-recovery", justify);
	}
	let protocol = (&config.protocol_id(), config.chain_spec.fork_id());
	let fetch =
		recovery.fetch_forks::<Net>(protocol, network.clone(), sync.clone(), import_service, slot);
	tasks.spawn_handle().spawn("fetch-forks", "finality-recovery", fetch);

	if config.offchain_worker.enabled {
		let workers = OffchainWorkers::new(OffchainWorkerOptions {
			runtime_api_provider: client.clone(),
			is_validator: role.is_authority(),
			keystore: Some(keystore.clone()),
			offchain_db: backend.offchain_storage(),
			transaction_pool: Some(offchain_pool.clone()),
			network_provider: Arc::new(network.clone()),
			enable_http_requests: false,
			custom_extensions: |_| Vec::new(),
		})?;
		let run = workers.run(client.clone(), tasks.spawn_handle());
		tasks.spawn_handle().spawn("offchain-workers", "offchain-worker", run);
	}

	let monitor = Monitor::new(&config, client.clone(), keystore.clone(), dashboard, slot)?;
	let voter_state = grandpa::SharedVoterState::empty();
	recovery.listen(voter_state.clone());
	let rpc = rpc::Sources {
		client: client.clone(),
		backend: backend.clone(),
		pool: pool.clone(),
		authority_set,
		warp,
		voter_state: voter_state.clone(),
		justifications: grandpa_link.justification_stream(),
	};
	sc_service::spawn_tasks(SpawnTasksParams {
		config,
		client: client.clone(),
		backend,
		keystore: keystore.clone(),
		transaction_pool: pool,
		network: network.clone(),
		sync_service: sync.clone(),
		rpc_builder: Box::new(move |executor| rpc.methods(executor).map_err(Error::Application)),
		system_rpc_tx,
		tx_handler_controller,
		task_manager: &mut tasks,
		telemetry: telemetry.as_mut(),
		tracing_execute_block: None,
	})?;
	monitor.spawn(&tasks);

	if role.is_authority() {
		let oracle = recovery.sync_oracle(sync.clone());
		engine.author(keystore, sync.clone(), oracle, force_authoring, &tasks)?;
	}

	if let Some((config, notification_service)) = grandpa_config.zip(grandpa_gossip) {
		let rule = VotingRulesBuilder::default().build();
		let voter = recovery.voter(voting_keys, rule, move |keystore, voting_rule| {
			grandpa::run_grandpa_voter(GrandpaParams {
				config: grandpa::Config { keystore, ..config },
				link: grandpa_link,
				voting_rule,
				shared_voter_state: voter_state,
				network,
				sync,
				notification_service,
				offchain_tx_pool_factory: offchain_pool,
				prometheus_registry: registry,
				telemetry: telemetry_handle,
			})
		})?;
		tasks.spawn_essential_handle().spawn_blocking("grandpa-voter", None, voter);
	}
	Ok(tasks)
}
