//! What a client may ask a runtime with `pallet-weighted-voting`.
//!
//! A runtime implements them all with [`impl_runtime_apis_with!`]. They are in
//! its metadata, so clients can call them through `state_call` with no custom RPC.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod implement;

#[doc(hidden)]
pub use implement::validate_each;

use alloc::vec::Vec;
use codec::Codec;
use pallet_weighted_voting::{
	rules::Policy, Outlook, PastVote, ProfileInfo, Progress, RoundIndex, RoundInfo, RoundPruned,
	Settings, StandingInfo, VoteBatches,
};
use sp_runtime::transaction_validity::TransactionValidity;

sp_api::decl_runtime_apis! {
	/// Profiles, rounds and parameters of weighted voting.
	#[api_version(2)]
	pub trait WeightedVotingApi<AccountId, AuthorityId>
	where
		AccountId: Codec,
		AuthorityId: Codec,
	{
		/// The profile of `account`, if it has one.
		fn profile(account: AccountId) -> Option<ProfileInfo<AccountId>>;

		/// Up to `limit` profiles, and never over 1,000, in order of accounts.
		fn profiles(start_after: Option<AccountId>, limit: u32) -> Vec<ProfileInfo<AccountId>>;

		/// A round, by default the latest tallied; `None` if it is not tallied.
		fn round(
			round: Option<RoundIndex>,
		) -> Result<Option<RoundInfo<AccountId, Block::Hash>>, RoundPruned>;

		/// The parameters and switches of the next round.
		fn settings() -> Settings;

		/// The latest rounds opened, tallied and committed.
		fn progress() -> Progress;

		/// The latest voting key of every present or former validator that has had one.
		fn voting_keys() -> Vec<(AccountId, AuthorityId)>;
	}

	/// The policy of weighted voting, and what follows from it.
	pub trait VotingPolicyApi<AccountId>
	where
		AccountId: Codec,
	{
		/// The policy in force.
		fn policy() -> Policy;

		/// How near each validator is to suspension, or to its return.
		fn standings() -> Vec<StandingInfo<AccountId>>;

		/// The numbers of the rounds that are not pruned, oldest first.
		fn kept_rounds() -> Vec<RoundIndex>;
	}

	/// One validator in detail.
	pub trait VotingDetailsApi<AccountId>
	where
		AccountId: Codec,
	{
		/// How far `account` is from suspension, or from the end of one, if it has a profile.
		fn outlook(account: AccountId) -> Option<Outlook>;

		/// Up to `limit` of the kept rounds in which `account` sat, newest first, from the last before
		/// round `before`.
		fn history(account: AccountId, before: Option<RoundIndex>, limit: u32) -> Vec<PastVote>;
	}

	/// What is known of the rounds that are not tallied yet.
	pub trait VotingConfirmationApi {
		/// The latest round that is committed, or sure to commit on this fork.
		fn confirmed() -> Option<RoundIndex>;

		/// How many heads the next round's turnout is measured against, if that is more than its members.
		fn turnout_base() -> u32;
	}

	/// What a node's transaction pool asks, to drop late votes, and to check and batch the rest.
	#[api_version(2)]
	pub trait VotePoolApi {
		/// The latest round that takes no more votes: `progress().tallied`.
		fn last_closed_round() -> RoundIndex;

		/// Packs the approvals among `transactions` for a child of this block, whose hash is `parent`.
		fn batch_votes(
			parent: Block::Hash,
			transactions: Vec<Block::Extrinsic>,
		) -> VoteBatches<Block::Extrinsic>;

		/// What `validate_transaction` says of each of these from a peer, at this block, whose hash is `at`.
		fn validate_each(at: Block::Hash, transactions: Vec<Block::Extrinsic>) -> Vec<TransactionValidity>;
	}
}
