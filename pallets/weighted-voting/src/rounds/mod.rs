//! A round, from its opening through its votes and its tally to the history.

mod batch;
mod committee;
mod confirmation;
mod history;
mod tally;
mod vote_box;
mod votes;

pub(crate) use batch::Batch;
pub use batch::{Approval, VoteBatches};
pub(crate) use confirmation::Confirmations;
pub(crate) use history::{KeptRounds, TalliedRound};
pub(crate) use vote_box::{Mark, VoteBox};
pub use votes::attest_payload;
pub(crate) use votes::{SignedVote, Votes};

use crate::{
	chosen::Chosen,
	clock::{Height, Progress, Schedule},
	rules::Rules,
	validators::{Dues, RecordList},
	Config, OpenRounds, RoundIndex, VotingHooks, WeightInfo, MAX_VOTE_WINDOW,
};
use alloc::vec::Vec;
use frame_support::{defensive, pallet_prelude::*, traits::Defensive};

#[derive(Clone, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct OpenRound {
	pub round: RoundIndex,
	/// The block whose `on_finalize` tallies it.
	pub due: Height,
	pub rules: Rules,
}

/// The owner of `OpenRounds`.
pub(crate) struct Rounds<T>(PhantomData<T>);

impl<T: Config> Rounds<T> {
	/// The rounds that accept votes, oldest first.
	pub fn open() -> Vec<OpenRound> {
		OpenRounds::<T>::get().into_inner()
	}

	/// Opens round `now` if there is one, and returns the weight of that and of this block's tallies.
	pub fn begin_block(now: Height) -> Weight {
		if Chosen::<T>::is_paused() {
			// `on_finalize` still looks for an open round.
			return T::WeightInfo::open_round(0).saturating_add(T::DbWeight::get().reads(1));
		}
		VoteBox::<T>::note_parent(now);
		if Schedule::load::<T>().has_round(now) {
			Self::open_round(now);
		} else if OpenRounds::<T>::decode_len().unwrap_or(0) == 0 {
			return T::WeightInfo::open_round(0);
		}
		let seats = RecordList::stored_len::<T>() as u32;
		let second_tally = if Self::tallies_at(now) > 1 {
			T::WeightInfo::tally_round(seats).saturating_add(T::Hooks::weight())
		} else {
			Weight::zero()
		};
		Self::weight(seats).saturating_add(second_tally)
	}

	fn open_round(now: Height) {
		let rules = Chosen::<T>::next_round_rules();
		let due = now.saturating_add(T::VoteWindow::get().clamp(1, MAX_VOTE_WINDOW));
		if OpenRounds::<T>::try_append(OpenRound { round: now, due, rules }).is_err() {
			defensive!("more rounds are open than the longest window allows");
			return;
		}
		let records = RecordList::load::<T>();
		committee::form::<T>(&records, now, rules.parameters().committee_size).open(now);
		Dues::<T>::count_round(&records);
		Progress::note_opened::<T>(now);
	}

	/// Opening a round, storing the vote boxes that this block's votes may change, and a tally.
	pub fn weight(seats: u32) -> Weight {
		let hook_calls = seats.min(T::MaxValidators::get()).saturating_add(1);
		T::WeightInfo::open_round(seats)
			.saturating_add(T::WeightInfo::vote_box().saturating_mul(MAX_VOTE_WINDOW.into()))
			.saturating_add(T::WeightInfo::tally_round(seats))
			.saturating_add(T::Hooks::weight().saturating_mul(hook_calls.into()))
	}

	/// How many rounds block `now` tallies. They go in order, so those of a window that was shortened
	/// wait for the longer ones before them. Two a block then catch up.
	fn tallies_at(now: Height) -> usize {
		OpenRounds::<T>::get().iter().take(2).take_while(|open| open.due <= now).count()
	}

	pub fn tally_due(now: Height) {
		(0..Self::tallies_at(now)).for_each(|_| Self::tally_oldest_round(now));
	}

	fn tally_oldest_round(now: Height) {
		let mut open = OpenRounds::<T>::get().into_iter();
		let Some(oldest) = open.next() else { return };
		OpenRounds::<T>::put(BoundedVec::truncate_from(open.collect()));
		if let Some(vote_box) = VoteBox::<T>::close(oldest.round).defensive() {
			tally::conclude(now, &oldest, &vote_box);
		}
	}

	pub fn drop_open() {
		OpenRounds::<T>::take().into_iter().for_each(|open| VoteBox::<T>::discard(open.round));
	}
}
