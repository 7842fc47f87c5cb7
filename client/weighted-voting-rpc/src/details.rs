//! Answers the methods about one validator, and about what is final.

use crate::{
	error::Error,
	finalized::Feed,
	server::{find_block, page_size, parse_account},
	Outlook, PastVote, VotingDetailsRpcServer, VotingPolicy,
};
use codec::Codec;
use jsonrpsee::{
	core::{async_trait, RpcResult, SubscriptionResult},
	PendingSubscriptionSink,
};
use pallet_weighted_voting_runtime_api::{VotingDetailsApi, VotingPolicyApi, WeightedVotingApi};
use sc_client_api::BlockchainEvents;
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_blockchain::HeaderBackend;
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::Block as BlockT;
use std::sync::Arc;

const DEFAULT_HISTORY: u32 = 100;

/// The server of `weightedVoting_outlook`, `_history` and `_subscribeFinalizedRounds`.
pub struct VotingDetails<Client, Block, AccountId, AuthorityId> {
	client: Arc<Client>,
	feed: Feed<Client, Block, AccountId, AuthorityId>,
}

impl<C, B, A, K> VotingDetails<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B>,
	C::Api: WeightedVotingApi<B, A, K> + VotingPolicyApi<B, A> + VotingDetailsApi<B, A>,
	A: Codec + Clone + Ss58Codec + PartialEq,
	K: Codec,
{
	/// Serves `client`'s chain.
	pub fn new(client: Arc<C>) -> Self {
		Self { feed: Feed::new(client.clone()), client }
	}

	fn has_details(&self, at: B::Hash) -> Result<bool, ApiError> {
		self.client.runtime_api().has_api::<dyn VotingDetailsApi<B, A>>(at)
	}

	fn history_at(
		&self,
		at: B::Hash,
		account: A,
		before: Option<u32>,
		limit: u32,
	) -> Result<Vec<PastVote>, ApiError> {
		let api = self.client.runtime_api();
		if self.has_details(at)? {
			return Ok(api
				.history(at, account, before, limit)?
				.into_iter()
				.map(Into::into)
				.collect());
		}
		// An earlier runtime has to be asked for each round, whole.
		let part_in = |round| {
			Ok(api.round(at, Some(round))?.ok().flatten().and_then(|info| {
				let own = info.votes.into_iter().find(|member| member.account == account)?;
				let (vote, profile, weight) = (own.vote, own.profile, own.weight.into());
				Some(PastVote { round, committed: info.committed, vote, profile, weight })
			}))
		};
		let mut rounds = VotingPolicy::<_, _, A, K>::new(self.client.clone()).kept_rounds_at(at)?;
		rounds.retain(|round| before.is_none_or(|before| *round < before));
		let parts = rounds.into_iter().rev().filter_map(|round| part_in(round).transpose());
		parts.take(limit as usize).collect()
	}
}

#[async_trait]
impl<C, B, A, K> VotingDetailsRpcServer for VotingDetails<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B> + HeaderBackend<B> + BlockchainEvents<B> + 'static,
	C::Api: WeightedVotingApi<B, A, K> + VotingPolicyApi<B, A> + VotingDetailsApi<B, A>,
	A: Codec + Clone + Ss58Codec + PartialEq + Send + Sync + 'static,
	K: Codec + Send + Sync + 'static,
{
	fn outlook(&self, account: String, at: Option<String>) -> RpcResult<Option<Outlook>> {
		let (account, at) = (parse_account(&account)?, find_block(&*self.client, at)?);
		if !self.has_details(at).map_err(Error::from)? {
			return Err(Error::OldRuntime.into());
		}
		Ok(self.client.runtime_api().outlook(at, account).map_err(Error::from)?.map(Into::into))
	}

	fn history(
		&self,
		account: String,
		before: Option<u32>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<PastVote>> {
		let (account, limit) = (parse_account(&account)?, page_size(limit, DEFAULT_HISTORY)?);
		let at = find_block(&*self.client, at)?;
		Ok(self.history_at(at, account, before, limit).map_err(Error::from)?)
	}

	async fn subscribe_finalized_rounds(
		&self,
		pending: PendingSubscriptionSink,
	) -> SubscriptionResult {
		self.feed.serve(pending).await
	}
}
