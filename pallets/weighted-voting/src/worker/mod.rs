//! The off-chain worker, which votes and asks to rejoin.

mod caution;
mod journal;

use crate::{
	chosen::Chosen,
	clock::Height,
	rounds::{attest_payload, Mark, Rounds, VoteBox},
	validators::{RecordList, Rejoins, VotingKeys},
	Call, Config, RoundIndex, Seat, LOG_TARGET,
};
use alloc::{collections::BTreeSet, vec::Vec};
use core::marker::PhantomData;
use frame_system::offchain::SubmitTransaction;
use journal::Refusal;
use sp_runtime::{RuntimeAppPublic, SaturatedConversion};

/// In a shorter window, waiting would leave a vote a single block to land in.
const LEAST_WINDOW_TO_WAIT: u32 = 3;

/// A node sends a new proof to rejoin once in this many blocks.
const REJOIN_EVERY: u32 = 3;

/// What a validator's node does after each best block.
pub(crate) struct Worker<T>(PhantomData<T>);

impl<T: Config> Worker<T> {
	pub fn run(now: Height) {
		let local = T::AuthorityId::all().into_iter().collect();
		Self::send_votes(now, &local);
		Self::send_rejoins(now, &local);
	}

	/// Votes in every open round that lacks a vote of ours, since the node runs no worker for a
	/// block that it imports in a batch or on a losing fork.
	///
	/// A node that is short of CPU must not add to its load. So the newest round goes first, and the worker
	/// stops when the pool refuses a vote, as it does once this block is well behind the best.
	fn send_votes(now: Height, local: &BTreeSet<T::AuthorityId>) {
		let rounds = Self::rounds_to_vote_in(now);
		if rounds.is_empty() {
			return;
		}
		let own: Vec<_> = (0..=Seat::MAX)
			.take(RecordList::stored_len::<T>())
			.filter_map(|seat| Some((seat, VotingKeys::<T>::of(seat)?)))
			.filter(|(_, it)| it.keys.iter().any(|(_, key)| local.contains(key)))
			.collect();
		let mut signed_up_to = None;
		for (round, vote_box) in rounds.iter().rev() {
			for (seat, keys) in
				own.iter().filter(|(seat, _)| vote_box.get(*seat) == Some(Mark::Silent))
			{
				let Some(key) = keys.key_at(*round).filter(|key| local.contains(key)) else {
					continue;
				};
				let may_repeat = Self::seems_lost(&rounds, *round, *seat, now);
				match Self::send_vote(vote_box, (*round, *seat), key, now, may_repeat) {
					Ok(true) | Err(Refusal::TooSoon) => {}
					Ok(false) => {
						return log::debug!(target: LOG_TARGET, "The pool refused a vote at #{now}");
					}
					Err(Refusal::SignedAnother { latest }) => {
						signed_up_to = signed_up_to.max(Some(latest));
					}
					Err(Refusal::Failed(reason)) => {
						log::warn!(target: LOG_TARGET, "No vote in round {round}: {reason}");
					}
				}
			}
		}
		if let Some(latest) = signed_up_to.filter(|latest| *latest > now) {
			log::warn!(
				target: LOG_TARGET,
				"Not voting at #{now}: this key has voted up to round {latest} on blocks that were \
				reverted or orphaned, and a second vote would be a conflict. Votes resume after that \
				round, or as soon as new session keys are in force.",
			);
		}
	}

	fn rounds_to_vote_in(now: Height) -> Vec<(RoundIndex, VoteBox<T>)> {
		let is_cautious = caution::is_called_for::<T>(now);
		let can_wait = |due: Height| due.saturating_sub(now) >= LEAST_WINDOW_TO_WAIT;
		Rounds::<T>::open()
			.into_iter()
			.filter(|open| !(is_cautious && open.round == now && can_wait(open.due)))
			.filter_map(|open| Some((open.round, VoteBox::<T>::of(open.round)?)))
			.collect()
	}

	/// Whether a vote that has not landed is lost, and not only slow. It is slow if the seat's later votes
	/// have had a block to land in, and none has. A copy would then only lengthen the queue.
	fn seems_lost(
		rounds: &[(RoundIndex, VoteBox<T>)],
		round: RoundIndex,
		seat: Seat,
		now: Height,
	) -> bool {
		let later = rounds.iter().filter(|(other, _)| round < *other && *other < now);
		let mut marks = later.filter_map(|(_, vote_box)| vote_box.get(seat)).peekable();
		marks.peek().is_none() || marks.any(|mark| mark != Mark::Silent)
	}

	/// Says whether the pool took the vote.
	fn send_vote(
		vote_box: &VoteBox<T>,
		(round, seat): (RoundIndex, Seat),
		key: &T::AuthorityId,
		now: Height,
		may_repeat: bool,
	) -> Result<bool, Refusal> {
		let block_hash =
			vote_box.expected_hash(round).ok_or(Refusal::Failed("its block's hash is unknown"))?;
		journal::claim(&vote_box.genesis_hash, key, (round, block_hash), now, may_repeat)?;
		let age = now.saturating_sub(round).saturated_into();
		let payload = attest_payload(&vote_box.genesis_hash, round, &block_hash, age);
		let signature = key.sign(&payload).ok_or(Refusal::Failed("the keystore did not sign"))?;
		Ok(Self::submit(Call::attest { round, seat, block_hash, age, signature }))
	}

	fn send_rejoins(now: Height, local: &BTreeSet<T::AuthorityId>) {
		if !Chosen::<T>::policy().auto_rejoin {
			return;
		}
		for (seat, record) in (0..=Seat::MAX).zip(RecordList::load::<T>().iter()) {
			let first = Rejoins::<T>::returns_at(seat, record.and_then(|it| it.exclusion));
			let waited = first.and_then(|first| now.checked_sub(first));
			let signature = waited
				.filter(|blocks| blocks.is_multiple_of(REJOIN_EVERY))
				.and_then(|_| VotingKeys::<T>::latest(seat))
				.filter(|key| local.contains(key))
				.and_then(|key| key.sign(&Rejoins::<T>::payload(seat, now)));
			let Some(signature) = signature else { continue };
			log::info!(target: LOG_TARGET, "Seat {seat} has sat out its cooldown, and asks to rejoin");
			if !Self::submit(Call::auto_rejoin { seat, best: now, signature }) {
				log::debug!(target: LOG_TARGET, "The pool refused the proof of seat {seat}");
			}
		}
	}

	/// Whether the pool took it.
	fn submit(call: Call<T>) -> bool {
		let transaction = T::create_authorized_transaction(call.into());
		SubmitTransaction::<T, Call<T>>::submit_transaction(transaction).is_ok()
	}
}
