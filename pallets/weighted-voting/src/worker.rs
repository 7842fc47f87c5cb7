//! The off-chain worker that votes.

use crate::{
	attest_payload,
	ballots::{BallotBox, Mark},
	journal::{self, Refusal},
	Ballots, Call, Config, Keys, OpenRounds, Pallet, Records, RoundIndex, Seat, LOG_TARGET,
};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_system::offchain::SubmitTransaction;
use sp_runtime::{offchain::storage::StorageValueRef, RuntimeAppPublic, SaturatedConversion};

/// Names the last block at which the node found that it had voted for an orphan.
const LAST_ORPHAN: &[u8] = b"weighted-voting/orphan";

/// For this many blocks after an orphan, a node votes only for blocks that have a child. Where blocks
/// often race, as under BABE, that saves nearly every vote. Elsewhere it would waste a block.
const CAUTION: u32 = 10_000;

/// In a shorter window, waiting would leave a vote a single block to land in.
const LEAST_WINDOW_TO_WAIT: u32 = 3;

impl<T: Config> Pallet<T> {
	pub(crate) fn run_worker(now: RoundIndex) {
		let local = T::AuthorityId::all().into_iter().collect();
		Self::send_votes(now, &local);
		Self::send_rejoins(now, &local);
	}

	/// Votes in every open round that lacks a vote of ours, since the node runs no worker for a
	/// block that it imports in a batch or on a losing fork.
	fn send_votes(now: RoundIndex, local: &BTreeSet<T::AuthorityId>) {
		let rounds = Self::rounds_to_vote_in(now);
		if rounds.is_empty() {
			return;
		}
		let mut signed_up_to = None;
		for seat in (0..=Seat::MAX).take(Records::<T>::decode_len().unwrap_or(0)) {
			let Some(keys) = Keys::<T>::get(seat) else { continue };
			for (round, ballots) in &rounds {
				let is_due =
					|key: &_| local.contains(key) && ballots.get(seat) == Some(Mark::Silent);
				let Some(key) = keys.key_at(*round).filter(|key| is_due(*key)) else { continue };
				match Self::send_vote(ballots, *round, seat, key, now) {
					Ok(()) | Err(Refusal::TooSoon) => {}
					Err(Refusal::SignedAnother { latest }) => {
						signed_up_to = signed_up_to.max(Some(latest));
					}
					Err(Refusal::Failed(reason)) => {
						log::warn!(target: LOG_TARGET, "No vote in round {round}: {reason}");
					}
				}
			}
		}
		let Some(latest) = signed_up_to else { return };
		StorageValueRef::persistent(LAST_ORPHAN).set(&now);
		if latest > now {
			log::warn!(
				target: LOG_TARGET,
				"Not voting at #{now}: this key has voted up to round {latest} on blocks that were \
				reverted or orphaned, and a second vote would be a conflict. Votes resume after that \
				round, or as soon as new session keys are in force.",
			);
		}
	}

	fn rounds_to_vote_in(now: RoundIndex) -> Vec<(RoundIndex, BallotBox<T>)> {
		let last_orphan =
			StorageValueRef::persistent(LAST_ORPHAN).get::<RoundIndex>().unwrap_or_default();
		let is_cautious = last_orphan.is_some_and(|at| now < at.saturating_add(CAUTION));
		let can_wait = |due: RoundIndex| due.saturating_sub(now) >= LEAST_WINDOW_TO_WAIT;
		OpenRounds::<T>::get()
			.into_iter()
			.filter(|open| !(is_cautious && open.round == now && can_wait(open.due)))
			.filter_map(|open| Some((open.round, Ballots::<T>::get(open.round)?)))
			.collect()
	}

	fn send_vote(
		ballots: &BallotBox<T>,
		round: RoundIndex,
		seat: Seat,
		key: &T::AuthorityId,
		now: RoundIndex,
	) -> Result<(), Refusal> {
		let block_hash =
			ballots.expected_hash(round).ok_or(Refusal::Failed("its block's hash is unknown"))?;
		journal::claim(&ballots.genesis_hash, key, (round, block_hash), now)?;
		let age = now.saturating_sub(round).saturated_into();
		let payload = attest_payload(&ballots.genesis_hash, round, &block_hash, age);
		let signature = key.sign(&payload).ok_or(Refusal::Failed("the keystore did not sign"))?;
		let call = Call::attest { round, seat, block_hash, age, signature };
		let transaction = T::create_authorized_transaction(call.into());
		if SubmitTransaction::<T, Call<T>>::submit_transaction(transaction).is_err() {
			log::debug!(target: LOG_TARGET, "The pool refused the vote of round {round}");
		}
		Ok(())
	}
}
