//! Answers the methods.

use crate::{
	chain::{parse_account, Chain, Client, Messages},
	confirmed::Answers,
	error::Error,
	finalized::News,
	recent::Recent,
	Confirmed, Heights, Profile, Round, Spelt, Standing, WeightedVotingRpcServer,
};
use codec::Codec;
use jsonrpsee::{
	core::{async_trait, RegisterMethodError, RpcResult, SubscriptionResult},
	PendingSubscriptionSink, RpcModule,
};
use pallet_weighted_voting::{rules::Policy, Outlook, PastVote, Settings, MAX_PROFILES_PER_PAGE};
use pallet_weighted_voting_runtime_api::{VotingDetailsApi, VotingPolicyApi, WeightedVotingApi};
use sc_rpc::SubscriptionTaskExecutor;
use sp_core::crypto::Ss58Codec;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::sync::Arc;

const DEFAULT_HISTORY: u32 = 100;

struct Server<C, B, A, K> {
	chain: Chain<C, B, A, K>,
	tallied: Recent<Messages>,
	finalized: Recent<News>,
	confirmed: Answers,
}

/// All the `weightedVoting_*` methods, to be merged with a node's own. The runtime's types of accounts,
/// `A`, and of voting keys, `K`, are inferred.
pub fn all_methods<C: Client<B, A, K>, B: BlockT, A, K>(
	client: Arc<C>,
	executor: SubscriptionTaskExecutor,
) -> Result<RpcModule<()>, RegisterMethodError>
where
	C::Api: WeightedVotingApi<B, A, K>,
	A: Codec + Ss58Codec + 'static,
	K: Codec + 'static,
{
	let server = Server {
		chain: Chain::new(client),
		tallied: Recent::new(executor.clone()),
		finalized: Recent::new(executor.clone()),
		confirmed: Recent::new(executor),
	};
	Ok(server.into_rpc().remove_context())
}

/// The `limit` that was asked for, or else `default`.
pub(crate) fn page_size(limit: Option<u64>, default: u32) -> Result<u32, Error> {
	match limit {
		Some(limit) if limit > MAX_PROFILES_PER_PAGE.into() => Err(Error::LimitTooLarge(limit)),
		limit => Ok(limit.map_or(default, |limit| limit as u32)),
	}
}

type Basics<B, A, K> = dyn WeightedVotingApi<B, A, K>;

#[async_trait]
impl<C: Client<B, A, K>, B: BlockT, A, K> WeightedVotingRpcServer for Server<C, B, A, K>
where
	A: Codec + Ss58Codec + 'static,
	K: Codec + 'static,
{
	fn profile(&self, account: String, at: Option<String>) -> RpcResult<Option<Profile>> {
		let account = parse_account(&account)?;
		Ok(self
			.chain
			.ask::<Basics<B, A, K>, _>(at, |api, at| api.profile(at, account))?
			.map(Spelt::spelt))
	}

	fn profiles(
		&self,
		start_after: Option<String>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<Profile>> {
		let after = start_after.as_deref().map(parse_account).transpose()?;
		let limit = page_size(limit, MAX_PROFILES_PER_PAGE)?;
		let page =
			self.chain.ask::<Basics<B, A, K>, _>(at, |api, at| api.profiles(at, after, limit))?;
		Ok(page.into_iter().map(Spelt::spelt).collect())
	}

	fn round(&self, round: Option<u32>, at: Option<String>) -> RpcResult<Option<Round>> {
		let kept = self.chain.ask::<Basics<B, A, K>, _>(at, |api, at| api.round(at, round))?;
		let round = round.unwrap_or(0);
		Ok(kept.map_err(|it| Error::RoundPruned { round, oldest: it.oldest })?.map(Spelt::spelt))
	}

	fn parameters(&self, at: Option<String>) -> RpcResult<Settings> {
		Ok(self.chain.ask::<Basics<B, A, K>, _>(at, |api, at| api.settings(at))?)
	}

	fn status(&self) -> RpcResult<Heights> {
		let info = self.chain.client.info();
		let api = self.chain.runtime::<Basics<B, A, K>>(info.best_hash)?;
		let progress = api.progress(info.best_hash).map_err(Error::from)?;
		Ok(Heights {
			best: info.best_number.saturated_into(),
			tallied: progress.tallied,
			committed: progress.committed,
			finalized: info.finalized_number.saturated_into(),
		})
	}

	fn policy(&self, at: Option<String>) -> RpcResult<Policy> {
		Ok(self.chain.ask::<dyn VotingPolicyApi<B, A>, _>(at, |api, at| api.policy(at))?)
	}

	fn standings(&self, at: Option<String>) -> RpcResult<Vec<Standing>> {
		let all =
			self.chain.ask::<dyn VotingPolicyApi<B, A>, _>(at, |api, at| api.standings(at))?;
		Ok(all.into_iter().map(Spelt::spelt).collect())
	}

	fn kept_rounds(&self, at: Option<String>) -> RpcResult<Vec<u32>> {
		Ok(self.chain.ask::<dyn VotingPolicyApi<B, A>, _>(at, |api, at| api.kept_rounds(at))?)
	}

	fn outlook(&self, account: String, at: Option<String>) -> RpcResult<Option<Outlook>> {
		let account = parse_account(&account)?;
		Ok(self
			.chain
			.ask::<dyn VotingDetailsApi<B, A>, _>(at, |api, at| api.outlook(at, account))?)
	}

	fn history(
		&self,
		account: String,
		before: Option<u32>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<PastVote>> {
		let (account, limit) = (parse_account(&account)?, page_size(limit, DEFAULT_HISTORY)?);
		Ok(self.chain.ask::<dyn VotingDetailsApi<B, A>, _>(at, |api, at| {
			api.history(at, account, before, limit)
		})?)
	}

	fn confirmed(&self, at: Option<String>) -> RpcResult<Option<Confirmed>> {
		Ok(self.chain.confirmed(self.chain.block(at)?)?)
	}

	async fn subscribe_rounds(&self, pending: PendingSubscriptionSink) -> SubscriptionResult {
		self.chain.serve_tallied(&self.tallied, pending).await
	}

	async fn subscribe_finalized_rounds(
		&self,
		pending: PendingSubscriptionSink,
	) -> SubscriptionResult {
		self.chain.serve_finalized(&self.finalized, pending).await
	}

	async fn subscribe_confirmed(&self, pending: PendingSubscriptionSink) -> SubscriptionResult {
		self.chain.serve_confirmed(&self.confirmed, pending).await
	}
}
