//! The SDK's pool, and what the node keeps beside it for votes.

use crate::{gate::Gate, shelf::Shelf};
use futures::channel::mpsc::Sender;
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::VotePoolApi;
use sc_client_api::{BlockBackend, BlockchainEvents, HeaderBackend};
use sc_transaction_pool::TransactionPoolHandle;
use sc_transaction_pool_api::{ChainEvent, TransactionPool};
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_blockchain::HeaderMetadata;
use sp_runtime::traits::{Block as BlockT, BlockIdTo};
use sp_transaction_pool::runtime_api::TaggedTransactionQueue;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What [`VotePool`] needs of a client. The SDK's full client has it, if the runtime has [`VotePoolApi`].
pub trait PoolClient<Block: BlockT>:
	ProvideRuntimeApi<Block, Api: TaggedTransactionQueue<Block> + VotePoolApi<Block>>
	+ BlockBackend<Block>
	+ BlockIdTo<Block>
	+ BlockchainEvents<Block>
	+ HeaderBackend<Block>
	+ HeaderMetadata<Block, Error = sp_blockchain::Error>
	+ 'static
{
}

impl<Block: BlockT, C> PoolClient<Block> for C where
	C: ProvideRuntimeApi<Block, Api: TaggedTransactionQueue<Block> + VotePoolApi<Block>>
		+ BlockBackend<Block>
		+ BlockIdTo<Block>
		+ BlockchainEvents<Block>
		+ HeaderBackend<Block>
		+ HeaderMetadata<Block, Error = sp_blockchain::Error>
		+ 'static
{
}

pub(crate) type Inner<Block, C> = TransactionPoolHandle<Block, C>;
pub(crate) type Entry<Block, C> = <Inner<Block, C> as TransactionPool>::InPoolTransaction;

/// The SDK's transaction pool, fit for a vote from every validator in every block.
///
/// - It drops votes that are too late before it checks them, and lets other transactions overtake the rest.
/// - It holds votes back while it moves to a new block, so that each is passed on to peers at once.
/// - The copy from [`for_author`](Self::for_author) offers a block's approvals as one batch.
/// - It drops the votes that a block has batched without checking them again. Whoever watches one is told
///   that it is invalid.
/// - It follows the best block alone, so that it neither falls behind nor works for forks that have lost.
/// - The copy from [`for_peers`](Self::for_peers) holds it against no peer that a vote comes late.
/// - It passes the node's own transactions on at once after a reorg too, and says if it has refused one.
/// - It outlives a panic that the SDK's pool has when transactions arrive all the time.
///
/// At a block whose runtime lacks [`VotePoolApi`], it makes no batches and leaves peers' votes to the runtime.
pub struct VotePool<Block: BlockT, C: PoolClient<Block>> {
	pub(crate) inner: Arc<Inner<Block, C>>,
	pub(crate) client: Arc<C>,
	pub(crate) round_of: fn(&Block::Extrinsic) -> Option<RoundIndex>,
	pub(crate) user: User,
	pub(crate) shared: Arc<Shared<Block, C>>,
}

/// Whom a copy of the pool serves.
#[derive(PartialEq)]
pub(crate) enum User {
	Anyone,
	Author,
	Peers,
}

pub(crate) struct Shared<Block: BlockT, C: PoolClient<Block>> {
	pub gate: Gate,
	pub shelf: Shelf<Arc<Entry<Block, C>>>,
	/// The best block when last asked, and its last closed round.
	pub closed: Mutex<(Block::Hash, Option<RoundIndex>)>,
	/// The last block whose spent votes were shelved.
	pub shelved: Mutex<Block::Hash>,
	/// Who is told of new transactions.
	pub listeners: Mutex<Vec<Sender<Block::Hash>>>,
}

/// Only whole values are stored.
pub(crate) fn lock<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
	value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<Block: BlockT, C: PoolClient<Block>> VotePool<Block, C> {
	/// Wraps `pool`. `round_of` gives the round of a transaction that calls `attest`, and else `None`.
	/// It gets unchecked bytes from the network, so it must decode them with a depth limit.
	pub fn new(
		client: Arc<C>,
		pool: Arc<TransactionPoolHandle<Block, C>>,
		round_of: fn(&Block::Extrinsic) -> Option<RoundIndex>,
	) -> Self {
		let (closed, shelved, listeners) = Default::default();
		let shared = Shared { gate: Gate::new(), shelf: Shelf::new(), closed, shelved, listeners };
		Self { inner: pool, client, round_of, user: User::Anyone, shared: Arc::new(shared) }
	}

	/// The same pool for the block author, and for nothing else.
	pub fn for_author(&self) -> Arc<Self> {
		self.copy_for(User::Author)
	}

	/// The same pool for the network.
	pub fn for_peers(&self) -> Arc<Self> {
		self.copy_for(User::Peers)
	}

	fn copy_for(&self, user: User) -> Arc<Self> {
		let (inner, client, shared) =
			(self.inner.clone(), self.client.clone(), self.shared.clone());
		Arc::new(Self { inner, client, round_of: self.round_of, user, shared })
	}

	/// Whether the pool should move to the block of this `event`.
	///
	/// The SDK's pool moves to every imported block in turn. While a long fork arrives it goes back and
	/// forth, and each time checks all transactions of both. Until it has caught up, it judges new votes and
	/// heartbeats by an old block, and refuses them. So it is told only of the best block, and of finality.
	pub(crate) fn follows(&self, event: &ChainEvent<Block>) -> bool {
		event.is_finalized() || event.hash() == self.client.info().best_hash
	}

	pub(crate) fn has_api(&self, at: Block::Hash) -> Result<bool, ApiError> {
		Ok(self.client.runtime_api().api_version::<dyn VotePoolApi<Block>>(at)?.is_some())
	}
}
