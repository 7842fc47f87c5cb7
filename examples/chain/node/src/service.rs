//! Assembles a running node.

use finality_recovery_node::{Flags, Opened, StartParams};
use sc_client_api::Backend;
use sc_consensus_aura as aura;
use sc_executor::WasmExecutor;
use sc_network::{config::FullNetworkConfiguration, NetworkBackend};
use sc_offchain::{OffchainWorkerOptions, OffchainWorkers};
use sc_service::{Configuration, Error, SpawnTasksParams, TFullClient, TaskManager};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_consensus_aura::{inherents::InherentDataProvider as Slot, sr25519::AuthorityPair};
use std::sync::Arc;
use substrate_frame_rpc_system::{System, SystemApiServer};
use weighted_voting_example_runtime::{AccountId, Hash, OpaqueBlock as Block, RuntimeApi};
use weighted_voting_operator::{monitor, DashboardFlags};

type Client = TFullClient<Block, RuntimeApi, WasmExecutor>;
type Net = sc_network::Litep2pNetworkBackend;

pub fn open(config: &Configuration, flags: &Flags) -> Result<Opened<Block, Client>, Error> {
	let executor = sc_service::new_wasm_executor(&config.executor);
	finality_recovery_node::open(config, flags, executor, None)
}

fn application(error: impl std::error::Error + Send + Sync + 'static) -> Error {
	Error::Application(error.into())
}

pub fn start(
	config: Configuration,
	flags: &Flags,
	dashboard: DashboardFlags,
) -> Result<TaskManager, Error> {
	let opened = open(&config, flags)?;
	let Opened { client, backend, select_chain, block_import, link, .. } = opened;
	let (keystore, mut tasks) = (opened.keystore_container.keystore(), opened.task_manager);

	let (is_validator, force_authoring) = (config.role.is_authority(), config.force_authoring);
	let registry = config.prometheus_registry().cloned();
	let essential = tasks.spawn_essential_handle();
	let pool = sc_transaction_pool::Builder::new(essential, client.clone(), is_validator.into());
	let pool = Arc::new(pool.with_options(config.transaction_pool.clone()).build());
	let slot = aura::slot_duration(&*client)?;
	let inherents = move |_, ()| async move {
		let time = sp_timestamp::InherentDataProvider::from_system_time();
		Ok((Slot::from_timestamp_and_slot_duration(*time, slot), time))
	};
	let import_queue =
		aura::import_queue::<AuthorityPair, _, _, _, _, _>(aura::ImportQueueParams {
			block_import: block_import.clone(),
			justification_import: Some(Box::new(block_import.clone())),
			client: client.clone(),
			create_inherent_data_providers: inherents,
			spawner: &tasks.spawn_essential_handle(),
			registry: registry.as_ref(),
			check_for_equivocation: Default::default(),
			compatibility_mode: Default::default(),
			telemetry: None,
		})?;
	let net_config = FullNetworkConfiguration::<_, _, Net>::new(&config.network, registry.clone());
	let metrics =
		<Net as NetworkBackend<Block, Hash>>::register_notification_metrics(registry.as_ref());

	let started = link.start(StartParams {
		config: &config,
		net_config,
		metrics,
		import_queue,
		transaction_pool: pool.clone(),
		slot_duration: slot.as_duration(),
		task_manager: &tasks,
	})?;
	monitor(&config, dashboard, client.clone(), keystore.clone(), slot.as_duration(), &tasks)?;

	if config.offchain_worker.enabled {
		let workers = OffchainWorkers::new(OffchainWorkerOptions {
			runtime_api_provider: client.clone(),
			is_validator,
			keystore: Some(keystore.clone()),
			offchain_db: backend.offchain_storage(),
			transaction_pool: Some(OffchainTransactionPoolFactory::new(pool.clone())),
			network_provider: Arc::new(started.network.clone()),
			enable_http_requests: false,
			custom_extensions: |_| Vec::new(),
		})?;
		let run = workers.run(client.clone(), tasks.spawn_handle());
		tasks.spawn_handle().spawn("offchain-workers", None, run);
	}

	let (reader, submitter) = (client.clone(), pool.clone());
	let rpc_builder = Box::new(move |executor| {
		let mut methods = started.rpc.methods::<AccountId>(Arc::clone(&executor))?;
		let voting = pallet_weighted_voting_rpc::all_methods(reader.clone(), executor);
		methods.merge(voting.map_err(application)?).map_err(application)?;
		let system = System::new(reader.clone(), submitter.clone());
		methods.merge(system.into_rpc()).map_err(application)?;
		Ok(methods)
	});
	sc_service::spawn_tasks(SpawnTasksParams {
		config,
		client: client.clone(),
		backend,
		keystore: keystore.clone(),
		transaction_pool: pool.clone(),
		network: started.network,
		sync_service: started.sync_service.clone(),
		system_rpc_tx: started.system_rpc_tx,
		tx_handler_controller: started.tx_handler_controller,
		rpc_builder,
		task_manager: &mut tasks,
		telemetry: None,
		tracing_execute_block: None,
	})?;

	if is_validator {
		let spawner = tasks.spawn_handle();
		let proposer_factory =
			sc_basic_authorship::ProposerFactory::new(spawner, client.clone(), pool, None, None);
		let params = aura::StartAuraParams {
			select_chain,
			block_import,
			sync_oracle: started.sync_oracle,
			backoff_authoring_blocks: None::<()>,
			justification_sync_link: started.sync_service,
			client,
			keystore,
			proposer_factory,
			slot_duration: slot,
			create_inherent_data_providers: inherents,
			block_proposal_slot_portion: aura::SlotProportion::new(0.5),
			max_block_proposal_slot_portion: None,
			force_authoring,
			compatibility_mode: Default::default(),
			telemetry: None,
		};
		let author = aura::start_aura::<AuthorityPair, _, _, _, _, _, _, _, _, _, _>(params)?;
		tasks.spawn_essential_handle().spawn_blocking("aura", None, author);
	}
	Ok(tasks)
}
