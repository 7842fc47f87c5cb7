//! Which round is confirmed.

use super::{Mark, OpenRound, Rounds, VoteBox};
use crate::{
	chosen::Chosen,
	rules::{Policy, Prospect, Tally, Vote},
	session::ElectedHeads,
	validators::{Priors, Profiles, RecordList},
	Config, LastConfirmed, Pallet, RoundIndex, WeightInfo, ENGINE_ID,
};
use frame_support::pallet_prelude::*;
use sp_runtime::DigestItem;

impl<T: Config> Pallet<T> {
	/// The latest round that is *confirmed*: over half of the elected validators have approved it, and it
	/// has committed on this fork or is sure to, however the missing votes turn out. That is most often
	/// the last block's round, once this block's votes are in. `frame_system` has the hash of its block.
	///
	/// Only governance can keep a confirmed round from committing, or one of its approvers who votes
	/// twice or whom the session disables for an offence.
	///
	/// This stores nothing. A caller on chain must charge [`WeightInfo::confirmed`](crate::WeightInfo::confirmed).
	pub fn confirmed() -> Option<RoundIndex> {
		latest_sure_round::<T>().or_else(LastConfirmed::<T>::get)
	}
}

/// The owner of `LastConfirmed`.
pub(crate) struct Confirmations<T>(PhantomData<T>);

impl<T: Config> Confirmations<T> {
	/// Notes that `round` has committed, with these `approvals` of its `members`.
	pub(super) fn note_commit(round: RoundIndex, approvals: u32, members: u32) {
		if has_majority::<T>(round, approvals, members) {
			LastConfirmed::<T>::put(round);
		}
	}

	/// Puts the latest confirmed round into the header.
	pub fn announce() {
		if let Some(round) = Pallet::<T>::confirmed() {
			frame_system::Pallet::<T>::deposit_log(DigestItem::Consensus(
				ENGINE_ID,
				round.encode(),
			));
		}
	}

	/// The weight of that, once this block's round has opened. Each open round takes as long as the
	/// first, and adds next to nothing to the proof.
	pub fn weight() -> Weight {
		let rounds = Rounds::<T>::open().len() as u64;
		if rounds == 0 {
			return T::DbWeight::get().reads(2);
		}
		let one = T::WeightInfo::announce_confirmed(RecordList::stored_len::<T>() as u32);
		one.set_ref_time(one.ref_time().saturating_mul(rounds))
	}

	pub fn restart() {
		LastConfirmed::<T>::kill();
	}
}

/// Profiles differ between forks, and so do drawn committees. Only two majorities of the elected must
/// share a validator, so this holds under every policy.
fn has_majority<T: Config>(round: RoundIndex, approvals: u32, members: u32) -> bool {
	approvals > ElectedHeads::<T>::at(round).max(members) / 2
}

fn latest_sure_round<T: Config>() -> Option<RoundIndex> {
	let rounds = Some(Rounds::<T>::open()).filter(|open| !open.is_empty())?;
	let policy = Chosen::<T>::policy();
	let mut prospects = Profiles::load::<T>(policy.scheme).prospects();
	// A prior replaces a profile, and so voids its bounds.
	let first_prior = Priors::<T>::first_round().unwrap_or(RoundIndex::MAX);
	let mut latest = None;
	for open in rounds.iter().take_while(|open| open.round < first_prior) {
		let Some(vote_box) = VoteBox::<T>::of(open.round) else { break };
		if count_at_worst(&policy, open, &vote_box, &mut prospects) {
			latest = Some(open.round);
		}
	}
	latest
}

/// Whether the round commits even with its approvers at their least weight, and the others at their
/// most. Takes the members' `prospects` past the round.
fn count_at_worst<T: Config>(
	policy: &Policy,
	OpenRound { round, rules, .. }: &OpenRound,
	vote_box: &VoteBox<T>,
	prospects: &mut [Option<Prospect>],
) -> bool {
	let (mut tally, mut approvals, mut members) = (Tally::default(), 0u32, 0u32);
	for (seat, mark) in vote_box.members() {
		// A seat is forgotten only after its last round.
		let Some(Some(prospect)) = prospects.get_mut(usize::from(seat)) else { continue };
		let has_approved = mark == Mark::Approved;
		if !has_approved {
			tally.add(prospect.most_weight(rules), Vote::Absent);
		} else if let Some(weight) = prospect.least_weight(rules) {
			tally.add(weight, Vote::Approve);
			approvals = approvals.saturating_add(1);
		}
		members = members.saturating_add(1);
		prospect.sit(rules, has_approved);
	}
	let heads = ElectedHeads::<T>::base(*round, rules.parameters().committee_size).max(members);
	has_majority::<T>(*round, approvals, members)
		&& policy.has_turnout(approvals, heads)
		&& rules.commits(&tally)
}
