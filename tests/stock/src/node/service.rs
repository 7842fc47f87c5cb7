//! Puts the SDK's parts together, with nothing around them.

use sc_consensus::{DefaultImportQueue, LongestChain};
use sc_consensus_aura as aura;
use sc_consensus_babe as babe;
use sc_consensus_grandpa as grandpa;
use sc_executor::WasmExecutor;
use sc_network::{config::FullNetworkConfiguration, Litep2pNetworkBackend, NetworkBackend};
use sc_service::{Configuration, Error, TFullBackend, TFullClient, TaskManager, WarpSyncConfig};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::{ApiExt, ProvideRuntimeApi};
use sp_consensus_babe::{inherents::BabeCreateInherentDataProviders, BabeApi};
use sp_timestamp::InherentDataProvider as Time;
use std::{path::PathBuf, sync::Arc, time::Duration};
use weighted_voting_runtime_babe::{Hash, OpaqueBlock as Block, RuntimeApi};

type Backend = TFullBackend<Block>;
type Client = TFullClient<Block, RuntimeApi, WasmExecutor>;
type Chain = LongestChain<Backend, Block>;
type Import = grandpa::GrandpaBlockImport<Backend, Block, Client, Chain>;
type Net = Litep2pNetworkBackend;

const JUSTIFICATION_PERIOD: u32 = 512;

pub fn start(config: Configuration, wasm_cache: PathBuf) -> Result<TaskManager, Error> {
	let executor = WasmExecutor::builder().with_cache_path(wasm_cache).build();
	let (client, backend, keystore, mut tasks) =
		sc_service::new_full_parts(&config, None, executor, Vec::new())?;
	let client: Arc<Client> = Arc::new(client);
	let essential = tasks.spawn_essential_handle();
	let pool = Arc::new(
		sc_transaction_pool::Builder::new(essential, client.clone(), false.into()).build(),
	);
	let offchain_pool = OffchainTransactionPoolFactory::new(pool.clone());
	let chain = Chain::new(backend.clone());
	let (import, link) =
		grandpa::block_import(client.clone(), JUSTIFICATION_PERIOD, &client, chain.clone(), None)?;

	let genesis = client.chain_info().genesis_hash;
	let has_babe = client.runtime_api().has_api::<dyn BabeApi<Block>>(genesis);
	let import_queue = match has_babe.map_err(|error| Error::Application(error.into()))? {
		true => babe_queue(&client, import, chain, offchain_pool.clone(), &mut tasks)?,
		false => aura_queue(&client, import, &tasks)?,
	};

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

	let follower = grandpa::run_grandpa_voter(grandpa::GrandpaParams {
		config: grandpa::Config {
			protocol_name,
			local_role: config.role,
			justification_generation_period: JUSTIFICATION_PERIOD,
			gossip_duration: Duration::from_millis(250),
			observer_enabled: false,
			keystore: None,
			name: None,
			telemetry: None,
		},
		link,
		network: network.clone(),
		sync: sync.clone(),
		notification_service,
		offchain_tx_pool_factory: offchain_pool,
		voting_rule: (),
		shared_voter_state: grandpa::SharedVoterState::empty(),
		prometheus_registry: None,
		telemetry: None,
	})?;
	tasks.spawn_essential_handle().spawn_blocking("grandpa", None, follower);
	sc_service::spawn_tasks(sc_service::SpawnTasksParams {
		config,
		client,
		backend,
		network,
		sync_service: sync,
		system_rpc_tx,
		tx_handler_controller,
		transaction_pool: pool,
		keystore: keystore.keystore(),
		task_manager: &mut tasks,
		rpc_builder: Box::new(|_| Ok(jsonrpsee::RpcModule::new(()))),
		telemetry: None,
		tracing_execute_block: None,
	})?;
	Ok(tasks)
}

fn aura_queue(
	client: &Arc<Client>,
	import: Import,
	tasks: &TaskManager,
) -> Result<DefaultImportQueue<Block>, Error> {
	use sp_consensus_aura::{inherents::InherentDataProvider as Slot, sr25519::AuthorityPair};
	let slot = aura::standalone::slot_duration_at(&**client, client.chain_info().genesis_hash)?;
	Ok(aura::import_queue::<AuthorityPair, _, _, _, _, _>(aura::ImportQueueParams {
		client: client.clone(),
		justification_import: Some(Box::new(import.clone())),
		block_import: import,
		create_inherent_data_providers: move |_, ()| async move {
			let time = Time::from_system_time();
			Ok((Slot::from_timestamp_and_slot_duration(*time, slot), time))
		},
		spawner: &tasks.spawn_essential_handle(),
		check_for_equivocation: Default::default(),
		compatibility_mode: Default::default(),
		registry: None,
		telemetry: None,
	})?)
}

fn babe_queue(
	client: &Arc<Client>,
	import: Import,
	chain: Chain,
	pool: OffchainTransactionPoolFactory<Block>,
	tasks: &mut TaskManager,
) -> Result<DefaultImportQueue<Block>, Error> {
	use sp_consensus_babe::inherents::InherentDataProvider as Slot;
	let configuration = babe::configuration(&**client)?;
	let slot_duration = configuration.slot_duration();
	let clock: BabeCreateInherentDataProviders<Block> = Arc::new(move |_, ()| async move {
		let time = Time::from_system_time();
		Ok((Slot::from_timestamp_and_slot_duration(*time, slot_duration), time))
	});
	let (block_import, link) =
		babe::block_import(configuration, import.clone(), client.clone(), clock, chain, pool)?;
	let (queue, worker) = babe::import_queue(babe::ImportQueueParams {
		client: client.clone(),
		justification_import: Some(Box::new(import)),
		block_import,
		link,
		slot_duration,
		spawner: &tasks.spawn_essential_handle(),
		registry: None,
		telemetry: None,
	})?;
	tasks.keep_alive(worker);
	Ok(queue)
}
