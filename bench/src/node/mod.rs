//! One validator's node without its network: the SDK's database, client, pool and block author, with
//! a node's default options, on the real Wasm runtime.

mod senders;

use codec::{Decode, Encode};
use futures::{FutureExt, StreamExt};
use pallet_weighted_voting::{Call, ProfileInfo};
use sc_client_api::{
	execution_extensions::ExecutionExtensions, CallExecutor, ExecutorProvider, Finalizer,
	HeaderBackend,
};
use sc_consensus::{
	BlockImport, BlockImportParams, ForkChoiceStrategy, StateAction, StorageChanges,
};
use sc_executor::{HostFunctions, WasmExecutor};
use sc_service::{GenericChainSpec, GenesisBlockBuilder, TFullClient, TaskManager};
use sc_transaction_pool::{
	notification_future, ForkAwareTxPool, PoolLimit, TransactionPoolHandle, TransactionPoolWrapper,
};
use sc_transaction_pool_api::{TransactionPool, TransactionSource};
use senders::Senders;
use sp_consensus::{BlockOrigin, Environment, Proposal, ProposeArgs, Proposer};
use sp_core::traits::CallContext;
use sp_runtime::{Digest, DigestItem};
use std::{collections::BTreeMap, path::Path, sync::Arc, time::Duration};
use weighted_voting_pool::{fork_aware_pool, VotePool};
use weighted_voting_runtime::{
	round_of_vote, AccountId, Header, OpaqueBlock as Block, RuntimeApi, RuntimeCall,
	UncheckedExtrinsic,
};

const SLOT_MILLIS: u64 = 2_000;

/// The host functions of a stock node, and of ours.
pub type Stock = sp_io::SubstrateHostFunctions;
pub type Ours = weighted_voting_pool::RememberSignatures<Stock>;

type Client<Host> = TFullClient<Block, RuntimeApi, WasmExecutor<Host>>;

#[derive(Clone, Copy)]
pub struct Options {
	/// Without `VotePool` and the sweep, and without finality recovery and its heartbeats.
	pub is_stock: bool,
	pub pool_limit: usize,
}

impl Options {
	/// With the SDK's default for `--pool-limit`.
	pub const OURS: Self = Self { is_stock: false, pool_limit: 8_192 };
	pub const STOCK: Self = Self { is_stock: true, ..Self::OURS };
}

/// The calls of a block's transactions.
pub fn calls_in(block: &Block) -> anyhow::Result<Vec<RuntimeCall>> {
	let decode = |it: &_| Ok(UncheckedExtrinsic::decode(&mut &Encode::encode(it)[..])?.function);
	block.extrinsics.iter().map(decode).collect()
}

/// How many votes a call carries.
pub fn votes_in(call: &RuntimeCall) -> usize {
	match call {
		RuntimeCall::WeightedVoting(Call::attest_batch { approvals, .. }) => approvals.len(),
		RuntimeCall::WeightedVoting(Call::attest { .. }) => 1,
		_ => 0,
	}
}

pub struct Node<Host: HostFunctions> {
	pub client: Arc<Client<Host>>,
	pub senders: Senders,
	pool: Arc<TransactionPoolHandle<Block, Client<Host>>>,
	/// What our node wraps `pool` in.
	vote_pool: Option<Arc<VotePool<Block, Client<Host>>>>,
	tasks: TaskManager,
}

impl<Host: HostFunctions> Node<Host> {
	pub fn new(wasm: &[u8], options: Options, folder: &Path) -> anyhow::Result<Self> {
		let (senders, Options { is_stock, pool_limit }) = (Senders::new(), options);
		let tasks = TaskManager::new(tokio::runtime::Handle::current(), None)?;
		let backend = sc_service::new_db_backend::<Block>(sc_client_db::DatabaseSettings {
			source: sc_client_db::DatabaseSource::ParityDb { path: folder.into() },
			trie_cache_maximum_size: Some(1 << 30),
			state_pruning: None,
			blocks_pruning: sc_client_db::BlocksPruning::KeepFinalized,
			pruning_filters: Vec::new(),
			metrics_registry: None,
		})?;
		let executor = WasmExecutor::<Host>::builder().with_max_runtime_instances(8).build();
		let spec: GenericChainSpec = GenericChainSpec::builder(wasm, None)
			.with_genesis_config_patch(senders.genesis())
			.build();
		let client: Arc<Client<Host>> = Arc::new(sc_service::new_client(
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

		let share =
			|part| PoolLimit { count: pool_limit / part, total_bytes: 20_480 * 1_024 / part };
		let options = sc_transaction_pool::Options {
			ready: share(1),
			future: share(10),
			..Default::default()
		};
		let (spawner, chain) = (tasks.spawn_essential_handle(), client.clone());
		let pool = Arc::new(match is_stock {
			true => TransactionPoolWrapper(Box::new(ForkAwareTxPool::new_full(
				options,
				true.into(),
				None,
				spawner,
				chain,
			))),
			false => fork_aware_pool(chain, options, true, None, spawner, round_of_vote),
		});
		let vote_pool = (!is_stock)
			.then(|| Arc::new(VotePool::new(client.clone(), pool.clone(), round_of_vote)));
		if let Some(vote_pool) = &vote_pool {
			let maintain = notification_future(client.clone(), vote_pool.clone(), true);
			tasks.spawn_handle().spawn("maintain", None, maintain);
			const TAGS: [&[u8]; 2] =
				[pallet_weighted_voting::VOTE_TAG, pallet_finality_recovery::HEARTBEAT_TAG];
			let sweep = weighted_voting_pool::sweep(client.clone(), pool.clone(), &TAGS);
			tasks.spawn_handle().spawn("sweep", None, sweep);
		} else {
			let maintain = notification_future(client.clone(), pool.clone(), true);
			tasks.spawn_handle().spawn("maintain", None, maintain);
		}
		let mut node = Self { client, senders, pool, vote_pool, tasks };
		let profiles: Vec<ProfileInfo<AccountId>> =
			node.ask("WeightedVotingApi_profiles", (None::<AccountId>, u32::MAX))?;
		let seats: BTreeMap<_, _> = profiles.into_iter().map(|it| (it.account, it.seat)).collect();
		node.senders.sort(|who| seats[who]);
		Ok(node)
	}

	/// Calls the runtime of the best block.
	pub fn ask<Reply: Decode>(&self, method: &str, input: impl Encode) -> anyhow::Result<Reply> {
		let at = self.client.info().best_hash;
		let reply =
			self.client.executor().call(at, method, &input.encode(), CallContext::Offchain)?;
		Ok(Reply::decode(&mut &reply[..])?)
	}

	/// Offers each to the pool on its own, as gossip does, with this `gap` between two.
	pub async fn submit(&self, transactions: Vec<UncheckedExtrinsic>, gap: Duration) {
		let best = self.client.info().best_hash;
		let source = TransactionSource::External;
		let submit = |it: UncheckedExtrinsic| match &self.vote_pool {
			Some(pool) => pool.submit_one(best, source, it.into()),
			None => self.pool.submit_one(best, source, it.into()),
		};
		let arrive = async |it| {
			if !gap.is_zero() {
				tokio::time::sleep(gap).await;
			}
			it
		};
		let arrivals = futures::stream::iter(transactions).then(arrive);
		arrivals.for_each_concurrent(None, |it| submit(it).map(drop)).await;
	}

	/// The author is given time enough, so that only weight limits the block.
	pub async fn author(&self, parent: &Header) -> anyhow::Result<Proposal<Block>> {
		match &self.vote_pool {
			Some(pool) => self.author_from(pool.for_author(), parent).await,
			None => self.author_from(self.pool.clone(), parent).await,
		}
	}

	async fn author_from(
		&self,
		pool: Arc<impl TransactionPool<Block = Block> + 'static>,
		parent: &Header,
	) -> anyhow::Result<Proposal<Block>> {
		let slot = u64::from(parent.number) + 1;
		let mut arguments = ProposeArgs {
			inherent_digests: Digest {
				logs: vec![DigestItem::PreRuntime(*b"aura", slot.encode())],
			},
			max_duration: Duration::from_secs(600),
			..Default::default()
		};
		arguments.inherent_data.put_data(*b"timstap0", &(slot * SLOT_MILLIS))?;
		let (spawner, client) = (self.tasks.spawn_handle(), self.client.clone());
		let mut author =
			sc_basic_authorship::ProposerFactory::new(spawner, client, pool, None, None);
		Ok(author.init(parent).await?.propose(arguments).await?)
	}

	pub async fn import(&self, block: Block, state: StateAction<Block>) -> anyhow::Result<()> {
		let mut import = BlockImportParams::new(BlockOrigin::Own, block.header);
		import.body = Some(block.extrinsics);
		import.state_action = state;
		import.fork_choice = Some(ForkChoiceStrategy::LongestChain);
		self.client.import_block(import).await?;
		Ok(())
	}

	/// Waits for the pool to follow the chain to `block`.
	pub async fn settle(&self, block: &Header) {
		self.pool.ready_at(block.hash()).await;
	}

	/// Authors a block on `parent` and keeps it. Returns its header and its calls.
	pub async fn extend(&self, parent: &Header) -> anyhow::Result<(Header, Vec<RuntimeCall>)> {
		let Proposal { block, storage_changes } = self.author(parent).await?;
		let (header, calls) = (block.header.clone(), calls_in(&block)?);
		self.import(block, StateAction::ApplyChanges(StorageChanges::Changes(storage_changes)))
			.await?;
		self.settle(&header).await;
		Ok((header, calls))
	}

	pub fn finalize(&self, number: u32) -> anyhow::Result<()> {
		let hash =
			self.client.expect_block_hash_from_id(&sp_runtime::generic::BlockId::Number(number))?;
		Ok(self.client.finalize_block(hash, None, true)?)
	}
}
