//! The SDK's pool, with what it does differently for votes.

use crate::{
	gate::{Gate, TooLate, Turn},
	queue::{Offer, Queue},
	shelf::Shelf,
};
use pallet_weighted_voting::{RoundIndex, VoteBatches, VOTE_TAG};
use pallet_weighted_voting_runtime_api::VotePoolApi;
use sc_client_api::{BlockBackend, BlockchainEvents, HeaderBackend};
use sc_transaction_pool::{TimedTransactionSource, TransactionPoolHandle};
use sc_transaction_pool_api::{error::Error as PoolError, ChainEvent, TransactionPool};
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_blockchain::HeaderMetadata;
use sp_runtime::{
	traits::{Block as BlockT, BlockIdTo},
	transaction_validity::InvalidTransaction,
	SaturatedConversion, Saturating,
};
use sp_transaction_pool::runtime_api::TaggedTransactionQueue;
use std::{
	collections::HashSet,
	sync::{Arc, Mutex, PoisonError},
};

/// An off-chain worker whose block is this far behind the best has been overtaken by later ones, which
/// vote in every round that is still open.
const OVERTAKEN: u32 = 2;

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
	client: Arc<C>,
	round_of: fn(&Block::Extrinsic) -> Option<RoundIndex>,
	pub(crate) gate: Gate,
	shelf: Arc<Shelf<Arc<Entry<Block, C>>>>,
	/// The best block when last asked, and its last closed round.
	closed: Mutex<(Block::Hash, Option<RoundIndex>)>,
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

	/// Moves to the shelf the votes that block `at` has made needless, before the pool moves to that block.
	pub(crate) async fn shelve_spent(&self, at: Block::Hash) {
		let Ok(Some(height)) = self.client.number(at) else { return };
		let height = height.saturated_into();
		// Whatever is left, the SDK's pool deals with in its own way.
		let spent = self.spent(at, height).unwrap_or_default();
		self.shelf.put(height, spent.iter().cloned());
		if !spent.is_empty() {
			self.inner.report_invalid(None, spent.iter().map(|it| (it.hash, None)).collect()).await;
		}
	}

	fn spent(&self, at: Block::Hash, height: u32) -> Result<Vec<Arc<Entry<Block, C>>>, ApiError> {
		// The pool knows those that went in alone, and takes them back in a reorg.
		let body = self.client.block_body(at).ok().flatten().unwrap_or_default();
		let alone: HashSet<_> = body.iter().map(|it| self.inner.hash_of(it)).collect();
		// A vote in a later round is of no use either, but only as yet.
		let is_due = |it: &Entry<Block, C>| (self.round_of)(&it.data).is_some_and(|it| it < height);
		let votes: Vec<_> =
			self.inner.ready().filter(|it| is_due(it) && !alone.contains(&it.hash)).collect();
		Ok(self.plan(at, &votes)?.map_or_else(Vec::new, |plan| named(&votes, plan.useless)))
	}

	fn has_api(&self, at: Block::Hash) -> Result<bool, ApiError> {
		self.client.runtime_api().has_api::<dyn VotePoolApi<Block>>(at)
	}

	/// `None` if the runtime cannot tell, and then its own check of a vote decides.
	fn last_closed_round(&self) -> Option<RoundIndex> {
		let best = self.client.info().best_hash;
		// Only whole values are stored.
		let mut closed = self.closed.lock().unwrap_or_else(PoisonError::into_inner);
		if closed.0 != best {
			let ask = || self.client.runtime_api().last_closed_round(best).ok();
			*closed = (best, self.has_api(best).unwrap_or(false).then(ask).flatten());
		}
		closed.1
	}

	/// Waits for the turn of a transaction from outside. A late vote gets the runtime's own answer to one.
	pub(crate) async fn admit(
		&self,
		transaction: &Block::Extrinsic,
	) -> Result<Option<Turn<'_>>, PoolError> {
		let turn = self.gate.pass((self.round_of)(transaction), || self.last_closed_round());
		turn.await.map_err(|TooLate| PoolError::InvalidTransaction(InvalidTransaction::Stale))
	}

	/// Blocks until the turn of a vote from the off-chain worker of block `at`, and refuses it if that has
	/// been overtaken. Such a worker has a thread of its own.
	pub(crate) fn admit_local(
		&self,
		at: Block::Hash,
		transaction: &Block::Extrinsic,
	) -> Result<Option<Turn<'_>>, PoolError> {
		if (self.round_of)(transaction).is_none() {
			return Ok(None);
		}
		let turn = futures::executor::block_on(self.gate.pass_own());
		let best = self.client.info().best_number;
		let is_overtaken = |block| best.saturating_sub(block) >= OVERTAKEN.into();
		match self.client.number(at).ok().flatten().is_some_and(is_overtaken) {
			true => Err(PoolError::InvalidTransaction(InvalidTransaction::Stale)),
			false => Ok(Some(turn)),
		}
	}

	/// The `ready` transactions for a child of block `at`, with batches where the first vote would be.
	pub(crate) fn batch(
		&self,
		at: Block::Hash,
		ready: Vec<Arc<Entry<Block, C>>>,
	) -> Queue<Entry<Block, C>> {
		let is_vote =
			|it: &Entry<Block, C>| it.provides.iter().any(|tag| tag.starts_with(VOTE_TAG));
		let mut votes: Vec<_> = ready.iter().filter(|it| is_vote(it)).cloned().collect();
		votes.extend(self.shelf.votes());
		let (batches, left_out) = self.pack(at, &votes).unwrap_or_else(|error| {
			log::warn!(target: "weighted-voting", "This block's votes go in one by one: {error}");
			Default::default()
		});
		let rank = votes.iter().map(|it| it.priority).max().unwrap_or(0);
		let (before, after) =
			ready.split_at(ready.iter().take_while(|it| it.priority > rank).count());
		let alone = |it: &Arc<Entry<Block, C>>| (it.clone(), Vec::new());
		let after = after.iter().filter(|it| !left_out.contains(&it.hash)).map(alone);
		Queue::new(before.iter().map(alone).chain(batches).chain(after))
	}

	/// The batches of `votes`, and the votes that the block does not need beside them.
	#[allow(clippy::type_complexity)]
	fn pack(
		&self,
		at: Block::Hash,
		votes: &[Arc<Entry<Block, C>>],
	) -> Result<(Vec<Offer<Entry<Block, C>>>, HashSet<Block::Hash>), ApiError> {
		let Some(plan) = self.plan(at, votes)? else { return Ok(Default::default()) };
		let offer = |(batch, places)| (Arc::new(self.entry_for(batch)), named(votes, places));
		let batches: Vec<_> = plan.batches.into_iter().map(offer).collect();
		let useless = named(votes, plan.useless);
		let left_out = batches.iter().flat_map(|(_, votes)| votes).chain(&useless);
		let left_out = left_out.map(|it| it.hash).collect();
		Ok((batches, left_out))
	}

	/// What the runtime makes of `votes` for a child of block `at`, if there are any and it can tell.
	fn plan(
		&self,
		at: Block::Hash,
		votes: &[Arc<Entry<Block, C>>],
	) -> Result<Option<VoteBatches<Block::Extrinsic>>, ApiError> {
		if votes.is_empty() || !self.has_api(at)? {
			return Ok(None);
		}
		let transactions = votes.iter().map(|it| (*it.data).clone()).collect();
		self.client.runtime_api().batch_votes(at, at, transactions).map(Some)
	}

	/// An author reads only the data and the hash.
	fn entry_for(&self, batch: Block::Extrinsic) -> Entry<Block, C> {
		Entry::<Block, C> {
			hash: self.inner.hash_of(&batch),
			bytes: codec::Encode::encoded_size(&batch),
			data: Arc::new(batch),
			priority: 0,
			valid_till: 0,
			requires: Vec::new(),
			provides: Vec::new(),
			propagate: false,
			source: TimedTransactionSource::new_in_block(false),
		}
	}
}

/// The `votes` at these `places`.
fn named<Vote: Clone>(votes: &[Vote], places: Vec<u32>) -> Vec<Vote> {
	places.into_iter().filter_map(|place| votes.get(place as usize).cloned()).collect()
}
