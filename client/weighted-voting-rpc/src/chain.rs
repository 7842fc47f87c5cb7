//! A node's chain, as the methods read it.

use crate::{error::Error, Spelt};
use codec::{Codec, DecodeAll};
use futures::{stream, Stream, StreamExt};
use jsonrpsee::SubscriptionMessage;
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::{
	VotingConfirmationApi, VotingDetailsApi, VotingPolicyApi, WeightedVotingApi,
};
use sc_client_api::BlockchainEvents;
use sp_api::{ApiError, ApiExt, ApiRef, ProvideRuntimeApi, RuntimeApiInfo};
use sp_blockchain::{HeaderBackend, HeaderMetadata};
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::Block as BlockT;
use std::{marker::PhantomData, sync::Arc};

/// Longer than any account or hash. Decoding SS58 takes time quadratic in its length.
const MAX_TEXT: usize = 256;

/// Notifications that have piled up are taken together, since only the best block matters.
const BACKLOG: usize = 1_024;

/// What the methods ask of a runtime whose accounts are `A` and whose voting keys are `K`.
pub trait RuntimeApis<B: BlockT, A: Codec, K: Codec>:
	WeightedVotingApi<B, A, K>
	+ VotingPolicyApi<B, A>
	+ VotingDetailsApi<B, A>
	+ VotingConfirmationApi<B>
{
}

impl<B: BlockT, A: Codec, K: Codec, Api> RuntimeApis<B, A, K> for Api where
	Api: WeightedVotingApi<B, A, K>
		+ VotingPolicyApi<B, A>
		+ VotingDetailsApi<B, A>
		+ VotingConfirmationApi<B>
{
}

/// What they need of a client. A full node's has it all.
pub trait Client<B: BlockT, A: Codec, K: Codec>:
	ProvideRuntimeApi<B, Api: RuntimeApis<B, A, K>>
	+ HeaderBackend<B>
	+ HeaderMetadata<B, Error = sp_blockchain::Error>
	+ BlockchainEvents<B>
	+ 'static
{
}

impl<B: BlockT, A: Codec, K: Codec, C> Client<B, A, K> for C where
	C: ProvideRuntimeApi<B, Api: RuntimeApis<B, A, K>>
		+ HeaderBackend<B>
		+ HeaderMetadata<B, Error = sp_blockchain::Error>
		+ BlockchainEvents<B>
		+ 'static
{
}

pub(crate) struct Chain<C, B, A, K> {
	pub client: Arc<C>,
	types: PhantomData<fn(B, A, K)>,
}

impl<C, B, A, K> Clone for Chain<C, B, A, K> {
	fn clone(&self) -> Self {
		Self { client: self.client.clone(), types: PhantomData }
	}
}

/// Rounds as their subscribers get them.
pub(crate) type Messages = Arc<[SubscriptionMessage]>;

fn from_hex<T: DecodeAll>(text: &str) -> Option<T> {
	let bytes = (text.len() <= MAX_TEXT).then(|| sp_core::bytes::from_hex(text).ok())??;
	T::decode_all(&mut &bytes[..]).ok()
}

pub(crate) fn parse_account<A: Ss58Codec + DecodeAll>(text: &str) -> Result<A, Error> {
	let text = text.trim();
	let from_ss58 = || Some(A::from_ss58check_with_version(text).ok()?.0);
	from_hex(text)
		.or_else(|| (text.len() <= MAX_TEXT).then(from_ss58)?)
		.ok_or(Error::MalformedAccount)
}

impl<C: Client<B, A, K>, B: BlockT, A: Codec + Ss58Codec, K: Codec> Chain<C, B, A, K> {
	pub fn new(client: Arc<C>) -> Self {
		Self { client, types: PhantomData }
	}

	/// The best block, now and whenever it may have changed: by finality too, and in a sync, of which
	/// `import_notification_stream` says nothing.
	pub fn best_blocks(&self) -> impl Stream<Item = B::Hash> + Unpin {
		let imports = self.client.every_import_notification_stream().map(drop);
		let finality = self.client.finality_notification_stream().map(drop);
		let (client, changes) = (self.client.clone(), stream::select(imports, finality));
		let events = stream::iter([()]).chain(changes).ready_chunks(BACKLOG);
		events.map(move |_| client.info().best_hash)
	}

	/// The block that `at` names, by default the best.
	pub fn block(&self, at: Option<String>) -> Result<B::Hash, Error> {
		let Some(text) = at else { return Ok(self.client.info().best_hash) };
		let hash = from_hex(&text).ok_or(Error::MalformedHash)?;
		self.client.number(hash)?.map(|_| hash).ok_or(Error::UnknownBlock(text))
	}

	/// The runtime of block `at`, if it has any version of `Api`.
	pub fn runtime<Api: RuntimeApiInfo + ?Sized>(
		&self,
		at: B::Hash,
	) -> Result<ApiRef<'_, C::Api>, Error> {
		let api = self.client.runtime_api();
		let name = || std::any::type_name::<Api>().split(['<', ':']).nth(2).unwrap_or("such API");
		api.api_version::<Api>(at)?.map(|_| api).ok_or_else(|| Error::NoApi(name()))
	}

	/// Puts a `question` to `Api`, at the block that `at` names.
	pub fn ask<Api: RuntimeApiInfo + ?Sized, R>(
		&self,
		at: Option<String>,
		question: impl FnOnce(&C::Api, B::Hash) -> Result<R, ApiError>,
	) -> Result<R, Error> {
		let at = self.block(at)?;
		Ok(question(&*self.runtime::<Api>(at)?, at)?)
	}

	/// Those of these rounds that block `at` has. The others are pruned, fell in a pause, or were never held.
	pub fn rounds(
		&self,
		at: B::Hash,
		numbers: impl IntoIterator<Item = RoundIndex>,
	) -> Result<Messages, Error> {
		let (api, mut rounds) = (self.client.runtime_api(), Vec::new());
		for number in numbers {
			if let Ok(Some(round)) = api.round(at, Some(number))? {
				rounds.push(SubscriptionMessage::from_json(&round.spelt())?);
			}
		}
		Ok(rounds.into())
	}
}
