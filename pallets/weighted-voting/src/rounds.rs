//! Opening and tallying rounds.

use crate::{
	ballots::BallotBox,
	history::TalliedRound,
	profiles::Profiles,
	rules::{Rules, Tally, Vote},
	schedule::Schedule,
	Config, CurrentPolicy, Event, Latest, NextRules, OpenRounds, Pallet, Paused, Records,
	RoundIndex, Unweighted, VotingHooks, WeightInfo, MAX_VOTE_WINDOW,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

/// The latest round of each kind, or 0 if there has been none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Progress {
	/// The latest to get a committee.
	pub opened: RoundIndex,
	/// The latest to be counted.
	pub tallied: RoundIndex,
	/// The latest that the weighted vote approved.
	pub committed: RoundIndex,
}

#[derive(Clone, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct OpenRound {
	pub round: RoundIndex,
	/// The block whose `on_finalize` tallies it.
	pub due: RoundIndex,
	pub rules: Rules,
}

impl<T: Config> Pallet<T> {
	pub(crate) fn next_round_rules() -> Rules {
		let rules = NextRules::<T>::get();
		if Unweighted::<T>::get() {
			rules.unweighted()
		} else {
			rules
		}
	}

	/// Opens round `now` if there is one, and returns the weight of that and of this block's tallies.
	pub(crate) fn begin_block(now: RoundIndex) -> Weight {
		if Paused::<T>::get() {
			// `on_finalize` still looks for an open round.
			return T::WeightInfo::open_round(0).saturating_add(T::DbWeight::get().reads(1));
		}
		BallotBox::<T>::note_parent(now);
		if Schedule::load::<T>().has_round(now) {
			Self::open_round(now);
		} else if OpenRounds::<T>::decode_len().unwrap_or(0) == 0 {
			return T::WeightInfo::open_round(0);
		}
		let seats = Records::<T>::decode_len().unwrap_or(0) as u32;
		let second_tally = if Self::tallies_at(now) > 1 {
			T::WeightInfo::tally_round(seats).saturating_add(T::Hooks::weight())
		} else {
			Weight::zero()
		};
		Self::round_weight(seats).saturating_add(second_tally)
	}

	fn open_round(now: RoundIndex) {
		let rules = Self::next_round_rules();
		let due = now.saturating_add(T::VoteWindow::get().clamp(1, MAX_VOTE_WINDOW));
		if OpenRounds::<T>::try_append(OpenRound { round: now, due, rules }).is_ok() {
			let size = rules.parameters().committee_size;
			Self::form_committee(now, &Records::<T>::get(), size).open(now);
			Latest::<T>::mutate(|latest| latest.opened = now);
		}
	}

	/// Opening a round, storing the ballot boxes that this block's votes may change, and a tally.
	pub(crate) fn round_weight(seats: u32) -> Weight {
		let hook_calls = seats.min(T::MaxValidators::get()).saturating_add(1);
		T::WeightInfo::open_round(seats)
			.saturating_add(T::WeightInfo::ballot_box().saturating_mul(MAX_VOTE_WINDOW.into()))
			.saturating_add(T::WeightInfo::tally_round(seats))
			.saturating_add(T::Hooks::weight().saturating_mul(hook_calls.into()))
	}

	/// How many rounds block `now` tallies. They go in order, so those of a window that was shortened
	/// wait for the longer ones before them. Two a block then catch up.
	fn tallies_at(now: RoundIndex) -> usize {
		OpenRounds::<T>::get().iter().take(2).take_while(|open| open.due <= now).count()
	}

	pub(crate) fn tally_due_rounds(now: RoundIndex) {
		(0..Self::tallies_at(now)).for_each(|_| Self::tally_oldest_round(now));
	}

	fn tally_oldest_round(now: RoundIndex) {
		let mut open = OpenRounds::<T>::get().into_iter();
		let Some(OpenRound { round, rules, .. }) = open.next() else { return };
		OpenRounds::<T>::put(BoundedVec::truncate_from(open.collect()));
		let Some(ballots) = BallotBox::<T>::close(round) else { return };

		let policy = CurrentPolicy::<T>::get();
		let mut profiles = Profiles::load::<T>(policy.scheme);
		for prior in Self::take_priors(round) {
			if let Some((record, calibration)) = profiles.of(prior.seat) {
				(record.reputation.profile, *calibration) = (prior.profile, None);
			}
		}
		let (mut tally, mut approvals) = (Tally::default(), 0u32);
		let mut votes = Vec::with_capacity(profiles.records.len());
		let mut unreliable = Vec::new();
		for (seat, mark) in ballots.members() {
			let member = profiles.of(seat).filter(|(record, _)| !record.is_barred());
			let Some((record, calibration)) = member else { continue };
			let (vote, profile) = (mark.vote(), record.reputation.profile);
			tally.add(rules.weight(profile), vote);
			approvals = approvals.saturating_add((vote == Vote::Approve).into());
			votes.push((seat, vote, profile));
			record.note(round, vote);
			if policy.scheme.sit(&rules, &mut record.reputation, calibration, vote) {
				unreliable.push((record.reputation.profile, seat));
			}
		}
		let has_turnout = policy.has_turnout(approvals, votes.len() as u32);
		let (suspended, spared) = match has_turnout {
			true => Self::suspend_unreliable(now, &rules, unreliable, &mut profiles.records),
			false => (Vec::new(), unreliable),
		};
		for (_, seat) in spared {
			if let Some((record, calibration)) = profiles.of(seat) {
				policy.scheme.spare(&mut record.reputation, calibration);
			}
		}
		profiles.save::<T>();

		Self::conclude(TalliedRound {
			round,
			block_hash: ballots.block_hash.unwrap_or_default(),
			rules,
			tally,
			committed: has_turnout && rules.commits(&tally),
			votes: BoundedVec::truncate_from(votes),
		});
		suspended.into_iter().for_each(|validator| Self::announce_suspension(validator, false));
	}

	fn conclude(outcome: TalliedRound<T>) {
		let TalliedRound { round, block_hash, tally, committed, .. } = outcome;
		outcome.keep();
		Latest::<T>::mutate(|latest| {
			latest.tallied = round;
			if committed {
				latest.committed = round;
			}
		});
		Self::deposit_event(Event::RoundTallied {
			round,
			block_hash,
			committed,
			approving_weight: tally.approving(),
			total_weight: tally.total(),
		});
		if committed {
			T::Hooks::on_commit(round, &block_hash);
		}
	}

	pub(crate) fn drop_open_rounds() {
		OpenRounds::<T>::take().into_iter().for_each(|open| BallotBox::<T>::discard(open.round));
	}
}
