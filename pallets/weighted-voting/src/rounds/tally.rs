//! Gives a round's votes to the rules, and stores and announces what they make of them.

use super::{
	history::{KeptRounds, TalliedRound},
	vote_box::VoteBox,
	Confirmations, OpenRound,
};
use crate::{
	chosen::Chosen,
	clock::{Height, Progress},
	rules::{Calibration, Electorate, Profile, Reputation, Rules, Vote, VoteWeight},
	session::ElectedHeads,
	validators::{at, Exclusions, Priors, Profiles, Roster},
	Config, Event, Pallet, RoundIndex, Seat, VotingHooks,
};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::Defensive};

/// The seats in one round, with what must be stored or announced afterwards.
struct Seats {
	now: Height,
	round: RoundIndex,
	/// What the turnout is measured against.
	heads: u32,
	elected: u32,
	profiles: Profiles,
	/// Each vote that counted, with the profile that it was weighed by.
	votes: Vec<(Seat, Vote, Profile)>,
	suspended: Vec<Seat>,
}

impl Electorate for Seats {
	type Id = Seat;

	#[inline]
	fn weigh(&mut self, rules: &Rules, seat: Seat, vote: Vote) -> Option<VoteWeight> {
		let record = self.profiles.records.at_mut(seat).filter(|record| !record.is_barred())?;
		record.note(self.round, vote);
		self.votes.push((seat, vote, record.reputation.profile));
		Some(rules.weight(record.reputation.profile))
	}

	#[inline]
	fn reputation(&mut self, seat: Seat) -> Option<(&mut Reputation, &mut Option<Calibration>)> {
		let (record, calibration) = self.profiles.of(seat)?;
		Some((&mut record.reputation, calibration))
	}

	fn active(&self) -> u32 {
		self.profiles.records.eligible().count() as u32
	}

	fn heads(&self) -> u32 {
		self.heads
	}

	fn elected(&self) -> u32 {
		self.elected
	}

	fn has_stepped_out(&self, seat: Seat) -> bool {
		self.profiles.records.at(seat).is_some_and(|record| record.has_stepped_out())
	}

	fn suspend(&mut self, seat: Seat) {
		if let Some(record) = self.profiles.records.at_mut(seat).defensive() {
			record.suspend_as_unreliable(self.now);
			self.suspended.push(seat);
		}
	}
}

pub(super) fn conclude<T: Config>(now: Height, open: &OpenRound, vote_box: &VoteBox<T>) {
	let (round, rules, policy) = (open.round, open.rules, Chosen::<T>::policy());
	let mut profiles = Profiles::load::<T>(policy.scheme);
	for prior in Priors::<T>::take_due(round) {
		// A seat's priors are forgotten with it.
		if let Some((record, calibration)) = profiles.of(prior.seat).defensive() {
			(record.reputation.profile, *calibration) = (prior.profile, None);
		}
	}
	let votes = Vec::with_capacity(profiles.records.len());
	let elected = ElectedHeads::<T>::at(round);
	let heads = ElectedHeads::<T>::base(round, rules.parameters().committee_size);
	let mut seats = Seats { now, round, heads, elected, profiles, votes, suspended: Vec::new() };
	let cast = vote_box.members().map(|(seat, mark)| (seat, mark.vote()));
	let (tally, rejection) = rules.hold_round(&policy, &mut seats, cast);
	let committed = rejection.is_none();
	seats.profiles.save::<T>();
	if committed {
		let approvals = seats.votes.iter().filter(|(_, vote, _)| *vote == Vote::Approve).count();
		Confirmations::<T>::note_commit(round, approvals as u32, seats.votes.len() as u32);
	}

	// The block after a round fills this in, and no window ends sooner.
	let block_hash = vote_box.block_hash.defensive_unwrap_or_default();
	// Only an upgrade that lowers `MaxValidators` below the session's size can leave too many.
	let votes = BoundedVec::truncate_from(seats.votes);
	KeptRounds::<T>::keep(TalliedRound { round, block_hash, rules, tally, committed, votes });
	Progress::note_tallied::<T>(round, committed);
	Pallet::<T>::deposit_event(Event::RoundTallied {
		round,
		block_hash,
		committed,
		approving_weight: tally.approving(),
		total_weight: tally.total(),
	});
	// A hook may change the roster, so the names are read before any runs.
	let accounts = if seats.suspended.is_empty() { Vec::new() } else { Roster::<T>::accounts() };
	if committed {
		T::Hooks::on_commit(round, &block_hash);
	}
	for validator in seats.suspended.into_iter().filter_map(|seat| at(&accounts, seat).defensive())
	{
		Exclusions::<T>::announce_suspension(validator.clone(), false);
	}
}
