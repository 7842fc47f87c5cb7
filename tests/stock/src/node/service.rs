//! Puts the SDK's parts together, with nothing around them.

use crate::engine;
use sc_client_api::Backend as _;
use sc_consensus::LongestChain;
use sc_consensus_grandpa as grandpa;
use sc_executor::WasmExecutor;
use sc_network::{config::FullNetworkConfiguration, Litep2pNetworkBackend, NetworkBackend};
use sc_offchain::{OffchainWorkerOptions, OffchainWorkers};
use sc_service::{Configuration, Error, TFullBackend, TFullClient, TaskManager, WarpSyncConfig};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::{ApiExt, ProvideRuntimeApi};
use sp_consensus_babe::BabeApi;
use std::{path::PathBuf, sync::Arc, time::Duration};
use weighted_voting_runtime_babe::{Hash, OpaqueBlock as Block, RuntimeApi};

type Backend = TFullBackend<Block>;
pub type Client = TFullClient<Block, RuntimeApi, WasmExecutor>;
pub type Chain = LongestChain<Backend, Block>;
pub type Pool = sc_transaction_pool::TransactionPoolHandle<Block, Client>;
pub type Import = grandpa::GrandpaBlockImport<Backend, Block, Client, Chain>;
type Net = Litep2pNetworkBackend;

const JUSTIFICATION_PERIOD: u32 = 512;

pub fn start(config: Configuration, wasm_cache: PathBuf) -> Result<TaskManager, Error> {
	let executor = WasmExecutor::builder().with_cache_path(wasm_cache).build();
	let (client, backend, keystore, mut tasks) =
		sc_service::new_full_parts(&config, None, executor, Vec::new())?;
	let client: Arc<Client> = Arc::new(client);
	let essential = tasks.spawn_essential_handle();
	let (is_validator, keystore) = (config.role.is_authority(), keystore.keystore());
	let pool = sc_transaction_pool::Builder::new(essential, client.clone(), is_validator.into());
	let pool = Arc::new(pool.with_options(config.transaction_pool.clone()).build());
	let offchain_pool = OffchainTransactionPoolFactory::new(pool.clone());
	let chain = Chain::new(backend.clone());
	let (import, link) =
		grandpa::block_import(client.clone(), JUSTIFICATION_PERIOD, &client, chain.clone(), None)?;

	let genesis = client.chain_info().genesis_hash;
	let has_babe = client.runtime_api().has_api::<dyn BabeApi<Block>>(genesis);
	let has_babe = has_babe.map_err(|error| Error::Application(error.into()))?;
	let open = if has_babe { engine::babe } else { engine::aura };
	let (import_queue, author) = open(client.clone(), import, chain, pool.clone(), &mut tasks)?;

	let protocol_name = grandpa::protocol_standard_name(&genesis, &config.chain_spec);
	let metrics = <Net as NetworkBackend<Block, Hash>>::register_notification_metrics(None);
	let mut net_config = FullNetworkConfiguration::<Block, Hash, Net>::new(&config.network, None);
	let peers = net_config.peer_store_handle();
	let (protocol, notification_service) = grandpa::grandpa_peers_set_config::<Block, Net>(
		protocol_name.clone(),
		metrics.clone(),
		peers,
	);
	net_config.add_notification_protocol(protocol);
	let voters = link.shared_authority_set().clone();
	let warp = grandpa::warp_proof::NetworkProvider::new(backend.clone(), voters, Vec::new());
	let (network, system_rpc_tx, tx_handler_controller, sync, _) =
		sc_service::build_network(sc_service::BuildNetworkParams {
			warp_sync_config: Some(WarpSyncConfig::WithProvider(Arc::new(warp))),
			config: &config,
			client: client.clone(),
			transaction_pool: pool.clone(),
			import_queue,
			net_config,
			metrics,
			spawn_handle: tasks.spawn_handle(),
			spawn_essential_handle: tasks.spawn_essential_handle(),
			block_announce_validator_builder: None,
			block_relay: None,
			gap_sync_body_policy: None,
		})?;

	if config.offchain_worker.enabled {
		let workers = OffchainWorkers::new(OffchainWorkerOptions {
			runtime_api_provider: client.clone(),
			is_validator,
			keystore: Some(keystore.clone()),
			offchain_db: backend.offchain_storage(),
			transaction_pool: Some(offchain_pool.clone()),
			network_provider: Arc::new(network.clone()),
			enable_http_requests: true,
			custom_extensions: |_| Vec::new(),
		})?;
		tasks.spawn_handle().spawn(
			"offchain-workers",
			None,
			workers.run(client.clone(), tasks.spawn_handle()),
		);
	}
	let voter = grandpa::run_grandpa_voter(grandpa::GrandpaParams {
		config: grandpa::Config {
			protocol_name,
			local_role: config.role,
			justification_generation_period: JUSTIFICATION_PERIOD,
			gossip_duration: Duration::from_millis(333),
			observer_enabled: false,
			keystore: is_validator.then(|| keystore.clone()),
			name: None,
			telemetry: None,
		},
		link,
		network: network.clone(),
		sync: sync.clone(),
		notification_service,
		offchain_tx_pool_factory: offchain_pool,
		voting_rule: grandpa::VotingRulesBuilder::default().build(),
		shared_voter_state: grandpa::SharedVoterState::empty(),
		prometheus_registry: config.prometheus_registry().cloned(),
		telemetry: None,
	})?;
	sc_service::spawn_tasks(sc_service::SpawnTasksParams {
		config,
		client,
		backend,
		network,
		sync_service: sync.clone(),
		system_rpc_tx,
		tx_handler_controller,
		transaction_pool: pool,
		keystore: keystore.clone(),
		task_manager: &mut tasks,
		rpc_builder: Box::new(|_| Ok(jsonrpsee::RpcModule::new(()))),
		telemetry: None,
		tracing_execute_block: None,
	})?;
	tasks.spawn_essential_handle().spawn_blocking("grandpa", None, voter);
	if is_validator {
		author(keystore, sync, &tasks)?;
	}
	Ok(tasks)
}
