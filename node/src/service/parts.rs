//! The database, the client, the pool and block import: all that a node has without a network.

use super::engine::{Context, Engine};
use crate::types::{Backend, Client, Executor, Pool};
use finality_recovery_node::{Link, Opened};
use sc_cli::RunCmd;
use sc_consensus::DefaultImportQueue;
use sc_service::{config::ExecutorConfiguration, Configuration, Error, TaskManager};
use sc_telemetry::{Telemetry, TelemetryHandle, TelemetryWorker};
use sc_transaction_pool::{Options, PoolLimit, TransactionPoolType};
use sp_keystore::KeystorePtr;
use std::{
	path::{Path, PathBuf},
	sync::Arc,
	time::Duration,
};
use weighted_voting_pool::fork_aware_pool;
use weighted_voting_runtime::{round_of_vote, OpaqueBlock as Block};

#[derive(Debug, Default, clap::Args)]
pub struct Flags {
	#[command(flatten)]
	recovery: finality_recovery_node::Flags,

	/// Keep compiled runtimes in this folder, for faster starts. Nodes of one user may share it.
	#[arg(long, value_name = "DIR")]
	wasm_cache: Option<PathBuf>,

	/// Judge claims by this Ethereum node's JSON-RPC, over HTTP or HTTPS. Without it, a validator abstains.
	///
	/// Use a node of your own: judges that share a source are wrong together.
	#[arg(long, value_name = "URL", value_parser = http_url)]
	pub ethereum_source: Option<String>,

	/// The limits of the fork-aware pool, if the node is to run with that.
	#[arg(skip)]
	pool: Option<Options>,
}

fn http_url(text: &str) -> Result<String, &'static str> {
	let url = text
		.parse::<axum::http::Uri>()
		.ok()
		.filter(|it| matches!(it.scheme_str(), Some("http" | "https")));
	match url.and_then(|it| it.authority().cloned()) {
		None => Err("expected a URL that starts with http:// or https://"),
		Some(host) if host.as_str().contains('@') => {
			Err("a user and a password in the URL would not be sent")
		}
		Some(_) => Ok(text.into()),
	}
}

impl Flags {
	/// Takes in the pool's flags, which the SDK's `Configuration` keeps to itself.
	pub fn limit_pool(&mut self, run: &RunCmd) {
		let params = &run.pool_config;
		let share = |part| PoolLimit {
			count: params.pool_limit / part,
			total_bytes: params.pool_kbytes * 1024 / part,
		};
		let ban = params.tx_ban_seconds.or(run.shared_params.is_dev().then_some(0));
		let mut options = Options { ready: share(1), future: share(10), ..Default::default() };
		options.ban_time = ban.map_or(options.ban_time, Duration::from_secs);
		self.pool =
			matches!(params.pool_type.into(), TransactionPoolType::ForkAware).then_some(options);
	}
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
		let (spawner, is_validator) = (tasks.spawn_essential_handle(), config.role.is_authority());
		let pool = match flags.pool.clone() {
			Some(options) => fork_aware_pool(
				client.clone(),
				options,
				is_validator,
				registry.as_ref(),
				spawner,
				round_of_vote,
			),
			None => sc_transaction_pool::Builder::new(spawner, client.clone(), is_validator.into())
				.with_options(config.transaction_pool.clone())
				.with_prometheus(registry.as_ref())
				.build(),
		};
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
