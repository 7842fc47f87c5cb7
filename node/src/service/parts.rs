//! The database, the client, the pool and block import: all that a node has without a network.

use super::engine::{Context, Engine};
use crate::{
	client_flags::ClientFlags,
	types::{Backend, Chain, Client, Executor, Pool},
};
use finality_recovery_client::Recovery;
use sc_consensus::{DefaultImportQueue, LongestChain};
use sc_consensus_grandpa::{GrandpaPruningFilter, LinkHalf};
use sc_service::{
	config::ExecutorConfiguration, Configuration, Error, GenesisBlockBuilder, TaskManager,
};
use sc_telemetry::{Telemetry, TelemetryHandle, TelemetryWorker};
use sp_api::ProvideRuntimeApi;
use sp_consensus_grandpa::GrandpaApi;
use sp_keystore::KeystorePtr;
use std::{path::Path, sync::Arc};
use weighted_voting_runtime::{round_of_vote, OpaqueBlock as Block};

/// A justification is kept, and checked in a sync, once in this many blocks.
pub const JUSTIFICATION_PERIOD: u32 = 512;

pub struct Parts {
	pub client: Arc<Client>,
	pub backend: Arc<Backend>,
	pub keystore: KeystorePtr,
	pub pool: Arc<Pool>,
	pub import_queue: DefaultImportQueue<Block>,
	pub engine: Engine,
	pub recovery: Recovery<Block, Client>,
	pub grandpa_link: LinkHalf<Block, Client, Chain>,
	pub telemetry: Option<Telemetry>,
}

fn executor(config: &ExecutorConfiguration, cache: Option<&Path>) -> Result<Executor, Error> {
	let Some(cache) = cache else { return Ok(sc_service::new_wasm_executor(config)) };
	Ok(Executor::builder()
		.with_execution_method(config.wasm_method)
		.with_max_runtime_instances(config.max_runtime_instances)
		.with_runtime_cache_size(config.runtime_cache_size)
		.with_cache_path(std::path::absolute(cache)?)
		.build())
}

fn database(config: &Configuration, flags: &ClientFlags) -> Result<Arc<Backend>, Error> {
	let mut settings = config.db_config();
	// Warp sync needs the blocks that change the voter set, whatever else is pruned.
	settings.pruning_filters = vec![Arc::new(GrandpaPruningFilter)];
	Ok(Arc::new(Backend::new(settings, flags.unfinalized_depth(!config.disable_grandpa))?))
}

/// GRANDPA would panic at a chain that starts with no voters.
fn check_genesis_voters(client: &Client) -> Result<(), Error> {
	let info = client.chain_info();
	if info.best_number > 0 {
		return Ok(());
	}
	let voters = client.runtime_api().grandpa_authorities(info.genesis_hash);
	if voters.map_err(sp_blockchain::Error::from)?.is_empty() {
		return Err("the chain spec has no validator with session keys: give an account of \
			`staking.stakers` an entry in `session.keys`"
			.into());
	}
	Ok(())
}

impl Parts {
	pub fn open(config: &Configuration, flags: &ClientFlags) -> Result<(Self, TaskManager), Error> {
		let endpoints = config.telemetry_endpoints.clone().filter(|list| !list.is_empty());
		let mut worker = endpoints.as_ref().map(|_| TelemetryWorker::new(16)).transpose()?;
		let telemetry =
			worker.as_mut().zip(endpoints).map(|(w, list)| w.handle().new_telemetry(list));
		let handle: Option<TelemetryHandle> = telemetry.as_ref().map(Telemetry::handle);

		let backend = database(config, flags)?;
		let executor = executor(&config.executor, flags.wasm_cache.as_deref())?;
		let genesis = GenesisBlockBuilder::new(
			config.chain_spec.as_storage_builder(),
			!config.no_genesis(),
			backend.clone(),
			executor.clone(),
		)?;
		let (client, backend, keystore, mut tasks) =
			sc_service::new_full_parts_with_genesis_builder(
				config,
				handle.clone(),
				executor,
				backend,
				genesis,
				false,
			)?;
		let client: Arc<Client> = Arc::new(client);
		if let Some(worker) = worker {
			tasks.spawn_handle().spawn("telemetry", None, worker.run());
		}

		check_genesis_voters(&client)?;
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

		let registry = config.prometheus_registry().cloned();
		let pool = sc_transaction_pool::Builder::new(
			tasks.spawn_essential_handle(),
			client.clone(),
			config.role.is_authority().into(),
		)
		.with_options(config.transaction_pool.clone())
		.with_prometheus(registry.as_ref())
		.build();
		let pool = Arc::new(Pool::new(client.clone(), Arc::new(pool), round_of_vote));
		let context = Context {
			client: client.clone(),
			pool: pool.clone(),
			chain,
			import: recovery.block_import(grandpa_import),
			registry,
			telemetry: handle,
		};
		let (engine, import_queue) = Engine::open(context, &mut tasks)?;

		let keystore = keystore.keystore();
		let parts = Self {
			client,
			backend,
			keystore,
			pool,
			import_queue,
			engine,
			recovery,
			grandpa_link,
			telemetry,
		};
		Ok((parts, tasks))
	}
}
