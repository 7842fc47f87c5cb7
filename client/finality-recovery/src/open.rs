//! The first entry point: the database, the client and the import of blocks.

use crate::service::{ForkChoice, LedgerFiles, Recovery, Trust};
use crate::{BlockImport, Client, Flags, SelectChain};
use sc_consensus::LongestChain;
use sc_consensus_grandpa::{BlockNumberOps, GrandpaPruningFilter, LinkHalf};
use sc_executor::{HostFunctions, WasmExecutor};
use sc_service::{
	Configuration, Error, GenesisBlockBuilder, KeystoreContainer, TFullBackend, TFullClient,
	TaskManager,
};
use sc_telemetry::TelemetryHandle;
use sp_blockchain::HeaderBackend;
use sp_consensus_grandpa::GrandpaApi;
use sp_keystore::KeystorePtr;
use sp_runtime::traits::{Block as BlockT, NumberFor, Zero};
use std::sync::Arc;

/// A justification is kept, and checked in a sync, once in this many blocks.
pub(crate) const JUSTIFICATION_PERIOD: u32 = 512;

/// What [`open`] returns.
#[non_exhaustive]
pub struct Opened<Block: BlockT, C> {
	/// The SDK's full client.
	pub client: Arc<C>,
	/// Its database, which keeps the blocks that change the voters however much else it prunes.
	pub backend: Arc<TFullBackend<Block>>,
	/// The node's keys.
	pub keystore_container: KeystoreContainer,
	/// The node's tasks.
	pub task_manager: TaskManager,
	/// For the authoring engine, in place of `LongestChain`.
	pub select_chain: SelectChain<Block, C>,
	/// For the import queue and the authoring engine, in place of GRANDPA's.
	pub block_import: BlockImport<Block, C>,
	/// For the second entry point.
	pub link: Link<Block, C>,
}

/// Leads from [`open`] to [`start`](Self::start). It also serves the subcommands of a stopped node.
pub struct Link<Block: BlockT, C> {
	pub(crate) client: Arc<C>,
	pub(crate) backend: Arc<TFullBackend<Block>>,
	pub(crate) keystore: KeystorePtr,
	pub(crate) recovery: Recovery<Block, C>,
	pub(crate) grandpa: LinkHalf<Block, C, SelectChain<Block, C>>,
	pub(crate) chain: SelectChain<Block, C>,
	pub(crate) trust: Trust<Block::Hash>,
	pub(crate) telemetry: Option<TelemetryHandle>,
}

type FullClient<Block, RuntimeApi, Host> = TFullClient<Block, RuntimeApi, WasmExecutor<Host>>;

/// Opens the database and the node's ledger, and makes the client and the import of blocks.
///
/// It fails for a damaged ledger, a checkpoint that cannot be read, and a genesis with no voters.
pub fn open<Block: BlockT, RuntimeApi, Host: HostFunctions>(
	config: &Configuration,
	flags: &Flags,
	executor: WasmExecutor<Host>,
	telemetry: Option<TelemetryHandle>,
) -> Result<Opened<Block, FullClient<Block, RuntimeApi, Host>>, Error>
where
	FullClient<Block, RuntimeApi, Host>: Client<Block>,
	NumberFor<Block>: BlockNumberOps,
{
	let trust = flags.trust(config).map_err(|error| format!("{error:#}"))?;
	let mut settings = config.db_config();
	// Warp sync needs the blocks that change the voter set, whatever else is pruned.
	settings.pruning_filters = vec![Arc::new(GrandpaPruningFilter)];
	let backend = Arc::new(TFullBackend::new(settings, flags.unfinalized_depth(config))?);
	let genesis = GenesisBlockBuilder::new(
		config.chain_spec.as_storage_builder(),
		!config.no_genesis(),
		backend.clone(),
		executor.clone(),
	)?;
	let (client, backend, keystore_container, task_manager) =
		sc_service::new_full_parts_with_genesis_builder(
			config,
			telemetry.clone(),
			executor,
			backend,
			genesis,
			false,
		)?;
	let client = Arc::new(client);

	check_genesis_voters(&*client)?;
	// `spawn_tasks` adds the keys of `--alice` and the like too, but by then GRANDPA is in a round.
	let (best, seeds) = (client.info().best_hash, Vec::from_iter(config.dev_key_seed.clone()));
	let keystore = keystore_container.keystore();
	sp_session::generate_initial_session_keys(client.clone(), best, seeds, keystore.clone())
		.map_err(sp_blockchain::Error::from)?;
	let longest = LongestChain::new(backend.clone());
	let fork_choice = ForkChoice::new(client.clone(), &*backend, longest)?;
	let select_chain = SelectChain::new(fork_choice.clone(), client.clone());
	let (grandpa_import, grandpa) = sc_consensus_grandpa::block_import(
		client.clone(),
		JUSTIFICATION_PERIOD,
		&client,
		select_chain.clone(),
		telemetry.clone(),
	)?;
	let folder = config.database.path().ok_or("the database has no folder")?;
	let files = LedgerFiles::new(folder, &config.data_path);
	let recovery = Recovery::open(&fork_choice, grandpa.shared_authority_set().clone(), files)?;
	let block_import = recovery.block_import(grandpa_import);
	let link = Link {
		client: client.clone(),
		backend: backend.clone(),
		keystore,
		recovery,
		grandpa,
		chain: select_chain.clone(),
		trust,
		telemetry,
	};
	Ok(Opened {
		client,
		backend,
		keystore_container,
		task_manager,
		select_chain,
		block_import,
		link,
	})
}

/// GRANDPA would panic at a chain that starts with no voters.
fn check_genesis_voters<Block: BlockT>(client: &impl Client<Block>) -> Result<(), Error> {
	let info = client.info();
	if !info.best_number.is_zero() {
		return Ok(());
	}
	let voters = client.runtime_api().grandpa_authorities(info.genesis_hash);
	if voters.map_err(sp_blockchain::Error::from)?.is_empty() {
		return Err("the chain spec has no validator with session keys: give one an entry in \
			`session.keys` and, if the chain has staking, in `staking.stakers`"
			.into());
	}
	Ok(())
}

impl<Block: BlockT, C: Client<Block>> Link<Block, C> {
	/// For the `revert` subcommand, in place of `sc_consensus_grandpa::revert`. The node keeps its
	/// promises. It refuses to undo a handover, so call it ahead of any other engine's.
	pub fn revert(&self, blocks: NumberFor<Block>) -> sp_blockchain::Result<()> {
		self.recovery.before_revert(blocks)?;
		sc_consensus_grandpa::revert(self.client.clone(), blocks)
	}
}
