//! Answers the methods about the latest round that is confirmed.

use crate::{
	error::Error, recent::Recent, server::find_block, Confirmed, VotingConfirmationRpcServer,
};
use codec::{Codec, Encode};
use futures::{
	future::{select, Either},
	stream, StreamExt,
};
use jsonrpsee::{
	core::{async_trait, RpcResult, SubscriptionResult},
	PendingSubscriptionSink, SubscriptionMessage,
};
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::{VotingConfirmationApi, WeightedVotingApi};
use sc_client_api::BlockchainEvents;
use sp_api::{ApiError, ProvideRuntimeApi};
use sp_blockchain::{HeaderBackend, HeaderMetadata};
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::{marker::PhantomData, pin::pin, sync::Arc, time::Duration};

/// A subscriber that takes nothing for this long is dropped, since its notifications hold states.
const PATIENCE: Duration = Duration::from_secs(30);

/// The server of `weightedVoting_confirmed` and `_subscribeConfirmed`.
pub struct VotingConfirmation<Client, Block, AccountId, AuthorityId> {
	client: Arc<Client>,
	answers: Recent<Option<Confirmed>>,
	types: PhantomData<(Block, AccountId, AuthorityId)>,
}

impl<C, B, A, K> VotingConfirmation<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B> + HeaderBackend<B> + HeaderMetadata<B, Error = sp_blockchain::Error>,
	C::Api: WeightedVotingApi<B, A, K> + VotingConfirmationApi<B>,
	A: Codec,
	K: Codec,
{
	/// Serves `client`'s chain.
	pub fn new(client: Arc<C>) -> Self {
		Self { client, answers: Recent::default(), types: PhantomData }
	}

	/// The round of `weightedVoting_confirmed`, for the node's own use.
	pub fn round_at(&self, at: B::Hash) -> Result<Option<RoundIndex>, ApiError> {
		self.client.runtime_api().confirmed(at)
	}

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

	fn answer(&self, at: B::Hash) -> Result<Option<Confirmed>, Error> {
		self.answers.get_or_compute(at.encode(), || {
			let Some(round) = self.round_at(at)? else { return Ok(None) };
			let hash = self.ancestor(at, round.into())?;
			Ok(Some(Confirmed { round, block_hash: sp_core::bytes::to_hex(hash.as_ref(), false) }))
		})
	}
}

#[async_trait]
impl<C, B, A, K> VotingConfirmationRpcServer for VotingConfirmation<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B> + HeaderBackend<B> + HeaderMetadata<B, Error = sp_blockchain::Error>,
	C: BlockchainEvents<B> + 'static,
	C::Api: WeightedVotingApi<B, A, K> + VotingConfirmationApi<B>,
	A: Codec + Send + Sync + 'static,
	K: Codec + Send + Sync + 'static,
{
	fn confirmed(&self, at: Option<String>) -> RpcResult<Option<Confirmed>> {
		Ok(self.answer(find_block(&*self.client, at)?)?)
	}

	async fn subscribe_confirmed(&self, pending: PendingSubscriptionSink) -> SubscriptionResult {
		// Finality can change the best block with no import of it.
		let imports = self.client.import_notification_stream().map(drop);
		let finality = self.client.finality_notification_stream().map(drop);
		let mut events = stream::iter([()]).chain(stream::select(imports, finality));
		let (sink, mut sent) = (pending.accept().await?, None);
		while let Either::Left((Some(()), _)) = select(events.next(), pin!(sink.closed())).await {
			let answer = self.answer(self.client.info().best_hash)?;
			if sent.as_ref() != Some(&answer) {
				sink.send_timeout(SubscriptionMessage::from_json(&answer)?, PATIENCE).await?;
				sent = Some(answer);
			}
		}
		Ok(())
	}
}
