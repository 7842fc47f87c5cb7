//! The database, the client, the pool and block import: all that a node has without a network.

use super::engine::{Context, Engine};
use crate::types::{Backend, Client, Executor, Pool};
use finality_recovery_node::{Link, Opened};
use sc_consensus::DefaultImportQueue;
use sc_service::{config::ExecutorConfiguration, Configuration, Error, TaskManager};
use sc_telemetry::{Telemetry, TelemetryHandle, TelemetryWorker};
use sp_keystore::KeystorePtr;
use std::{
	path::{Path, PathBuf},
	sync::Arc,
};
use weighted_voting_runtime::{round_of_vote, OpaqueBlock as Block};

#[derive(Debug, Default, clap::Args)]
pub struct Flags {
	#[command(flatten)]
	recovery: finality_recovery_node::Flags,

	/// Keep compiled runtimes in this folder, for faster starts. Nodes of one user may share it.
	#[arg(long, value_name = "DIR")]
	wasm_cache: Option<PathBuf>,
}

pub struct Parts {
	pub client: Arc<Client>,
	pub backend: Arc<Backend>,
	pub keystore: KeystorePtr,
	pub pool: Arc<Pool>,
	pub import_queue: DefaultImportQueue<Block>,
	pub engine: Engine,
	pub link: Link<Block, Client>,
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

impl Parts {
	pub fn open(config: &Configuration, flags: &Flags) -> Result<(Self, TaskManager), Error> {
		let endpoints = config.telemetry_endpoints.clone().filter(|list| !list.is_empty());
		let mut worker = endpoints.as_ref().map(|_| TelemetryWorker::new(16)).transpose()?;
		let telemetry =
			worker.as_mut().zip(endpoints).map(|(w, list)| w.handle().new_telemetry(list));
		let handle: Option<TelemetryHandle> = telemetry.as_ref().map(Telemetry::handle);

		let executor = executor(&config.executor, flags.wasm_cache.as_deref())?;
		let opened: Opened<Block, Client> =
			finality_recovery_node::open(config, &flags.recovery, executor, handle.clone())?;
		let Opened { client, backend, select_chain, block_import, link, .. } = opened;
		let (keystore, mut tasks) = (opened.keystore_container.keystore(), opened.task_manager);
		if let Some(worker) = worker {
			tasks.spawn_handle().spawn("telemetry", None, worker.run());
		}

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
			chain: select_chain,
			import: block_import,
			registry,
			telemetry: handle,
		};
		let (engine, import_queue) = Engine::open(context, &mut tasks)?;
		Ok((Self { client, backend, keystore, pool, import_queue, engine, link, telemetry }, tasks))
	}
}
