//! Has the runtime sort the pool's votes into batches for the next block, and those that are spent.

use crate::{
	queue::{Offer, Queue},
	vote_pool::{lock, Entry, PoolClient, VotePool},
};
use pallet_weighted_voting::{VoteBatches, VOTE_TAG};
use pallet_weighted_voting_runtime_api::VotePoolApi;
use sc_transaction_pool::TimedTransactionSource;
use sc_transaction_pool_api::TransactionPool;
use sp_api::ApiError;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::{collections::HashSet, sync::Arc};

impl<Block: BlockT, C: PoolClient<Block>> VotePool<Block, C> {
	/// Moves to the shelf the votes that block `at` has made needless, before the pool moves to that block.
	pub(crate) async fn shelve_spent(&self, at: Block::Hash) {
		// The news of its finality may come before that of its import.
		if std::mem::replace(&mut *lock(&self.shared.shelved), at) == at {
			return;
		}
		let Ok(Some(height)) = self.client.number(at) else { return };
		let height = height.saturated_into();
		// Whatever is left, the SDK's pool deals with in its own way.
		let spent = self.spent(at, height).unwrap_or_default();
		self.shared.shelf.put(height, spent.iter().cloned());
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

	/// The `ready` transactions for a child of block `at`, with batches where the first vote would be.
	pub(crate) fn batch(
		&self,
		at: Block::Hash,
		ready: Vec<Arc<Entry<Block, C>>>,
	) -> Queue<Entry<Block, C>> {
		let is_vote =
			|it: &Entry<Block, C>| it.provides.iter().any(|tag| tag.starts_with(VOTE_TAG));
		let mut votes: Vec<_> = ready.iter().filter(|it| is_vote(it)).cloned().collect();
		votes.extend(self.shared.shelf.votes());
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
