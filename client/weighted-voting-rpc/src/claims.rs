//! The `weightedClaims_*` methods.

use crate::{
	chain::{parse_account, Chain, Client},
	server::page_size,
	Spelt,
};
use codec::Codec;
use jsonrpsee::{core::RpcResult, proc_macros::rpc, RpcModule};
use pallet_weighted_claims::{AnswerInfo, ClaimInfo, JudgeInfo, Overview, WeightedClaimsApi};
use pallet_weighted_voting::MAX_PROFILES_PER_PAGE;
use pallet_weighted_voting_runtime_api::WeightedVotingApi;
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::Block as BlockT;
use std::sync::Arc;

/// A claim that is kept.
pub type Claim = ClaimInfo<String>;

/// A judge of claims.
pub type Judge = JudgeInfo<String>;

/// For a chain with `pallet-weighted-claims`. `at` is a block hash, by default the best block's.
#[rpc(client, server, namespace = "weightedClaims")]
pub trait WeightedClaimsRpc {
	/// A claim, or null if it is not kept.
	#[method(name = "claim", blocking)]
	fn claim(&self, id: u32, at: Option<String>) -> RpcResult<Option<Claim>>;

	/// The judges in order of accounts, 1,000 at most.
	#[method(name = "profiles", blocking)]
	fn judges(
		&self,
		start_after: Option<String>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<Judge>>;

	/// Which claims are kept and open, the rules, and how few judges could carry a verdict.
	#[method(name = "overview", blocking)]
	fn overview(&self, at: Option<String>) -> RpcResult<Overview>;
}

/// All the `weightedClaims_*` methods, to be merged with a node's own.
pub fn claims_methods<C: Client<B, A, K>, B: BlockT, A, K>(client: Arc<C>) -> RpcModule<()>
where
	C::Api: WeightedVotingApi<B, A, K> + WeightedClaimsApi<B, A>,
	A: Codec + Ss58Codec + Ord + 'static,
	K: Codec + 'static,
{
	Chain::new(client).into_rpc().remove_context()
}

impl<C: Client<B, A, K>, B: BlockT, A, K> WeightedClaimsRpcServer for Chain<C, B, A, K>
where
	C::Api: WeightedClaimsApi<B, A>,
	A: Codec + Ss58Codec + Ord + 'static,
	K: Codec + 'static,
{
	fn claim(&self, id: u32, at: Option<String>) -> RpcResult<Option<Claim>> {
		let claim = self.ask::<dyn WeightedClaimsApi<B, A>, _>(at, |api, at| api.claim(at, id))?;
		Ok(claim.map(Spelt::spelt))
	}

	fn judges(
		&self,
		start_after: Option<String>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<Judge>> {
		let after = start_after.as_deref().map(parse_account::<A>).transpose()?;
		let limit = page_size(limit, MAX_PROFILES_PER_PAGE)? as usize;
		let all = self.ask::<dyn WeightedClaimsApi<B, A>, _>(at, |api, at| api.judges(at))?;
		let rest = all.into_iter().filter(|it| Some(&it.account) > after.as_ref());
		Ok(rest.take(limit).map(Spelt::spelt).collect())
	}

	fn overview(&self, at: Option<String>) -> RpcResult<Overview> {
		Ok(self.ask::<dyn WeightedClaimsApi<B, A>, _>(at, |api, at| api.overview(at))?)
	}
}

impl<A: Ss58Codec> Spelt for JudgeInfo<A> {
	type Reply = Judge;

	fn spelt(self) -> Judge {
		Judge { account: self.account.to_ss58check(), profile: self.profile, weight: self.weight }
	}
}

impl<A: Ss58Codec> Spelt for ClaimInfo<A> {
	type Reply = Claim;

	fn spelt(self) -> Claim {
		let Self {
			id,
			statement,
			verdict,
			truth,
			quota,
			total_weight,
			approving_weight,
			elected,
			..
		} = self;
		let spell = |AnswerInfo::<A> { account, vote, profile, weight }| AnswerInfo {
			account: account.to_ss58check(),
			vote,
			profile,
			weight,
		};
		let (opener, votes) =
			(self.opener.map(|it| it.to_ss58check()), self.votes.into_iter().map(spell).collect());
		Claim {
			id,
			statement,
			opener,
			verdict,
			truth,
			quota,
			total_weight,
			approving_weight,
			elected,
			votes,
		}
	}
}
