//! The SDK's pool, and what the node keeps beside it for votes.

use crate::{gate::Gate, shelf::Shelf};
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::VotePoolApi;
use sc_client_api::{BlockBackend, BlockchainEvents, HeaderBackend};
use sc_transaction_pool::TransactionPoolHandle;
use sc_transaction_pool_api::{ChainEvent, TransactionPool};
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_blockchain::HeaderMetadata;
use sp_runtime::traits::{Block as BlockT, BlockIdTo};
use sp_transaction_pool::runtime_api::TaggedTransactionQueue;
use std::sync::{Arc, Mutex};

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
/// - It outlives a panic that the SDK's pool has when transactions arrive all the time.
///
/// At a block whose runtime lacks [`VotePoolApi`], it makes no batches and leaves peers' votes to the runtime.
pub struct VotePool<Block: BlockT, C: PoolClient<Block>> {
	pub(crate) inner: Arc<Inner<Block, C>>,
	pub(crate) makes_batches: bool,
	pub(crate) client: Arc<C>,
	pub(crate) round_of: fn(&Block::Extrinsic) -> Option<RoundIndex>,
	pub(crate) gate: Gate,
	pub(crate) shelf: Arc<Shelf<Arc<Entry<Block, C>>>>,
	/// The best block when last asked, and its last closed round.
	pub(crate) closed: Mutex<(Block::Hash, Option<RoundIndex>)>,
}

impl<Block: BlockT, C: PoolClient<Block>> VotePool<Block, C> {
	/// Wraps `pool`. `round_of` gives the round of a transaction that calls `attest`, and else `None`.
	/// It gets unchecked bytes from the network, so it must decode them with a depth limit.
	pub fn new(
		client: Arc<C>,
		pool: Arc<TransactionPoolHandle<Block, C>>,
		round_of: fn(&Block::Extrinsic) -> Option<RoundIndex>,
	) -> Self {
		let (gate, shelf, closed) = (Gate::new(), Arc::new(Shelf::new()), Mutex::default());
		Self { inner: pool, makes_batches: false, client, round_of, gate, shelf, closed }
	}

	/// The same pool for the block author, and for nothing else.
	pub fn for_author(&self) -> Arc<Self> {
		let copy = Self::new(self.client.clone(), self.inner.clone(), self.round_of);
		Arc::new(Self { makes_batches: true, shelf: self.shelf.clone(), ..copy })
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
		self.client.runtime_api().has_api::<dyn VotePoolApi<Block>>(at)
	}
}
