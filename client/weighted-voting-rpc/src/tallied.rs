//! Each round as it is tallied on the best chain.

use crate::{
	chain::{Chain, Client, Messages},
	error::Error,
	recent::Recent,
	PATIENCE,
};
use codec::{Codec, Encode};
use futures::StreamExt;
use jsonrpsee::{core::SubscriptionResult, PendingSubscriptionSink};
use pallet_weighted_voting_runtime_api::WeightedVotingApi;
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::Block as BlockT;
use std::pin::pin;

/// The most rounds sent at once after a reorg or a sync.
const MAX_BACKLOG: u32 = 256;

impl<C: Client<B, A, K>, B: BlockT, A: Codec + Ss58Codec + 'static, K: Codec + 'static>
	Chain<C, B, A, K>
{
	/// Subscribers share what was `sent` for a step from one best block to another.
	pub async fn serve_tallied(
		&self,
		sent: &Recent<Messages>,
		pending: PendingSubscriptionSink,
	) -> SubscriptionResult {
		let (mut previous, sink) = (self.client.info().best_hash, pending.accept().await?);
		let mut blocks = pin!(self.best_blocks().take_until(sink.closed()));
		while let Some(best) = blocks.next().await {
			let (chain, from) = (self.clone(), std::mem::replace(&mut previous, best));
			if from == best {
				continue;
			}
			let rounds =
				sent.get_or_compute((from, best).encode(), move || chain.between(from, best));
			let rounds = rounds.await.unwrap_or_else(|error| {
				log::debug!(target: "weighted-voting", "No rounds for a subscriber: {error}");
				Messages::default()
			});
			for round in rounds.iter() {
				sink.send_timeout(round.clone(), PATIENCE).await?;
			}
		}
		Ok(())
	}

	/// The rounds tallied on the way to `best` since its last common block with `previous`.
	fn between(&self, previous: B::Hash, best: B::Hash) -> Result<Messages, Error> {
		let common = sp_blockchain::lowest_common_ancestor(&*self.client, previous, best)?.hash;
		let tallied = |at| self.client.runtime_api().progress(at).map(|it| it.tallied);
		// After a long sync the common block's state is gone, and then every round of the backlog is news.
		let (seen, latest) = (tallied(common).unwrap_or(0), tallied(best)?);
		self.rounds(best, seen.max(latest.saturating_sub(MAX_BACKLOG)).saturating_add(1)..=latest)
	}
}
