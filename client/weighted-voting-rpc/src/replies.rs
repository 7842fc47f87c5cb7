//! The JSON shapes. Accounts are SS58, and fixed-point values are decimal strings.

use pallet_weighted_voting::{
	self as pallet,
	rules::{self, Decimal, Quota, Rejection, Vote},
	ProfileInfo, RoundIndex, RoundInfo, Settings, StandingInfo,
};
use serde::{Deserialize, Serialize};
use sp_core::{crypto::Ss58Codec, hexdisplay::HexDisplay};

/// Whether a validator can be suspended, or is: the `status` of its profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Standing {
	/// Too new to be suspended.
	Grace,
	/// Suspended if its [`ValidatorStanding::standing`] falls below 1/2.
	Active,
	/// On no committee.
	Suspended,
}

/// A round in which a validator did not approve.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
	/// The round.
	pub round: RoundIndex,
	/// What it did instead.
	pub vote: Vote,
}

/// [`ProfileInfo`] as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Profile {
	pub account: String,
	pub profile: rules::Profile,
	pub weight: Decimal,
	pub status: Standing,
	pub last_fault: Option<Fault>,
	pub seat: pallet::Seat,
	pub streak: i32,
	pub in_session: bool,
}

impl<AccountId: Ss58Codec> From<ProfileInfo<AccountId>> for Profile {
	fn from(info: ProfileInfo<AccountId>) -> Self {
		Self {
			account: info.account.to_ss58check(),
			profile: info.profile,
			weight: info.weight.into(),
			status: match info.status {
				pallet::Status::Grace => Standing::Grace,
				pallet::Status::Active => Standing::Active,
				pallet::Status::Suspended => Standing::Suspended,
			},
			last_fault: info.last_fault.map(|pallet::Fault { round, vote }| Fault { round, vote }),
			seat: info.seat,
			streak: info.streak,
			in_session: info.in_session,
		}
	}
}

/// [`pallet::VoteInfo`] as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct RoundVote {
	pub account: String,
	pub vote: Vote,
	pub profile: rules::Profile,
	pub weight: Decimal,
}

/// [`RoundInfo`] as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Round {
	pub round: RoundIndex,
	pub block_hash: String,
	pub committed: bool,
	/// `None` if it committed, and from a node of an earlier release.
	#[serde(default)]
	pub rejection: Option<Rejection>,
	pub quota: Option<Decimal>,
	pub total_weight: Decimal,
	pub approving_weight: Decimal,
	pub votes: Vec<RoundVote>,
}

impl<AccountId: Ss58Codec, Hash: AsRef<[u8]>> From<RoundInfo<AccountId, Hash>> for Round {
	fn from(info: RoundInfo<AccountId, Hash>) -> Self {
		let votes = info.votes.into_iter().map(|member| RoundVote {
			account: member.account.to_ss58check(),
			vote: member.vote,
			profile: member.profile,
			weight: member.weight.into(),
		});
		Self {
			round: info.round,
			block_hash: format!("0x{}", HexDisplay::from(&info.block_hash.as_ref())),
			committed: info.committed,
			rejection: (!info.committed)
				.then(|| Rejection::of(info.approving_weight, info.total_weight, info.quota)),
			quota: info.quota,
			total_weight: info.total_weight.into(),
			approving_weight: info.approving_weight.into(),
			votes: votes.collect(),
		}
	}
}

/// [`Settings`] as one flat JSON object.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Parameters {
	pub alpha: Decimal,
	pub loss_accept: Decimal,
	pub loss_reject: Decimal,
	pub delta: Decimal,
	pub epsilon: Decimal,
	pub quota: Quota,
	pub grace_period: u32,
	pub min_weight: Decimal,
	pub min_validators: u32,
	pub committee_size: Option<u32>,
	pub vote_window: u32,
	pub unweighted: bool,
	pub paused: bool,
}

impl From<Settings> for Parameters {
	fn from(Settings { parameters, vote_window, unweighted, paused, .. }: Settings) -> Self {
		Self {
			alpha: parameters.alpha,
			loss_accept: parameters.loss_accept,
			loss_reject: parameters.loss_reject,
			delta: parameters.delta,
			epsilon: parameters.epsilon,
			quota: parameters.quota,
			grace_period: parameters.grace_period,
			min_weight: parameters.min_weight,
			min_validators: parameters.min_validators,
			committee_size: parameters.committee_size,
			vote_window,
			unweighted,
			paused,
		}
	}
}

/// The highest block of each kind, or 0 if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
	/// The head of the best chain.
	pub best: u32,
	/// Counted by the weighted vote.
	pub tallied: u32,
	/// Approved by the weighted vote.
	pub committed: u32,
	/// Finalized by the chain's finality gadget.
	pub finalized: u32,
}

/// [`StandingInfo`] as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct ValidatorStanding {
	pub account: String,
	pub standing: rules::Profile,
	pub stepped_out: bool,
	pub returns_at: Option<u32>,
}

impl<AccountId: Ss58Codec> From<StandingInfo<AccountId>> for ValidatorStanding {
	fn from(info: StandingInfo<AccountId>) -> Self {
		let StandingInfo { account, standing, stepped_out, returns_at, .. } = info;
		Self { account: account.to_ss58check(), standing, stepped_out, returns_at }
	}
}

/// Under the default policy.
impl<AccountId: Ss58Codec> From<ProfileInfo<AccountId>> for ValidatorStanding {
	fn from(info: ProfileInfo<AccountId>) -> Self {
		let account = info.account.to_ss58check();
		Self { account, standing: info.profile, stepped_out: false, returns_at: None }
	}
}

/// [`pallet::PastVote`] as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct PastVote {
	pub round: RoundIndex,
	pub committed: bool,
	pub vote: Vote,
	pub profile: rules::Profile,
	pub weight: Decimal,
}

impl From<pallet::PastVote> for PastVote {
	fn from(info: pallet::PastVote) -> Self {
		let pallet::PastVote { round, committed, vote, profile, weight, .. } = info;
		Self { round, committed, vote, profile, weight: weight.into() }
	}
}

/// [`pallet::Outlook`] as JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Outlook {
	pub misses_left: Option<u32>,
	pub suspended_at: Option<u32>,
	pub rejoin_at: Option<u32>,
	pub by_governance: bool,
}

impl From<pallet::Outlook> for Outlook {
	fn from(info: pallet::Outlook) -> Self {
		let pallet::Outlook { misses_left, suspended_at, rejoin_at, by_governance, .. } = info;
		Self { misses_left, suspended_at, rejoin_at, by_governance }
	}
}

/// The latest round that is committed or confirmed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Confirmed {
	/// Its number, which is that of its block.
	pub round: u32,
	/// Its block's hash, in hex.
	pub block_hash: String,
}
