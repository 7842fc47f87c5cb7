//! Each round as it is tallied on the best chain.

use crate::{
	chain::{Chain, Client},
	error::Error,
	recent::Recent,
	Round,
};
use codec::{Codec, Encode};
use futures::{stream, Stream, StreamExt};
use pallet_weighted_voting_runtime_api::WeightedVotingApi;
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::Block as BlockT;

/// The most rounds sent at once after a reorg or a sync.
pub const MAX_BACKLOG: u32 = 256;

impl<C: Client<B, A, K>, B: BlockT, A: Codec + Ss58Codec, K: Codec> Chain<C, B, A, K> {
	/// Subscribers share what was `sent` for a step from one best block to another.
	pub fn tallied_rounds(self, sent: Recent<Vec<Round>>) -> impl Stream<Item = Round> {
		let imports = self.client.import_notification_stream();
		let mut previous = self.client.info().best_hash;
		imports.flat_map(move |_| {
			// Finality can change the best block with no import of it.
			let best = self.client.info().best_hash;
			let from = std::mem::replace(&mut previous, best);
			let rounds = sent.get_or_compute((from, best).encode(), || self.between(from, best));
			stream::iter(rounds.unwrap_or_else(|error| {
				log::debug!(target: "weighted-voting", "No rounds for a subscriber: {error}");
				Vec::new()
			}))
		})
	}

	/// The rounds tallied on the way to `best` since its last common block with `previous`.
	fn between(&self, previous: B::Hash, best: B::Hash) -> Result<Vec<Round>, Error> {
		let common = sp_blockchain::lowest_common_ancestor(&*self.client, previous, best)?.hash;
		let tallied = |at| self.client.runtime_api().progress(at).map(|it| it.tallied);
		// After a long sync the common block's state is gone, and then every round of the backlog is news.
		let (seen, latest) = (tallied(common).unwrap_or(0), tallied(best)?);
		self.rounds(best, seen.max(latest.saturating_sub(MAX_BACKLOG)).saturating_add(1)..=latest)
	}
}
