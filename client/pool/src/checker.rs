//! Checks the votes that arrive together in one Wasm instance.
//!
//! The SDK's pool starts an instance for each transaction, which costs several times what a signature does.

use crate::{gate::PLACES, vote_pool::Inner, PoolClient};
use futures::{
	channel::{mpsc, oneshot},
	FutureExt, StreamExt,
};
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::VotePoolApi;
use sc_transaction_pool::{
	ChainApi, ForkAwareTxPool, FullChainApi, Options, TransactionPoolWrapper,
	ValidateTransactionPriority as Priority,
};
use sp_api::{ApiError, ApiExt};
use sp_blockchain::TreeRoute;
use sp_core::traits::SpawnEssentialNamed;
use sp_runtime::{
	generic::BlockId,
	traits::{Block as BlockT, NumberFor},
	transaction_validity::{TransactionSource as Source, TransactionValidity},
};
use std::{collections::HashMap, sync::Arc, time::Duration};
use substrate_prometheus_endpoint::{register, Histogram, HistogramOpts, Registry};

/// After a check, votes gather for this long. One that comes to an idle pool waits for nothing.
const PAUSE: Duration = Duration::from_millis(10);

type Error<Block, C> = <FullChainApi<C, Block> as ChainApi>::Error;

/// A vote to check at a block, and where the answer goes.
type Request<Block> =
	(<Block as BlockT>::Hash, (<Block as BlockT>::Extrinsic, oneshot::Sender<TransactionValidity>));

/// The SDK's fork-aware pool, which checks peers' votes several at a time. It stands in for the SDK's
/// `Builder`, and `round_of` is as for [`VotePool::new`](crate::VotePool::new).
pub fn fork_aware_pool<Block: BlockT<Hash: Unpin>, C: PoolClient<Block>>(
	client: Arc<C>,
	options: Options,
	is_validator: bool,
	registry: Option<&Registry>,
	spawner: impl SpawnEssentialNamed,
	round_of: fn(&Block::Extrinsic) -> Option<RoundIndex>,
) -> Inner<Block, C> {
	let (queue, requests) = mpsc::unbounded();
	let name = "substrate_weighted_voting_votes_checked_together";
	let sizes = HistogramOpts::new(name, "Votes that one Wasm instance has checked");
	let sizes = Histogram::with_opts(sizes.buckets(vec![1.0, 4.0, 16.0])).ok();
	let sizes = sizes.zip(registry).and_then(|(it, registry)| register(it, registry).ok());
	let serve = serve(client.clone(), requests, sizes).boxed();
	spawner.spawn_essential_blocking("check-votes", Some("transaction-pool"), serve);

	let (info, sdk) = (client.info(), FullChainApi::new(client, registry, &spawner));
	TransactionPoolWrapper(Box::new(ForkAwareTxPool::new_with_background_worker(
		options,
		is_validator.into(),
		Arc::new(Checker { sdk, queue, round_of }),
		registry,
		spawner,
		info.best_hash,
		info.finalized_hash,
	)))
}

async fn serve<Block: BlockT, C: PoolClient<Block>>(
	client: Arc<C>,
	requests: mpsc::UnboundedReceiver<Request<Block>>,
	sizes: Option<Histogram>,
) {
	let mut chunks = requests.ready_chunks(PLACES);
	while let Some(chunk) = chunks.next().await {
		let is_crowded = chunk.len() > PLACES / 4;
		let mut by_block = HashMap::<_, (Vec<_>, Vec<_>)>::new();
		chunk
			.into_iter()
			.for_each(|(at, request)| by_block.entry(at).or_default().extend([request]));
		for (at, (votes, replies)) in by_block {
			sizes.iter().for_each(|it| it.observe(votes.len() as f64));
			// A vote that gets no answer here is checked alone, and any error is reported then.
			let answers = validate(&*client, at, votes).unwrap_or_default();
			replies.into_iter().zip(answers).for_each(|(reply, answer)| _ = reply.send(answer));
		}
		if !is_crowded {
			tokio::time::sleep(PAUSE).await;
		}
	}
}

fn validate<Block: BlockT>(
	client: &impl PoolClient<Block>,
	at: Block::Hash,
	votes: Vec<Block::Extrinsic>,
) -> Result<Vec<TransactionValidity>, ApiError> {
	let api = client.runtime_api();
	match api.api_version::<dyn VotePoolApi<Block>>(at)? {
		Some(2..) => api.validate_each(at, at, votes),
		_ => Ok(Vec::new()),
	}
}

struct Checker<Block: BlockT, C> {
	sdk: FullChainApi<C, Block>,
	queue: mpsc::UnboundedSender<Request<Block>>,
	round_of: fn(&Block::Extrinsic) -> Option<RoundIndex>,
}

macro_rules! forward {
	($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
		fn $name(&self, $($argument: $type),*) -> $result {
			self.sdk.$name($($argument),*)
		}
	)*};
}

#[async_trait::async_trait]
impl<Block: BlockT, C: PoolClient<Block>> ChainApi for Checker<Block, C> {
	type Block = Block;
	type Error = Error<Block, C>;

	/// The node's own votes, and those that the pool checks again, come one by one and should not wait.
	async fn validate_transaction(
		&self,
		at: Block::Hash,
		source: Source,
		transaction: Arc<Block::Extrinsic>,
		priority: Priority,
	) -> Result<TransactionValidity, Self::Error> {
		let is_new = source == Source::External && priority == Priority::Submitted;
		if is_new && (self.round_of)(&transaction).is_some() {
			let (reply, answer) = oneshot::channel();
			let _ = self.queue.unbounded_send((at, ((*transaction).clone(), reply)));
			if let Ok(validity) = answer.await {
				return Ok(validity);
			}
		}
		self.sdk.validate_transaction(at, source, transaction, priority).await
	}

	async fn block_body(
		&self,
		at: Block::Hash,
	) -> Result<Option<Vec<Block::Extrinsic>>, Self::Error> {
		self.sdk.block_body(at).await
	}

	forward! {
		fn validate_transaction_blocking(at: Block::Hash, source: Source, transaction: Arc<Block::Extrinsic>) -> Result<TransactionValidity, Self::Error>;
		fn block_id_to_number(at: &BlockId<Block>) -> Result<Option<NumberFor<Block>>, Self::Error>;
		fn block_id_to_hash(at: &BlockId<Block>) -> Result<Option<Block::Hash>, Self::Error>;
		fn hash_and_length(transaction: &Block::Extrinsic) -> (Block::Hash, usize);
		fn block_header(at: Block::Hash) -> Result<Option<Block::Header>, Self::Error>;
		fn tree_route(from: Block::Hash, to: Block::Hash) -> Result<TreeRoute<Block>, Self::Error>;
	}
}
