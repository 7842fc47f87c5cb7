//! What must be true of storage between blocks. It reads every item itself, not through its owner.

use crate::{
	clock::Schedule,
	rules::{Profile, Rules, Tally},
	validators::{at, Presence, Roster},
	Accounts, Config, Dissents, History, HistorySweep, Keys, Latest, NextRules, OpenRounds,
	OwedRounds, Pallet, Paused, PendingPriors, Records, Relapses, Stakes, VoteBoxes, LOG_TARGET,
};
use alloc::collections::BTreeSet;
use frame_support::pallet_prelude::*;
use sp_runtime::DispatchResult;

impl<T: Config> Pallet<T> {
	pub(crate) fn do_try_state() -> DispatchResult {
		Self::check_limits()?;
		let rules = NextRules::<T>::get();
		ensure!(
			Rules::new(*rules.parameters()) == Ok(rules),
			"rules do not follow from parameters"
		);
		let roster = Roster::<T>::load();
		Self::check_seats(&roster)?;
		Self::check_open_rounds(&roster)?;
		Self::check_history(&roster)
	}

	/// Longer lists still decode, so nothing is lost. But weights hold only within the limits, and a
	/// session's validators beyond `MaxValidators` get no seat.
	pub(crate) fn check_limits() -> DispatchResult {
		let records = Records::<T>::get();
		let is_away = |presence| matches!(presence, Presence::Away(_));
		let present = records.iter().flatten().filter(|it| !is_away(it.presence)).count();
		for (stored, limit, error) in [
			(records.len(), T::MaxProfiles::get(), "MaxProfiles is below the highest seat in use"),
			(present, T::MaxValidators::get(), "MaxValidators is below the session's validators"),
		] {
			if stored > limit as usize {
				log::error!(target: LOG_TARGET, "{error}: it is {limit}, and must be {stored} or more");
				return Err(error.into());
			}
		}
		Ok(())
	}

	fn check_seats(roster: &Roster<T>) -> DispatchResult {
		let (accounts, records) = (Accounts::<T>::get(), &roster.records);
		let same_shape =
			accounts.iter().map(Option::is_some).eq(records.iter().map(Option::is_some));
		ensure!(same_shape, "accounts and records differ in their vacancies");

		let (mut seen, stakes) = (BTreeSet::new(), Stakes::<T>::get());
		for (seat, account, record) in roster.iter() {
			ensure!(seen.insert(account), "an account has two seats");
			ensure!(record.reputation.profile <= Profile::MAX, "a profile is above every cap");
			if record.presence == Presence::Voting {
				ensure!(Keys::<T>::contains_key(seat), "a voter has no key");
				ensure!(usize::from(seat) < stakes.len(), "a voter has no stake");
			}
		}
		for (seat, keys) in Keys::<T>::iter() {
			ensure!(at(&accounts, seat) == Some(&keys.validator), "a key is not its seat's");
			ensure!(keys.keys.is_sorted_by(|a, b| a.0 < b.0), "keys are out of order");
		}
		let priors = PendingPriors::<T>::get().into_iter().map(|prior| prior.seat);
		let debtors = OwedRounds::<T>::get().into_iter().map(|(seat, _)| seat);
		let named = Dissents::<T>::iter_keys().chain(Relapses::<T>::iter_keys());
		let mut named = named.chain(priors).chain(debtors);
		ensure!(named.all(|seat| at(records, seat).is_some()), "a vacant seat left data behind");
		Ok(())
	}

	fn check_open_rounds(roster: &Roster<T>) -> DispatchResult {
		let (latest, open) = (Latest::<T>::get(), OpenRounds::<T>::get());
		ensure!([latest.committed, latest.tallied, latest.opened].is_sorted(), "progress is amiss");
		ensure!(open.is_empty() || !Paused::<T>::get(), "a round is open in a pause");
		ensure!(open.is_sorted_by(|a, b| a.round < b.round), "open rounds are out of order");
		ensure!(VoteBoxes::<T>::iter_keys().count() == open.len(), "a vote box has no round");
		for round in open.iter().map(|open| open.round) {
			ensure!(latest.tallied < round && round <= latest.opened, "a tallied round is open");
			for (seat, _) in VoteBoxes::<T>::get(round).ok_or("a round has no vote box")?.members()
			{
				let has_key = Keys::<T>::get(seat).is_some_and(|keys| keys.key_at(round).is_some());
				ensure!(has_key && at(&roster.records, seat).is_some(), "a member cannot vote");
			}
		}
		Ok(())
	}

	fn check_history(roster: &Roster<T>) -> DispatchResult {
		let tallied = Latest::<T>::get().tallied;
		let schedule = Schedule::load::<T>();
		let is_swept = !HistorySweep::<T>::exists();
		for (index, stored) in History::<T>::iter() {
			ensure!(index < T::HistoryDepth::get() || !is_swept, "a round will never be removed");
			ensure!(stored.round <= tallied, "an untallied round is in the history");
			let is_kept = index == schedule.history_index::<T>(stored.round)
				&& schedule.rounds_between(stored.round, tallied) < T::HistoryDepth::get();
			let mut tally = Tally::default();
			for (seat, vote, profile) in stored.votes {
				ensure!(
					!is_kept || at(&roster.records, seat).is_some(),
					"a voter was forgotten early"
				);
				tally.add(stored.rules.weight(profile), vote);
			}
			ensure!(tally == stored.tally, "a tally does not follow from its votes");
			// The least turnout of its day is not kept.
			ensure!(stored.rules.commits(&tally) || !stored.committed, "an outcome is wrong");
		}
		Ok(())
	}
}
