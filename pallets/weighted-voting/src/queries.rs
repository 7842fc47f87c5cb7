//! What clients and other pallets may ask. Each of these reads whole lists, so a caller on chain
//! must weigh them.

use crate::{
	chosen::Chosen,
	clock::{Height, Progress, Schedule},
	rounds::KeptRounds,
	rules::{Decimal, Parameters, Profile, Rejection, Rules, Vote, VoteWeight},
	session::ElectedHeads,
	validators::{at, Fault, Presence, Profiles, Record, Rejoins, Roster, VotingKeys},
	Config, Pallet, RoundIndex, Seat,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use serde::{Deserialize, Serialize};

/// The most profiles that [`Pallet::profiles`] returns at once.
pub const MAX_PROFILES_PER_PAGE: u32 = 1_000;

/// Whether a validator can be suspended, or is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Status {
	/// Too new to be suspended.
	#[codec(index = 0)]
	Grace,
	/// Suspended if its [`StandingInfo::standing`] falls below 1/2.
	#[codec(index = 1)]
	Active,
	/// On no committee.
	#[codec(index = 2)]
	Suspended,
}

/// A present or former validator.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ProfileInfo<AccountId> {
	/// The validator.
	pub account: AccountId,
	/// The index by which its votes name it.
	pub seat: Seat,
	/// Its profile.
	pub profile: Profile,
	/// What its vote weighs under the next round's rules; 0 while it is suspended or stepped out.
	pub weight: VoteWeight,
	/// Whether it can be suspended, or is.
	pub status: Status,
	/// The latest round in which it did not approve.
	pub last_fault: Option<Fault>,
	/// How many of its latest rounds in a row it approved or, if negative, did not.
	pub streak: i32,
	/// Whether it is in the session's validator set.
	pub in_session: bool,
}

/// How near a validator is to suspension, or to its return.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StandingInfo<AccountId> {
	/// The validator.
	pub account: AccountId,
	/// What suspension goes by: its profile, or under the calibrated scheme its long-run share of
	/// correct votes. It is at most 1/2 while the validator is suspended for its votes.
	pub standing: Profile,
	/// See [`Pallet::step_out`].
	pub stepped_out: bool,
	/// The block from which its node can end its suspension. See [`Pallet::auto_rejoin`].
	pub returns_at: Option<Height>,
}

/// One member's part in a round.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct VoteInfo<AccountId> {
	/// The member.
	pub account: AccountId,
	/// What it did.
	pub vote: Vote,
	/// The profile that the tally used.
	pub profile: Profile,
	/// The weight that the tally used.
	pub weight: VoteWeight,
}

/// A tallied round.
#[derive(Clone, Debug, PartialEq, Eq, Encode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RoundInfo<AccountId, Hash> {
	/// Its number.
	pub round: RoundIndex,
	/// The block that was voted on.
	pub block_hash: Hash,
	/// Whether the weighted vote approved it.
	pub committed: bool,
	/// The share of the weight that had to approve; `None` if there was no weight.
	pub quota: Option<Decimal>,
	/// The committee's weight.
	pub total_weight: VoteWeight,
	/// The weight that approved.
	pub approving_weight: VoteWeight,
	/// Every member, in order of seats.
	pub votes: Vec<VoteInfo<AccountId>>,
	/// Why it did not commit. Version 1 of the runtime API does not say.
	pub rejection: Option<Rejection>,
}

impl<AccountId: Decode, Hash: Decode> Decode for RoundInfo<AccountId, Hash> {
	fn decode<I: codec::Input>(input: &mut I) -> Result<Self, codec::Error> {
		let (round, block_hash, committed, quota, total_weight, approving_weight, votes) =
			Decode::decode(input)?;
		let rejection =
			if input.remaining_len()? == Some(0) { None } else { Decode::decode(input)? };
		Ok(Self {
			round,
			block_hash,
			committed,
			quota,
			total_weight,
			approving_weight,
			votes,
			rejection,
		})
	}
}

/// The round has left the history. An earlier block's state may still have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct RoundPruned {
	/// No round before this one is kept.
	pub oldest: RoundIndex,
}

/// How the next round will be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
	/// As last set.
	#[serde(flatten)]
	pub parameters: Parameters,
	/// See [`Config::VoteWindow`].
	pub vote_window: u32,
	/// See [`Pallet::set_unweighted`].
	pub unweighted: bool,
	/// See [`Pallet::set_paused`].
	pub paused: bool,
}

fn describe<AccountId: Clone>(
	rules: &Rules,
	(seat, account, record): (Seat, &AccountId, &Record),
) -> ProfileInfo<AccountId> {
	let profile = record.reputation.profile;
	let status = match (record.is_suspended(), rules.in_grace(&record.reputation)) {
		(true, _) => Status::Suspended,
		(_, true) => Status::Grace,
		_ => Status::Active,
	};
	let weight = record.exclusion.map_or_else(|| rules.weight(profile), |_| VoteWeight::ZERO);
	ProfileInfo {
		account: account.clone(),
		seat,
		profile,
		weight,
		status,
		last_fault: record.last_fault,
		streak: record.streak,
		in_session: !matches!(record.presence, Presence::Away(_)),
	}
}

impl<T: Config> Pallet<T> {
	/// The profile of `validator`, if it has one.
	pub fn profile(validator: &T::AccountId) -> Option<ProfileInfo<T::AccountId>> {
		let roster = Roster::<T>::load();
		let entry = roster.iter().find(|(_, account, _)| *account == validator)?;
		Some(describe(&Chosen::<T>::next_round_rules(), entry))
	}

	/// Up to `limit` profiles in order of accounts, from the first after `start_after`.
	pub fn profiles(
		start_after: Option<&T::AccountId>,
		limit: u32,
	) -> Vec<ProfileInfo<T::AccountId>> {
		let (roster, rules) = (Roster::<T>::load(), Chosen::<T>::next_round_rules());
		let mut entries: Vec<_> =
			roster.iter().filter(|(_, account, _)| Some(*account) > start_after).collect();
		entries.sort_unstable_by_key(|(_, account, _)| *account);
		entries.truncate(limit.min(MAX_PROFILES_PER_PAGE) as usize);
		entries.into_iter().map(|entry| describe(&rules, entry)).collect()
	}

	#[allow(clippy::type_complexity)]
	pub(crate) fn describe_round(
		round: Option<RoundIndex>,
	) -> Result<Option<RoundInfo<T::AccountId, T::Hash>>, RoundPruned> {
		let tallied = Progress::load::<T>().tallied;
		let round = round.unwrap_or(tallied);
		let schedule = Schedule::load::<T>();
		let mut kept = schedule.latest(tallied, T::HistoryDepth::get());
		let oldest = kept.next().unwrap_or(tallied.saturating_add(1));
		ensure!(round >= oldest || schedule.rounds_up_to(round) == 0, RoundPruned { oldest });
		let Some(stored) = KeptRounds::<T>::get(&schedule, round) else { return Ok(None) };

		let accounts = Roster::<T>::accounts();
		let votes = stored.votes.iter().filter_map(|&(seat, vote, profile)| {
			let account = at(&accounts, seat)?.clone();
			Some(VoteInfo { account, vote, profile, weight: stored.rules.weight(profile) })
		});
		Ok(Some(RoundInfo {
			round,
			block_hash: stored.block_hash,
			committed: stored.committed,
			quota: stored.rules.quota(stored.tally.total()),
			total_weight: stored.tally.total(),
			approving_weight: stored.tally.approving(),
			votes: votes.collect(),
			// One whose weights would commit has done so exactly if it had the turnout.
			rejection: stored.rules.rejection(&stored.tally, stored.committed),
		}))
	}

	/// The standing of every present or former validator, in order of seats.
	pub fn standings() -> Vec<StandingInfo<T::AccountId>> {
		let (roster, profiles) = (Roster::<T>::load(), Profiles::load::<T>(Self::policy().scheme));
		let describe = |(seat, account, record): (Seat, &T::AccountId, &Record)| {
			Some(StandingInfo {
				account: account.clone(),
				standing: profiles.standing(seat)?,
				stepped_out: record.has_stepped_out(),
				returns_at: Rejoins::<T>::returns_at(seat, record.exclusion),
			})
		};
		roster.iter().filter_map(describe).collect()
	}

	/// How many heads the next round's turnout is measured against, if that is more than its members.
	pub fn turnout_base() -> u32 {
		ElectedHeads::<T>::base(RoundIndex::MAX, Chosen::<T>::rules().parameters().committee_size)
	}

	/// The numbers of the rounds that are not pruned, oldest first. Some may have fallen in a pause.
	pub fn kept_rounds() -> Vec<RoundIndex> {
		Schedule::load::<T>()
			.latest(Progress::load::<T>().tallied, T::HistoryDepth::get())
			.collect()
	}

	/// The latest voting key of every present or former validator that has had one.
	pub fn voting_keys() -> Vec<(T::AccountId, T::AuthorityId)> {
		VotingKeys::<T>::all_latest().collect()
	}
}
