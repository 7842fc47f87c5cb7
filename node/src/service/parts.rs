//! The database, the client and block import: all that a node has without a network.

use finality_recovery_client::{ForkChoice, Recovery, RecoveryImport};
use sc_consensus::{DefaultImportQueue, LongestChain};
use sc_consensus_grandpa::{GrandpaBlockImport, GrandpaPruningFilter, LinkHalf};
use sc_executor::WasmExecutor;
use sc_service::{
	config::ExecutorConfiguration, Configuration, Error, TFullBackend, TFullClient, TaskManager,
};
use sc_telemetry::{Telemetry, TelemetryHandle, TelemetryWorker};
use sp_consensus_aura::{inherents as aura, sr25519::AuthorityPair, SlotDuration};
use sp_keystore::KeystorePtr;
use std::{path::Path, sync::Arc};
use weighted_voting_runtime::{OpaqueBlock as Block, RuntimeApi};

pub type Client = TFullClient<Block, RuntimeApi, WasmExecutor>;
pub type Backend = TFullBackend<Block>;
pub type Chain = ForkChoice<Block, Client, LongestChain<Backend, Block>>;
pub type Import = RecoveryImport<Block, Client, GrandpaBlockImport<Backend, Block, Client, Chain>>;

/// A justification is kept, and checked in a sync, once in this many blocks.
pub const JUSTIFICATION_PERIOD: u32 = 512;

pub struct Parts {
	pub client: Arc<Client>,
	pub backend: Arc<Backend>,
	pub keystore: KeystorePtr,
	pub chain: Chain,
	pub import_queue: DefaultImportQueue<Block>,
	pub block_import: Import,
	pub recovery: Recovery<Block, Client>,
	pub grandpa_link: LinkHalf<Block, Client, Chain>,
	pub slot_duration: SlotDuration,
	pub telemetry: Option<Telemetry>,
}

/// The present slot and time.
pub fn inherents(
	slot_duration: SlotDuration,
) -> (aura::InherentDataProvider, sp_timestamp::InherentDataProvider) {
	let time = sp_timestamp::InherentDataProvider::from_system_time();
	(aura::InherentDataProvider::from_timestamp_and_slot_duration(*time, slot_duration), time)
}

fn executor(config: &ExecutorConfiguration, cache: Option<&Path>) -> Result<WasmExecutor, Error> {
	let Some(cache) = cache else { return Ok(sc_service::new_wasm_executor(config)) };
	Ok(WasmExecutor::builder()
		.with_execution_method(config.wasm_method)
		.with_max_runtime_instances(config.max_runtime_instances)
		.with_runtime_cache_size(config.runtime_cache_size)
		.with_cache_path(std::path::absolute(cache)?)
		.build())
}

impl Parts {
	pub fn open(
		config: &Configuration,
		wasm_cache: Option<&Path>,
	) -> Result<(Self, TaskManager), Error> {
		let endpoints = config.telemetry_endpoints.clone().filter(|list| !list.is_empty());
		let mut worker = endpoints.as_ref().map(|_| TelemetryWorker::new(16)).transpose()?;
		let telemetry =
			worker.as_mut().zip(endpoints).map(|(w, list)| w.handle().new_telemetry(list));
		let handle: Option<TelemetryHandle> = telemetry.as_ref().map(Telemetry::handle);

		let (client, backend, keystore, tasks) = sc_service::new_full_parts(
			config,
			handle.clone(),
			executor(&config.executor, wasm_cache)?,
			// Warp sync needs the blocks that change the voter set, whatever else is pruned.
			vec![Arc::new(GrandpaPruningFilter)],
		)?;
		let client: Arc<Client> = Arc::new(client);
		if let Some(worker) = worker {
			tasks.spawn_handle().spawn("telemetry", None, worker.run());
		}

		let chain = Chain::new(client.clone(), &*backend, LongestChain::new(backend.clone()))?;
		let (grandpa_import, grandpa_link) = sc_consensus_grandpa::block_import(
			client.clone(),
			JUSTIFICATION_PERIOD,
			&client,
			chain.clone(),
			handle.clone(),
		)?;
		let folder = config.database.path().ok_or("the database has no folder")?;
		let recovery = Recovery::open(&chain, grandpa_link.shared_authority_set().clone(), folder)?;
		let block_import = recovery.block_import(grandpa_import);
		let slot_duration = sc_consensus_aura::slot_duration(&*client)?;
		let import_queue = sc_consensus_aura::import_queue::<AuthorityPair, _, _, _, _, _>(
			sc_consensus_aura::ImportQueueParams {
				client: client.clone(),
				block_import: block_import.clone(),
				justification_import: Some(Box::new(block_import.clone())),
				create_inherent_data_providers: move |_, ()| async move { Ok(inherents(slot_duration)) },
				spawner: &tasks.spawn_essential_handle(),
				registry: config.prometheus_registry(),
				telemetry: handle,
				check_for_equivocation: Default::default(),
				compatibility_mode: Default::default(),
			},
		)?;

		let keystore = keystore.keystore();
		let parts = Self {
			client,
			backend,
			keystore,
			chain,
			import_queue,
			block_import,
			recovery,
			grandpa_link,
			slot_duration,
			telemetry,
		};
		Ok((parts, tasks))
	}
}
