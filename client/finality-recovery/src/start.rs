//! The second entry point: the network, GRANDPA's voter, and the tasks that run beside it.

use crate::{metrics::show_doubt, open::JUSTIFICATION_PERIOD, Client, Link, Rpc};
use sc_consensus::{DefaultImportQueue, ImportQueue};
use sc_consensus_grandpa::{self as grandpa, BlockNumberOps, GrandpaParams};
use sc_network::{
	config::FullNetworkConfiguration, service::traits::NetworkService, NetworkBackend,
	NotificationMetrics,
};
use sc_network_sync::SyncingService;
use sc_network_transactions::TransactionsHandlerController;
use sc_service::{Configuration, Error, TaskManager, WarpSyncConfig};
use sc_transaction_pool_api::{OffchainTransactionPoolFactory, TransactionPool};
use sc_utils::mpsc::TracingUnboundedSender;
use sp_consensus::SyncOracle;
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::{sync::Arc, time::Duration};
use substrate_node_fixes::{sweep, Blueprint, EveryView, Running};

/// What validators send in every block, and would fill the pool with in a stall: heartbeats and, on a chain
/// that has them, weighted votes and answers to claims.
const FEELESS: [&[u8]; 3] =
	[pallet_finality_recovery::HEARTBEAT_TAG, b"WeightedVoting", b"WeightedClaims"];

/// What [`Link::start`] takes.
pub struct StartParams<'a, Block: BlockT, Net: NetworkBackend<Block, Block::Hash>, Pool> {
	/// The one that [`open`](crate::open) was given.
	pub config: &'a Configuration,
	/// With any protocols of the node's own. GRANDPA's is added.
	pub net_config: FullNetworkConfiguration<Block, Block::Hash, Net>,
	/// From `Net::register_notification_metrics`.
	pub metrics: NotificationMetrics,
	/// The authoring engine's, around [`Opened::block_import`](crate::Opened::block_import).
	pub import_queue: DefaultImportQueue<Block>,
	/// Heartbeats go into it, and in a stall it is swept of spent heartbeats and votes.
	pub transaction_pool: Arc<Pool>,
	/// The time between two blocks, when every author is up.
	pub slot_duration: Duration,
	/// The one that [`open`](crate::open) returned.
	pub task_manager: &'a TaskManager,
}

/// What [`Link::start`] returns.
#[non_exhaustive]
pub struct Started<Block: BlockT, C> {
	/// For `spawn_tasks`.
	pub network: Arc<dyn NetworkService>,
	/// For `spawn_tasks`, and the authoring engine's `justification_sync_link`.
	pub sync_service: Arc<SyncingService<Block>>,
	/// For the authoring engine. With the sync service in its place, the node could wait for ever
	/// for blocks of a fork that its peers have left.
	pub sync_oracle: Arc<dyn SyncOracle + Send + Sync>,
	/// For `spawn_tasks`.
	pub system_rpc_tx: TracingUnboundedSender<sc_rpc::system::Request<Block>>,
	/// For `spawn_tasks`.
	pub tx_handler_controller: TransactionsHandlerController<Block::Hash>,
	/// For the `rpc_builder` of `spawn_tasks`.
	pub rpc: Rpc<Block, C>,
}

impl<Block: BlockT, C: Client<Block>> Link<Block, C>
where
	C: sc_client_api::PreCommitActions<Block>,
	NumberFor<Block>: BlockNumberOps,
{
	/// Starts the network and, unless the configuration disables it, GRANDPA. A validator also starts
	/// to send heartbeats and late precommits.
	pub fn start<Net, Pool>(
		self,
		params: StartParams<Block, Net, Pool>,
	) -> Result<Started<Block, C>, Error>
	where
		Net: NetworkBackend<Block, Block::Hash>,
		Pool: TransactionPool<Block = Block, Hash = Block::Hash> + 'static,
	{
		let StartParams { config, mut net_config, metrics, import_queue, .. } = params;
		let (pool, slot, tasks) =
			(params.transaction_pool, params.slot_duration, params.task_manager);
		let voter = (!config.disable_grandpa).then(|| {
			let voter = self.voter_config(config);
			let (protocol, gossip) = grandpa::grandpa_peers_set_config::<_, Net>(
				voter.protocol_name.clone(),
				metrics.clone(),
				net_config.peer_store_handle(),
			);
			net_config.add_notification_protocol(protocol);
			(voter, gossip)
		});
		let Self { client, backend, keystore, recovery, grandpa: link, chain, trust, telemetry } =
			self;
		let (spawner, essential) = (tasks.spawn_handle(), tasks.spawn_essential_handle());

		let (warp, list_changes) = recovery.warp_sync(backend.clone(), trust)?;
		spawner.spawn_blocking("list-changes", "finality-recovery", list_changes);
		let imports = import_queue.service();
		let blueprint = Blueprint {
			client: client.clone(),
			pool: pool.clone(),
			import_queue,
			net_config,
			metrics,
			warp: WarpSyncConfig::WithProvider(Arc::new(warp.clone())),
		};
		let Running { network, sync, system_rpc_tx, tx_handler_controller } =
			blueprint.start(config, tasks)?;
		let protocol = (&config.protocol_id(), config.chain_spec.fork_id());
		let fetch =
			recovery.fetch_forks::<Net>(protocol, network.clone(), sync.clone(), imports, slot);
		spawner.spawn("fetch-forks", "finality-recovery", fetch);

		let sweep = sweep(client.clone(), pool.clone(), &FEELESS);
		spawner.spawn("sweep", "transaction-pool", sweep);
		let pool = OffchainTransactionPoolFactory::new(EveryView(pool));
		let keys = config.role.is_authority().then_some(keystore);
		let follow = recovery.clone().follow_chain(keys.clone(), pool.clone(), sync.clone(), slot);
		essential.spawn_blocking("heartbeats", "finality-recovery", follow);
		if let Some(keys) = keys.clone() {
			config.prometheus_registry().map(|it| show_doubt(it, &recovery)).transpose()?;
			let justify = recovery.clone().justify_handovers(keys, pool.clone());
			spawner.spawn_blocking("late-precommits", "finality-recovery", justify);
		}

		let voter_state = grandpa::SharedVoterState::empty();
		recovery.listen(voter_state.clone());
		let rpc = Rpc {
			client,
			backend,
			recovery: recovery.clone(),
			warp,
			authority_set: link.shared_authority_set().clone(),
			voter_state: voter_state.clone(),
			justifications: link.justification_stream(),
		};
		if let Some((voter, notification_service)) = voter {
			let (network, sync) = (network.clone(), sync.clone());
			let prometheus_registry = config.prometheus_registry().cloned();
			let voter = recovery.voter(keys, move |keystore| {
				let params = GrandpaParams {
					config: grandpa::Config { keystore, ..voter },
					link,
					voting_rule: (),
					shared_voter_state: voter_state,
					network,
					sync,
					notification_service,
					offchain_tx_pool_factory: pool,
					prometheus_registry,
					telemetry,
				};
				grandpa::run_grandpa_voter(chain.voter(params, slot))
			})?;
			essential.spawn_blocking("grandpa-voter", None, voter);
		}
		Ok(Started {
			network,
			sync_oracle: Arc::new(recovery.sync_oracle(sync.clone())),
			sync_service: sync,
			system_rpc_tx,
			tx_handler_controller,
			rpc,
		})
	}

	fn voter_config(&self, config: &Configuration) -> grandpa::Config {
		let genesis = self.client.info().genesis_hash;
		grandpa::Config {
			name: Some(config.network.node_name.clone()),
			protocol_name: grandpa::protocol_standard_name(&genesis, &config.chain_spec),
			local_role: config.role,
			// `Recovery::voter` supplies one that keeps the node's promises.
			keystore: None,
			// As in the SDK's nodes. `Prompt` shortens it for short slots.
			gossip_duration: Duration::from_millis(333),
			justification_generation_period: JUSTIFICATION_PERIOD,
			observer_enabled: false,
			telemetry: self.telemetry.clone(),
		}
	}
}

#[test]
fn votes_and_answers_are_swept_by_the_tags_that_they_have() {
	assert!(FEELESS.contains(&&pallet_weighted_voting::VOTE_TAG[..]));
	assert!(FEELESS.contains(&&pallet_weighted_claims::ANSWER_TAG[..]));
}
