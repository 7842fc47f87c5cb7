//! The `weightedVoting_*` JSON-RPC methods. A node merges [`all_methods`] into its RPC module, and a
//! Rust client gets them from [`WeightedVotingRpcClient`]. Those of claims come from [`claims_methods`].

#![warn(missing_docs)]

mod chain;
mod claims;
mod confirmed;
mod error;
mod finalized;
mod pages;
mod recent;
mod replies;
mod server;
mod tallied;

pub use chain::{Client, RuntimeApis};
pub use claims::{claims_methods, Claim, Judge, WeightedClaimsRpcClient};
pub use pages::all_pages;
pub use replies::{Confirmed, Heights, Profile, Round, Spelt, Standing};
pub use server::all_methods;

use jsonrpsee::{
	core::{RpcResult, SubscriptionResult},
	proc_macros::rpc,
};
use pallet_weighted_voting::{rules::Policy, Outlook, PastVote, Settings};

/// A subscriber that takes nothing for this long is dropped, since its notifications hold states.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(30);

/// Accounts are SS58 with any prefix, or hex. `at` is a block hash, by default the best block's.
#[rpc(client, server, namespace = "weightedVoting")]
pub trait WeightedVotingRpc {
	/// The profile of `account`, or null.
	#[method(name = "profile", blocking)]
	fn profile(&self, account: String, at: Option<String>) -> RpcResult<Option<Profile>>;

	/// Profiles in order of accounts, 1,000 at most.
	#[method(name = "profiles", blocking)]
	fn profiles(
		&self,
		start_after: Option<String>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<Profile>>;

	/// A round, by default the latest tallied. Null if it is not tallied; an error if it is pruned.
	#[method(name = "round", blocking)]
	fn round(&self, round: Option<u32>, at: Option<String>) -> RpcResult<Option<Round>>;

	/// The parameters of the next round.
	#[method(name = "parameters", blocking)]
	fn parameters(&self, at: Option<String>) -> RpcResult<Settings>;

	/// The highest block of each kind.
	#[method(name = "status", blocking)]
	fn status(&self) -> RpcResult<Heights>;

	/// Each round as it is tallied on the best chain. After a reorg, a round whose tally was in a
	/// retracted block is sent again.
	#[subscription(
		name = "subscribeRounds" => "rounds",
		unsubscribe = "unsubscribeRounds",
		item = Round
	)]
	async fn subscribe_rounds(&self) -> SubscriptionResult;

	/// The policy in force.
	#[method(name = "policy", blocking)]
	fn policy(&self, at: Option<String>) -> RpcResult<Policy>;

	/// How near each validator is to suspension, or to its return.
	#[method(name = "standings", blocking)]
	fn standings(&self, at: Option<String>) -> RpcResult<Vec<Standing>>;

	/// The numbers of the rounds that are not pruned, oldest first.
	#[method(name = "keptRounds", blocking)]
	fn kept_rounds(&self, at: Option<String>) -> RpcResult<Vec<u32>>;

	/// How far `account` is from suspension, or from the end of one. Null if it has no profile.
	#[method(name = "outlook", blocking)]
	fn outlook(&self, account: String, at: Option<String>) -> RpcResult<Option<Outlook>>;

	/// The kept rounds in which `account` sat, newest first, from the last before round `before`. A page
	/// has 100 by default, and 1,000 at most.
	#[method(name = "history", blocking)]
	fn history(
		&self,
		account: String,
		before: Option<u32>,
		limit: Option<u64>,
		at: Option<String>,
	) -> RpcResult<Vec<PastVote>>;

	/// Each round once, in order, when the block that tallied it is finalized. It ends with an error
	/// rather than leave a round out.
	#[subscription(
		name = "subscribeFinalizedRounds" => "finalizedRounds",
		unsubscribe = "unsubscribeFinalizedRounds",
		item = Round
	)]
	async fn subscribe_finalized_rounds(&self) -> SubscriptionResult;

	/// The latest round that is confirmed, or null if there has been none.
	#[method(name = "confirmed", blocking)]
	fn confirmed(&self, at: Option<String>) -> RpcResult<Option<Confirmed>>;

	/// The same for the best block: at once, and then whenever it changes. A reorg can lower the round.
	#[subscription(
		name = "subscribeConfirmed" => "confirmedRounds",
		unsubscribe = "unsubscribeConfirmed",
		item = Option<Confirmed>
	)]
	async fn subscribe_confirmed(&self) -> SubscriptionResult;
}
