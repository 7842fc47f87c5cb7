//! Answers the methods about the policy, whether or not a block's runtime has one.

use crate::{
	all_pages, error::Error, server::find_block, ValidatorStanding, VotingPolicyRpcServer,
};
use codec::Codec;
use futures::FutureExt;
use jsonrpsee::core::RpcResult;
use pallet_weighted_voting::{rules::Policy, ProfileInfo, MAX_PROFILES_PER_PAGE};
use pallet_weighted_voting_runtime_api::{VotingPolicyApi, WeightedVotingApi};
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_blockchain::HeaderBackend;
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::Block as BlockT;
use std::{marker::PhantomData, sync::Arc};

/// The server of `weightedVoting_policy`, `_standings` and `_keptRounds`.
pub struct VotingPolicy<Client, Block, AccountId, AuthorityId> {
	client: Arc<Client>,
	types: PhantomData<(Block, AccountId, AuthorityId)>,
}

impl<C, B, A, K> VotingPolicy<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B>,
	C::Api: WeightedVotingApi<B, A, K> + VotingPolicyApi<B, A>,
	A: Codec + Clone + Ss58Codec,
	K: Codec,
{
	/// Serves `client`'s chain.
	pub fn new(client: Arc<C>) -> Self {
		Self { client, types: PhantomData }
	}

	fn has_policy(&self, at: B::Hash) -> Result<bool, ApiError> {
		self.client.runtime_api().has_api::<dyn VotingPolicyApi<B, A>>(at)
	}

	/// `weightedVoting_policy`, for the node's own use.
	pub fn policy_at(&self, at: B::Hash) -> Result<Policy, ApiError> {
		match self.has_policy(at)? {
			true => self.client.runtime_api().policy(at),
			false => Ok(Policy::PAPER),
		}
	}

	/// `weightedVoting_standings`, for the node's own use.
	pub fn standings_at(&self, at: B::Hash) -> Result<Vec<ValidatorStanding>, ApiError> {
		let api = self.client.runtime_api();
		if self.has_policy(at)? {
			return Ok(api.standings(at)?.into_iter().map(Into::into).collect());
		}
		Ok(self.profiles_at(at)?.into_iter().map(Into::into).collect())
	}

	/// Every page of `weightedVoting_profiles`, for the node's own use.
	pub fn profiles_at(&self, at: B::Hash) -> Result<Vec<ProfileInfo<A>>, ApiError> {
		let api = self.client.runtime_api();
		let page_after = |last: Option<&ProfileInfo<A>>| {
			let after = last.map(|last| last.account.clone());
			std::future::ready(api.profiles(at, after, MAX_PROFILES_PER_PAGE))
		};
		all_pages(page_after).now_or_never().expect("every page is ready when it is asked for")
	}

	/// `weightedVoting_keptRounds`, for the node's own use.
	pub fn kept_rounds_at(&self, at: B::Hash) -> Result<Vec<u32>, ApiError> {
		let api = self.client.runtime_api();
		if self.has_policy(at)? {
			return api.kept_rounds(at);
		}
		let oldest = api.round(at, Some(1))?.map_or_else(|pruned| pruned.oldest, |_| 1);
		Ok((oldest..=api.progress(at)?.tallied).collect())
	}
}

impl<C, B, A, K> VotingPolicyRpcServer for VotingPolicy<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B> + HeaderBackend<B> + 'static,
	C::Api: WeightedVotingApi<B, A, K> + VotingPolicyApi<B, A>,
	A: Codec + Clone + Ss58Codec + Send + Sync + 'static,
	K: Codec + Send + Sync + 'static,
{
	fn policy(&self, at: Option<String>) -> RpcResult<Policy> {
		Ok(self.policy_at(find_block(&*self.client, at)?).map_err(Error::from)?)
	}

	fn standings(&self, at: Option<String>) -> RpcResult<Vec<ValidatorStanding>> {
		Ok(self.standings_at(find_block(&*self.client, at)?).map_err(Error::from)?)
	}

	fn kept_rounds(&self, at: Option<String>) -> RpcResult<Vec<u32>> {
		Ok(self.kept_rounds_at(find_block(&*self.client, at)?).map_err(Error::from)?)
	}
}
