//! One validator in detail, for clients: what lies ahead of it, and how it has voted. Neither is for use
//! on chain.

use crate::{
	chosen::Chosen,
	clock::{Height, Schedule},
	rounds::KeptRounds,
	rules::{Profile, Vote, VoteWeight},
	validators::{Exclusion, Profiles, Roster},
	Config, Pallet, RoundIndex,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use serde::{Deserialize, Serialize};

/// The most misses that [`Pallet::outlook`] counts.
const MAX_MISSES: u32 = 1_000_000;

/// How far a validator is from suspension, or from the end of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Outlook {
	/// The rounds that it can miss in a row before the next miss suspends it, if the minimum and the turnout
	/// allow that. `None` if it is suspended, or can miss a million.
	pub misses_left: Option<u32>,
	/// The block in which it was suspended for its votes.
	pub suspended_at: Option<Height>,
	/// The block from which it may [`Pallet::rejoin`].
	pub rejoin_at: Option<Height>,
	/// Whether governance has suspended it.
	pub by_governance: bool,
}

/// One validator's part in one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PastVote {
	/// The round.
	pub round: RoundIndex,
	/// Whether the round committed.
	pub committed: bool,
	/// What the validator did.
	pub vote: Vote,
	/// The profile that the tally used.
	pub profile: Profile,
	/// The weight that the tally used.
	pub weight: VoteWeight,
}

impl<T: Config> Pallet<T> {
	/// What lies ahead of `validator`, if it has a profile.
	pub fn outlook(validator: &T::AccountId) -> Option<Outlook> {
		let (seat, scheme) = (Roster::<T>::load().find(validator)?, Self::policy().scheme);
		let mut profiles = Profiles::load::<T>(scheme);
		let (record, calibration) = profiles.of(seat)?;
		let (rules, state) = (Chosen::<T>::next_round_rules(), (record.reputation, *calibration));
		let fatal = (!record.is_suspended() && rules.is_weighted())
			.then(|| scheme.rounds_to_suspension(&rules, state, Vote::Absent, MAX_MISSES))
			.flatten();
		let suspended_at = match record.exclusion {
			Some(Exclusion::Unreliable(since)) => Some(since),
			_ => None,
		};
		Some(Outlook {
			misses_left: fatal.map(|miss| miss.saturating_sub(1)),
			suspended_at,
			rejoin_at: suspended_at.map(|since| since.saturating_add(T::RejoinCooldown::get())),
			by_governance: record.exclusion == Some(Exclusion::ByGovernance),
		})
	}

	/// Up to `limit` of the kept rounds in which `validator` sat, newest first, from the last before
	/// round `before`.
	pub fn history(
		validator: &T::AccountId,
		before: Option<RoundIndex>,
		limit: u32,
	) -> Vec<PastVote> {
		let Some(own) = Roster::<T>::load().find(validator) else { return Vec::new() };
		let schedule = Schedule::load::<T>();
		let part_in = |round| {
			let kept = KeptRounds::<T>::get(&schedule, round)?;
			let &(_, vote, profile) = kept.votes.iter().find(|(seat, ..)| *seat == own)?;
			let (committed, weight) = (kept.committed, kept.rules.weight(profile));
			Some(PastVote { round, committed, vote, profile, weight })
		};
		let rounds = Self::kept_rounds().into_iter().rev();
		let rounds = rounds.filter(|round| before.is_none_or(|before| *round < before));
		rounds.filter_map(part_in).take(limit as usize).collect()
	}
}
