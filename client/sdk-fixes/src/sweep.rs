//! Removes spent votes from the pool in a stall.

use futures::StreamExt;
use sc_client_api::{BlockchainEvents, HeaderBackend};
use sc_transaction_pool_api::{InPoolTransaction, TransactionPool};
use sp_runtime::{
	traits::{Block, Header, NumberFor},
	Saturating,
};
use std::{collections::HashSet, sync::Arc, time::Duration};

/// Up to this many unfinalized blocks, the pool is left to itself.
const USUAL_LAG: u32 = 4;

/// How long the pool gets to catch up with the best block.
const PATIENCE: Duration = Duration::from_secs(1);

/// While finality lags, removes from `pool` the transactions that the best chain has included or
/// outlived, if they provide a tag that starts with one of `prefixes`. Runs until the node stops.
///
/// The SDK's fork-aware pool holds a transaction that is in a block until that block is finalized,
/// or is 128 blocks old. A stall therefore fills it with old votes. New votes outrank those and push
/// them out, but transactions that pay do not.
///
/// Pass `pallet_weighted_voting::VOTE_TAG`, and `pallet_finality_recovery::HEARTBEAT_TAG` if the
/// runtime has that pallet. Whoever watches a swept transaction is told that it is invalid.
///
/// In a reorg, the pool takes transactions back from the retracted blocks, but no votes from a batch.
/// Those of the last block are not swept yet, and validators send the older ones again.
pub async fn sweep<Client, Pool>(client: Arc<Client>, pool: Arc<Pool>, prefixes: &[&[u8]])
where
	Client: BlockchainEvents<Pool::Block> + HeaderBackend<Pool::Block>,
	Pool: TransactionPool,
{
	// What has left the ready queue, by the block with which it did.
	let mut spent: Vec<(NumberFor<Pool::Block>, Pool::Hash)> = Vec::new();
	let mut last_ready = HashSet::new();
	let mut imports = client.import_notification_stream();
	while let Some(block) = imports.next().await {
		let (number, parent) = (*block.header.number(), *block.header.parent_hash());
		// The pool may never have a queue for an older block, and waiting would put this further behind.
		let is_latest = block.hash == client.info().best_hash;
		let patience = if is_latest { PATIENCE } else { Duration::ZERO };
		// The parent's queue takes new transactions until the child's exists.
		let after = ready(&*pool, block.hash, patience, prefixes).await;
		let mut before = ready(&*pool, parent, Duration::ZERO, prefixes).await;
		// The pool drops what has expired from the parent's queue too, but keeps its place taken.
		if block.is_new_best {
			before.extend(std::mem::replace(&mut last_ready, after.clone()));
		}
		spent.extend(before.difference(&after).map(|hash| (number, hash.clone())));
		if !block.is_new_best {
			continue;
		}

		let finalized = client.info().finalized_number;
		spent.retain(|(since, hash)| *since > finalized && !after.contains(hash));
		if number.saturating_sub(finalized) > USUAL_LAG.into() {
			let settled = spent.extract_if(.., |(since, _)| *since < number);
			pool.report_invalid(None, settled.map(|(_, hash)| (hash, None)).collect()).await;
		}
	}
}

/// Those of the transactions to sweep that could go into a child of block `at`.
async fn ready<Pool: TransactionPool>(
	pool: &Pool,
	at: <Pool::Block as Block>::Hash,
	patience: Duration,
	prefixes: &[&[u8]],
) -> HashSet<Pool::Hash> {
	let is_swept = |tag: &Vec<u8>| prefixes.iter().any(|prefix| tag.starts_with(prefix));
	let all = pool.ready_at_with_timeout(at, patience).await;
	all.filter(|it| it.provides().iter().any(is_swept)).map(|it| it.hash().clone()).collect()
}
