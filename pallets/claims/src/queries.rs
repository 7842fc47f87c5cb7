//! What a client may ask.

use crate::{
	judges,
	rules::{
		claims::{Answer, Scheme},
		Decimal, Parameters, Profile, VoteWeight,
	},
	Cases, ClaimId, Config, CurrentCourt, Hearings, Judges, Kept, Pallet, Rulings, Verdict, Voting,
};
use alloc::{
	collections::BTreeSet,
	string::{String, ToString},
	vec::Vec,
};
use codec::{Codec, Decode, Encode};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// A judge as it is now.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct JudgeInfo<AccountId> {
	pub account: AccountId,
	pub profile: Profile,
	pub weight: VoteWeight,
}

/// A judge's answer, and what the tally took it for.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct AnswerInfo<AccountId> {
	pub account: AccountId,
	pub vote: Answer,
	pub profile: Profile,
	pub weight: VoteWeight,
}

/// A claim that is kept.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ClaimInfo<AccountId> {
	/// Its number.
	pub id: ClaimId,
	/// What it says.
	pub statement: String,
	/// Who left a deposit for it, unless a pallet opened it.
	pub opener: Option<AccountId>,
	/// While it is open, the fields below are empty.
	pub verdict: Verdict,
	/// `None` until it is resolved.
	pub truth: Option<bool>,
	/// The share of the weight that had to approve. `None` with no weight.
	pub quota: Option<Decimal>,
	/// Of those who approved or rejected it.
	pub total_weight: VoteWeight,
	/// Of those who approved it.
	pub approving_weight: VoteWeight,
	/// Over half of this many had to answer.
	pub elected: u32,
	/// Each of its judges.
	pub votes: Vec<AnswerInfo<AccountId>>,
}

impl<AccountId> ClaimInfo<AccountId> {
	/// How many of its judges gave this answer.
	pub fn count(&self, answer: Answer) -> usize {
		self.votes.iter().filter(|it| it.vote == answer).count()
	}
}

/// The state of the whole.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Overview {
	/// The oldest claim that is kept.
	pub first: ClaimId,
	/// The id of the next claim.
	pub next: ClaimId,
	/// Those that have no verdict yet.
	pub open: Vec<ClaimId>,
	/// How many would judge a new claim.
	pub judges: u32,
	/// How few of them could have it accepted though all others reject it. `None` if not even all could.
	pub fewest: Option<u32>,
	/// The parameters in force.
	pub parameters: Parameters,
	/// The scheme in force.
	pub scheme: Scheme,
}

sp_api::decl_runtime_apis! {
	/// Claims and their judges. A runtime passes each call on to the pallet.
	pub trait WeightedClaimsApi<AccountId: Codec> {
		/// A claim, if it is kept.
		fn claim(id: ClaimId) -> Option<ClaimInfo<AccountId>>;

		/// Everyone who would judge a new claim or has a profile, in order of accounts.
		fn judges() -> Vec<JudgeInfo<AccountId>>;

		/// The state of the whole.
		fn overview() -> Overview;
	}
}

impl<T: Config> Pallet<T> {
	/// See [`WeightedClaimsApi::claim`].
	pub fn claim(id: ClaimId) -> Option<ClaimInfo<T::AccountId>> {
		let (case, ruling) = (Cases::<T>::get(id)?, Rulings::<T>::get(id));
		let (rules, tally) = ruling.as_ref().map(|it| (it.rules, it.tally)).unwrap_or_default();
		let describe = |(account, vote, profile)| AnswerInfo {
			account,
			vote,
			profile,
			weight: rules.weight(profile),
		};
		Some(ClaimInfo {
			id,
			statement: case.claim.to_string(),
			opener: case.deposit.map(|(who, _)| who),
			verdict: ruling.as_ref().map_or(Verdict::Open, |it| it.verdict),
			truth: case.truth,
			quota: rules.quota(tally.total()),
			total_weight: tally.total(),
			approving_weight: tally.approving(),
			elected: ruling.as_ref().map_or(0, |it| it.elected),
			votes: ruling.into_iter().flat_map(|it| it.answers).map(describe).collect(),
		})
	}

	/// See [`WeightedClaimsApi::judges`].
	pub fn judges() -> Vec<JudgeInfo<T::AccountId>> {
		let (court, (_, members)) = (CurrentCourt::<T>::get(), Voting::<T>::electorate());
		let known = Judges::<T>::get().into_iter().map(|(who, _)| who);
		let all = BTreeSet::from_iter(known.chain(members.into_iter().map(|(_, who)| who)));
		let profile_of = judges::profiles::<T>(&court);
		let describe = |account| {
			let profile = profile_of(&account);
			JudgeInfo { account, profile, weight: court.rules.weight(profile) }
		};
		all.into_iter().map(describe).collect()
	}

	/// See [`WeightedClaimsApi::overview`].
	pub fn overview() -> Overview {
		let (court, kept, (_, members)) =
			(CurrentCourt::<T>::get(), Kept::<T>::get(), Voting::<T>::electorate());
		Overview {
			first: kept.first,
			next: kept.next,
			open: Hearings::<T>::get().iter().map(|it| it.id).collect(),
			judges: members.len() as u32,
			fewest: court
				.fewest(members.iter().map(|(_, who)| who).map(judges::profiles::<T>(&court))),
			parameters: *court.rules.parameters(),
			scheme: court.scheme,
		}
	}
}
