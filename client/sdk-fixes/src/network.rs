//! The SDK's network and sync, with [`Peers`] between them.

use crate::{repeats::Repeats, reserved_peers::Peers};
use sc_client_api::{BlockBackend, BlockchainEvents, ProofProvider};
use sc_consensus::{DefaultImportQueue, ImportQueue};
use sc_network::{
	config::FullNetworkConfiguration, service::traits::NetworkService, NetworkBackend,
	NotificationConfig, NotificationMetrics,
};
use sc_network_sync::{
	service::network::{NetworkServiceHandle, NetworkServiceProvider},
	SyncingService,
};
use sc_network_transactions::TransactionsHandlerController;
use sc_service::{
	BuildNetworkAdvancedParams, Configuration, DefaultSyncingEngineConfig, Error, TaskManager,
	WarpSyncConfig,
};
use sc_transaction_pool_api::TransactionPool;
use sc_utils::mpsc::{tracing_unbounded, TracingUnboundedSender};
use sp_api::ProvideRuntimeApi;
use sp_blockchain::{HeaderBackend, HeaderMetadata};
use sp_consensus::block_validation::{Chain, DefaultBlockAnnounceValidator};
use sp_runtime::traits::{Block as BlockT, BlockIdTo};
use std::sync::Arc;

/// What a network on the backend `Net` is made of.
#[allow(missing_docs)]
pub struct Blueprint<Block: BlockT, C, Net: NetworkBackend<Block, Block::Hash>, Pool> {
	pub client: Arc<C>,
	pub pool: Arc<Pool>,
	pub import_queue: DefaultImportQueue<Block>,
	pub net_config: FullNetworkConfiguration<Block, Block::Hash, Net>,
	pub metrics: NotificationMetrics,
	pub warp: WarpSyncConfig<Block>,
}

/// A network whose tasks have been spawned.
#[allow(missing_docs)]
pub struct Running<Block: BlockT> {
	pub network: Arc<dyn NetworkService>,
	pub sync: Arc<SyncingService<Block>>,
	pub system_rpc_tx: TracingUnboundedSender<sc_rpc::system::Request<Block>>,
	pub tx_handler_controller: TransactionsHandlerController<Block::Hash>,
}

impl<Block: BlockT, C, Net, Pool> Blueprint<Block, C, Net, Pool>
where
	C: ProvideRuntimeApi<Block>
		+ HeaderBackend<Block>
		+ HeaderMetadata<Block, Error = sp_blockchain::Error>
		+ 'static,
	C: BlockBackend<Block>
		+ BlockIdTo<Block, Error = sp_blockchain::Error>
		+ BlockchainEvents<Block>,
	C: Chain<Block> + ProofProvider<Block>,
	Net: NetworkBackend<Block, Block::Hash>,
	Pool: TransactionPool<Block = Block, Hash = Block::Hash> + 'static,
{
	/// Stands in for `sc_service::build_network`.
	pub fn start(
		self,
		config: &Configuration,
		tasks: &TaskManager,
	) -> Result<Running<Block>, Error> {
		let Self { client, pool, import_queue, mut net_config, metrics, warp } = self;
		let (spawner, essential) = (tasks.spawn_handle(), tasks.spawn_essential_handle());
		let (sender, commands) = tracing_unbounded("mpsc_sync_commands", 100_000);
		let set = &config.network.default_peers_set;
		let (sync_service, block_announce_config) =
			sc_service::build_default_syncing_engine(DefaultSyncingEngineConfig {
				client: client.clone(),
				net_config: &mut net_config,
				network_service_handle: NetworkServiceHandle::new(sender),
				// This is the room for incoming requests, and the SDK would count only peers in slots.
				num_peers_hint: set.in_peers as usize
					+ set.out_peers as usize
					+ set.reserved_nodes.len(),
				import_queue_service: import_queue.service(),
				warp_sync_config: Some(warp),
				block_announce_validator: Box::new(DefaultBlockAnnounceValidator),
				gap_sync_body_policy: sc_service::default_gap_sync_body_policy(
					config.blocks_pruning,
				),
				role: config.role,
				protocol_id: config.protocol_id(),
				fork_id: config.chain_spec.fork_id(),
				metrics: metrics.clone(),
				metrics_registry: config.prometheus_registry(),
				spawn_handle: &spawner,
				spawn_essential_handle: &essential,
			})?;

		let protocol = block_announce_config.protocol_name().clone();
		let (network, system_rpc_tx, tx_handler_controller, sync, _) =
			sc_service::build_network_advanced(BuildNetworkAdvancedParams {
				client,
				net_config,
				sync_service,
				block_announce_config,
				import_queue,
				transaction_pool: pool,
				// Nothing has a handle to it, so its task ends at once.
				network_service_provider: NetworkServiceProvider::new(),
				announce_block: config.announce_block,
				blocks_pruning: config.blocks_pruning,
				role: config.role,
				protocol_id: config.protocol_id(),
				fork_id: config.chain_spec.fork_id(),
				metrics,
				metrics_registry: config.prometheus_registry(),
				spawn_handle: spawner.clone(),
				spawn_essential_handle: essential,
			})?;
		let backend = config.network.network_backend;
		let peers =
			Peers { network: network.clone(), backend, protocol, repeats: Repeats::default() };
		spawner.spawn("sync-commands", "networking", peers.serve(commands));
		#[cfg(target_os = "linux")]
		spawner.spawn(
			"dead-links",
			"networking",
			crate::dead_links::drop_dead_links(network.clone()),
		);
		Ok(Running { network, sync, system_rpc_tx, tx_handler_controller })
	}
}
