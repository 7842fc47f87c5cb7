//! Answers the methods about the latest round that is confirmed.

use crate::{
	chain::{Chain, Client},
	error::Error,
	recent::Recent,
	Confirmed, PATIENCE,
};
use codec::{Codec, Encode};
use futures::StreamExt;
use jsonrpsee::{core::SubscriptionResult, PendingSubscriptionSink, SubscriptionMessage};
use pallet_weighted_voting_runtime_api::VotingConfirmationApi;
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::pin::pin;

pub type Answers = Recent<Option<Confirmed>>;

impl<C: Client<B, A, K>, B: BlockT, A: Codec + Ss58Codec + 'static, K: Codec + 'static>
	Chain<C, B, A, K>
{
	/// The ancestor of block `at` that has this `number`. The best chain's may be another.
	fn ancestor(&self, at: B::Hash, number: NumberFor<B>) -> Result<B::Hash, Error> {
		let finalized = self.client.info().finalized_number;
		let mut block = self.client.header_metadata(at)?;
		while block.number > number {
			if block.number <= finalized && self.client.hash(block.number)? == Some(block.hash) {
				let hash = self.client.hash(number)?;
				return hash.ok_or_else(|| Error::UnknownBlock(format!("of #{number}")));
			}
			block = self.client.header_metadata(block.parent)?;
		}
		Ok(block.hash)
	}

	pub fn confirmed(&self, at: B::Hash) -> Result<Option<Confirmed>, Error> {
		let api = self.runtime::<dyn VotingConfirmationApi<B>>(at)?;
		let Some(round) = api.confirmed(at)? else { return Ok(None) };
		let hash = self.ancestor(at, round.into())?;
		Ok(Some(Confirmed { round, block_hash: sp_core::bytes::to_hex(hash.as_ref(), false) }))
	}

	pub async fn serve_confirmed(
		&self,
		answers: &Answers,
		pending: PendingSubscriptionSink,
	) -> SubscriptionResult {
		let (sink, mut sent) = (pending.accept().await?, None);
		let mut blocks = pin!(self.best_blocks().take_until(sink.closed()));
		while let Some(best) = blocks.next().await {
			let chain = self.clone();
			let answer =
				match answers.get_or_compute(best.encode(), move || chain.confirmed(best)).await {
					// Finality may have discarded the block since, and a fast sync imports some with no state.
					Err(Error::Runtime(_) | Error::Database(_)) if sent.is_some() => continue,
					answer => answer?,
				};
			if sent.as_ref() != Some(&answer) {
				sink.send_timeout(SubscriptionMessage::from_json(&answer)?, PATIENCE).await?;
				sent = Some(answer);
			}
		}
		Ok(())
	}
}
