//! Answers the methods from a client's runtime API.

use crate::{
	error::Error, recent::Recent, Parameters, Profile, Round, Status, WeightedVotingRpcServer,
};
use codec::{Codec, DecodeAll, Encode};
use futures::{stream, StreamExt};
use jsonrpsee::{core::RpcResult, PendingSubscriptionSink};
use pallet_weighted_voting::{RoundPruned, MAX_PROFILES_PER_PAGE};
use pallet_weighted_voting_runtime_api::WeightedVotingApi;
use sc_client_api::BlockchainEvents;
use sc_rpc::{
	utils::{spawn_subscription_task, BoundedVecDeque, PendingSubscription},
	SubscriptionTaskExecutor,
};
use sp_api::ProvideRuntimeApi;
use sp_blockchain::{HeaderBackend, HeaderMetadata};
use sp_core::crypto::Ss58Codec;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::{marker::PhantomData, sync::Arc};

/// Longer than any account or hash. Decoding SS58 takes time quadratic in its length.
const MAX_TEXT: usize = 256;

/// The most rounds sent at once after a reorg or a sync, and the most a slow subscriber may lag.
const MAX_BACKLOG: usize = 256;

/// The server of the `weightedVoting_*` methods.
pub struct WeightedVoting<Client, Block, AccountId, AuthorityId> {
	client: Arc<Client>,
	executor: SubscriptionTaskExecutor,
	/// What subscribers were sent for a step from one best block to another.
	sent: Recent<Vec<Round>>,
	types: PhantomData<(Block, AccountId, AuthorityId)>,
}

impl<C, B, A, K> WeightedVoting<C, B, A, K> {
	/// Serves `client`'s chain, and runs subscriptions on `executor`.
	pub fn new(client: Arc<C>, executor: SubscriptionTaskExecutor) -> Self {
		Self { client, executor, sent: Recent::default(), types: PhantomData }
	}
}

fn from_hex<T: DecodeAll>(text: &str) -> Option<T> {
	let bytes = (text.len() <= MAX_TEXT).then(|| sp_core::bytes::from_hex(text).ok())??;
	T::decode_all(&mut &bytes[..]).ok()
}

/// The block that `at` names, by default the best.
pub(crate) fn find_block<B: BlockT>(
	client: &impl HeaderBackend<B>,
	at: Option<String>,
) -> Result<B::Hash, Error> {
	let Some(text) = at else { return Ok(client.info().best_hash) };
	let hash = from_hex(&text).ok_or(Error::MalformedHash)?;
	client.number(hash)?.map(|_| hash).ok_or(Error::UnknownBlock(text))
}

pub(crate) fn parse_account<A: Ss58Codec + DecodeAll>(text: &str) -> Result<A, Error> {
	let text = text.trim();
	let from_ss58 = || Some(A::from_ss58check_with_version(text).ok()?.0);
	from_hex(text)
		.or_else(|| (text.len() <= MAX_TEXT).then(from_ss58)?)
		.ok_or(Error::MalformedAccount)
}

/// The `limit` that was asked for, or else `default`.
pub(crate) fn page_size(limit: Option<u64>, default: u32) -> Result<u32, Error> {
	match limit {
		Some(limit) if limit > MAX_PROFILES_PER_PAGE.into() => Err(Error::LimitTooLarge(limit)),
		limit => Ok(limit.map_or(default, |limit| limit as u32)),
	}
}

impl<C, B, A, K> WeightedVoting<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B> + HeaderBackend<B> + HeaderMetadata<B, Error = sp_blockchain::Error>,
	C::Api: WeightedVotingApi<B, A, K>,
	A: Codec + Ss58Codec,
	K: Codec,
{
	fn block(&self, at: Option<String>) -> Result<B::Hash, Error> {
		find_block(&*self.client, at)
	}

	fn round_at(&self, at: B::Hash, round: Option<u32>) -> Result<Option<Round>, Error> {
		match self.client.runtime_api().round(at, round)? {
			Ok(info) => Ok(info.map(Into::into)),
			Err(RoundPruned { oldest }) => {
				Err(Error::RoundPruned { round: round.unwrap_or(0), oldest })
			}
		}
	}

	/// The rounds tallied on the way to `best` since its last common block with `previous`.
	fn rounds_between(&self, previous: B::Hash, best: B::Hash) -> Result<Vec<Round>, Error> {
		let api = self.client.runtime_api();
		let common = sp_blockchain::lowest_common_ancestor(&*self.client, previous, best)?.hash;
		let latest = api.progress(best)?.tallied;
		// One instance of the API serves one block. After a long sync the common block's state is gone,
		// and then every round of the backlog is news.
		let seen =
			self.client.runtime_api().progress(common).map_or(0, |progress| progress.tallied);
		let first = seen.max(latest.saturating_sub(MAX_BACKLOG as u32)).saturating_add(1);
		let mut rounds = Vec::new();
		// A round that is pruned, or was never held, is left out.
		for round in first..=latest {
			rounds.extend(api.round(best, Some(round))?.ok().flatten().map(Round::from));
		}
		Ok(rounds)
	}
}

impl<C, B, A, K> WeightedVotingRpcServer for WeightedVoting<C, B, A, K>
where
	B: BlockT,
	C: ProvideRuntimeApi<B> + HeaderBackend<B> + HeaderMetadata<B, Error = sp_blockchain::Error>,
	C: BlockchainEvents<B> + 'static,
	C::Api: WeightedVotingApi<B, A, K>,
	A: Codec + Ss58Codec + Send + Sync + 'static,
	K: Codec + Send + Sync + 'static,
{
	fn profile(&self, account: String, at: Option<String>) -> RpcResult<Option<Profile>> {
		let (account, at) = (parse_account(&account)?, self.block(at)?);
		Ok(self.client.runtime_api().profile(at, account).map_err(Error::from)?.map(Into::into))
	}

	fn profiles(
		&self,
		start_after: Option<String>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<Profile>> {
		let start_after = start_after.as_deref().map(parse_account).transpose()?;
		let limit = page_size(limit, MAX_PROFILES_PER_PAGE)?;
		let profiles = self.client.runtime_api().profiles(self.block(at)?, start_after, limit);
		Ok(profiles.map_err(Error::from)?.into_iter().map(Into::into).collect())
	}

	fn round(&self, round: Option<u32>, at: Option<String>) -> RpcResult<Option<Round>> {
		Ok(self.round_at(self.block(at)?, round)?)
	}

	fn parameters(&self, at: Option<String>) -> RpcResult<Parameters> {
		Ok(self.client.runtime_api().settings(self.block(at)?).map_err(Error::from)?.into())
	}

	fn status(&self) -> RpcResult<Status> {
		let info = self.client.info();
		let progress = self.client.runtime_api().progress(info.best_hash).map_err(Error::from)?;
		Ok(Status {
			best: info.best_number.saturated_into(),
			tallied: progress.tallied,
			committed: progress.committed,
			finalized: info.finalized_number.saturated_into(),
		})
	}

	fn subscribe_rounds(&self, pending: PendingSubscriptionSink) {
		let server = Self::new(self.client.clone(), self.executor.clone());
		let sent = self.sent.clone();
		let imports = self.client.import_notification_stream();
		let mut previous = self.client.info().best_hash;
		let rounds = imports.flat_map(move |_| {
			// Finality can change the best block with no import of it.
			let best = server.client.info().best_hash;
			let from = std::mem::replace(&mut previous, best);
			let rounds =
				sent.get_or_compute((from, best).encode(), || server.rounds_between(from, best));
			stream::iter(rounds.unwrap_or_else(|error| {
				log::debug!(target: "weighted-voting", "No rounds for a subscriber: {error}");
				Vec::new()
			}))
		});
		let sink = PendingSubscription::from(pending);
		let backlog = BoundedVecDeque::new(2 * MAX_BACKLOG);
		spawn_subscription_task(&self.executor, sink.pipe_from_stream(rounds.boxed(), backlog));
	}
}
