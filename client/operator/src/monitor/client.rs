//! What the monitor needs of a node.

use crate::types::{AccountId, Block, VOTING_API};
use futures::FutureExt;
use pallet_weighted_voting::{ProfileInfo, StandingInfo, MAX_PROFILES_PER_PAGE};
use pallet_weighted_voting_rpc::{all_pages, Profile, Spelt, Standing};
use sc_client_api::{ExecutorProvider, HeaderBackend, StorageProvider};
use sc_service::TFullBackend;

/// What the monitor needs of a client. A full node's has it all.
pub trait Client:
	ExecutorProvider<Block>
	+ HeaderBackend<Block>
	+ StorageProvider<Block, TFullBackend<Block>>
	+ 'static
{
}

impl<C> Client for C where
	C: ExecutorProvider<Block>
		+ HeaderBackend<Block>
		+ StorageProvider<Block, TFullBackend<Block>>
		+ 'static
{
}

pub type Runtime<'a, C> = pallet_finality_recovery_rpc::Runtime<'a, Block, C>;

pub fn profiles(runtime: &Runtime<impl Client>) -> anyhow::Result<Vec<Profile>> {
	let page_after = |last: Option<&ProfileInfo<AccountId>>| {
		let page = (last.map(|last| &last.account), MAX_PROFILES_PER_PAGE);
		std::future::ready(runtime.call(VOTING_API, "profiles", page))
	};
	let all =
		all_pages(page_after).now_or_never().expect("every page is ready when it is asked for");
	Ok(all?.into_iter().map(Spelt::spelt).collect())
}

pub fn standings(runtime: &Runtime<impl Client>) -> anyhow::Result<Vec<Standing>> {
	let all: Vec<StandingInfo<AccountId>> = runtime.call("VotingPolicyApi", "standings", ())?;
	Ok(all.into_iter().map(Spelt::spelt).collect())
}
