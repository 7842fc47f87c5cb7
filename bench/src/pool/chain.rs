//! One validator's node without its network: the SDK's database, client, pool and block author, with
//! a node's default options, on the real Wasm runtime.

use super::{senders::Senders, Case};
use codec::{Decode, Encode};
use sc_client_api::{execution_extensions::ExecutionExtensions, Finalizer, HeaderBackend};
use sc_consensus::{
	BlockImport, BlockImportParams, ForkChoiceStrategy, StateAction, StorageChanges,
};
use sc_executor::WasmExecutor;
use sc_service::{GenericChainSpec, GenesisBlockBuilder, TFullClient, TaskManager};
use sc_transaction_pool::{TransactionPoolHandle, TransactionPoolOptions, TransactionPoolType};
use sc_transaction_pool_api::{TransactionPool, TransactionSource};
use sp_consensus::{BlockOrigin, Environment, ProposeArgs, Proposer};
use sp_runtime::{Digest, DigestItem};
use std::{path::Path, sync::Arc, time::Duration};
use weighted_voting_runtime::{
	Header, OpaqueBlock as Block, RuntimeApi, RuntimeCall, UncheckedExtrinsic,
};

const SLOT_MILLIS: u64 = 2_000;

pub type Client = TFullClient<Block, RuntimeApi, WasmExecutor>;

pub struct Chain {
	pub client: Arc<Client>,
	pool: Arc<TransactionPoolHandle<Block, Client>>,
	tasks: TaskManager,
}

impl Chain {
	pub fn new(wasm: &[u8], senders: &Senders, case: &Case, folder: &Path) -> anyhow::Result<Self> {
		let tasks = TaskManager::new(tokio::runtime::Handle::current(), None)?;
		let backend = sc_service::new_db_backend::<Block>(sc_client_db::DatabaseSettings {
			source: sc_client_db::DatabaseSource::ParityDb { path: folder.into() },
			trie_cache_maximum_size: Some(1 << 30),
			state_pruning: None,
			blocks_pruning: sc_client_db::BlocksPruning::KeepFinalized,
			pruning_filters: Vec::new(),
			metrics_registry: None,
		})?;
		let executor: WasmExecutor = WasmExecutor::builder().with_max_runtime_instances(8).build();
		let spec: GenericChainSpec = GenericChainSpec::builder(wasm, None)
			.with_genesis_config_patch(senders.genesis())
			.build();
		let client: Arc<Client> = Arc::new(sc_service::new_client(
			backend.clone(),
			executor.clone(),
			GenesisBlockBuilder::new(&spec, true, backend, executor.clone())?,
			None,
			None,
			ExecutionExtensions::new(None, Arc::new(executor)),
			Box::new(tasks.spawn_handle()),
			None,
			None,
			Default::default(),
		)?);

		let (bytes, kind) = (20_480 * 1_024, TransactionPoolType::ForkAware);
		let options = TransactionPoolOptions::new_with_params(
			case.pool_limit,
			bytes,
			None,
			kind,
			false,
			false,
		);
		let builder = sc_transaction_pool::Builder::new(
			tasks.spawn_essential_handle(),
			client.clone(),
			true.into(),
		);
		let pool = Arc::new(builder.with_options(options).build());
		let maintain = sc_transaction_pool::notification_future(client.clone(), pool.clone(), true);
		tasks.spawn_handle().spawn("maintain", None, maintain);
		if !case.is_stock {
			const TAGS: [&[u8]; 2] =
				[pallet_weighted_voting::VOTE_TAG, pallet_finality_recovery::HEARTBEAT_TAG];
			let sweep = weighted_voting_pool::sweep(client.clone(), pool.clone(), &TAGS);
			tasks.spawn_handle().spawn("sweep", None, sweep);
		}
		Ok(Self { client, pool, tasks })
	}

	/// Offers each to the pool on its own, as gossip does.
	pub async fn submit(&self, transactions: Vec<UncheckedExtrinsic>) {
		let best = self.client.info().best_hash;
		let submit = |it: UncheckedExtrinsic| {
			self.pool.submit_one(best, TransactionSource::External, it.into())
		};
		futures::future::join_all(transactions.into_iter().map(submit)).await;
	}

	/// Authors and imports a block on `parent`, and waits for the pool to follow. Returns its header and
	/// its calls. The author is given time enough, so that only weight limits the block.
	pub async fn extend(&self, parent: &Header) -> anyhow::Result<(Header, Vec<RuntimeCall>)> {
		let slot = u64::from(parent.number) + 1;
		let mut arguments = ProposeArgs {
			inherent_digests: Digest {
				logs: vec![DigestItem::PreRuntime(*b"aura", slot.encode())],
			},
			max_duration: Duration::from_secs(600),
			..Default::default()
		};
		arguments.inherent_data.put_data(*b"timstap0", &(slot * SLOT_MILLIS))?;
		let (spawner, client, pool) =
			(self.tasks.spawn_handle(), self.client.clone(), self.pool.clone());
		let mut author =
			sc_basic_authorship::ProposerFactory::new(spawner, client, pool, None, None);
		let proposal = author.init(parent).await?.propose(arguments).await?;

		let Block { header, extrinsics } = proposal.block;
		let decode =
			|it: &_| Ok(UncheckedExtrinsic::decode(&mut &Encode::encode(it)[..])?.function);
		let calls = extrinsics.iter().map(decode).collect::<anyhow::Result<_>>()?;
		let mut import = BlockImportParams::new(BlockOrigin::Own, header.clone());
		import.body = Some(extrinsics);
		import.state_action =
			StateAction::ApplyChanges(StorageChanges::Changes(proposal.storage_changes));
		import.fork_choice = Some(ForkChoiceStrategy::LongestChain);
		self.client.import_block(import).await?;
		self.pool.ready_at(header.hash()).await;
		Ok((header, calls))
	}

	pub fn finalize(&self, number: u32) -> anyhow::Result<()> {
		let hash =
			self.client.expect_block_hash_from_id(&sp_runtime::generic::BlockId::Number(number))?;
		Ok(self.client.finalize_block(hash, None, true)?)
	}
}
