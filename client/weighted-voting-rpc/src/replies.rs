//! The JSON shapes, which are mostly the pallet's own with accounts in SS58 and hashes in hex.

use pallet_weighted_voting::{ProfileInfo, RoundInfo, StandingInfo, VoteInfo};
use serde::{Deserialize, Serialize};
use sp_core::{bytes::to_hex, crypto::Ss58Codec};

/// A present or former validator.
pub type Profile = ProfileInfo<String>;

/// A tallied round.
pub type Round = RoundInfo<String, String>;

/// How near a validator is to suspension, or to its return.
pub type Standing = StandingInfo<String>;

/// The highest block of each kind, or 0 if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heights {
	/// The head of the best chain.
	pub best: u32,
	/// Counted by the weighted vote.
	pub tallied: u32,
	/// Approved by the weighted vote.
	pub committed: u32,
	/// Finalized by the chain's finality gadget.
	pub finalized: u32,
}

/// The latest round that is confirmed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Confirmed {
	/// Its number, which is that of its block.
	pub round: u32,
	/// Its block's hash, in hex.
	pub block_hash: String,
}

/// An answer of the runtime that names accounts.
pub trait Spelt {
	/// The reply.
	type Reply;

	/// The same with its accounts and hashes as text.
	fn spelt(self) -> Self::Reply;
}

impl<AccountId: Ss58Codec> Spelt for ProfileInfo<AccountId> {
	type Reply = Profile;

	fn spelt(self) -> Profile {
		let Self { account, seat, profile, weight, status, last_fault, streak, in_session } = self;
		let account = account.to_ss58check();
		Profile { account, seat, profile, weight, status, last_fault, streak, in_session }
	}
}

impl<AccountId: Ss58Codec> Spelt for StandingInfo<AccountId> {
	type Reply = Standing;

	fn spelt(self) -> Standing {
		let Self { account, standing, stepped_out, returns_at } = self;
		Standing { account: account.to_ss58check(), standing, stepped_out, returns_at }
	}
}

impl<AccountId: Ss58Codec, Hash: AsRef<[u8]>> Spelt for RoundInfo<AccountId, Hash> {
	type Reply = Round;

	fn spelt(self) -> Round {
		let Self { round, committed, quota, total_weight, approving_weight, rejection, .. } = self;
		let member = |VoteInfo::<AccountId> { account, vote, profile, weight }| VoteInfo {
			account: account.to_ss58check(),
			vote,
			profile,
			weight,
		};
		let votes = self.votes.into_iter().map(member).collect();
		let block_hash = to_hex(self.block_hash.as_ref(), false);
		Round {
			round,
			block_hash,
			committed,
			quota,
			total_weight,
			approving_weight,
			votes,
			rejection,
		}
	}
}
