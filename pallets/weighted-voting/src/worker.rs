//! The off-chain worker that votes.

use crate::{
	ballots::{BallotBox, Mark},
	vote_payload, Ballots, Call, Config, Keys, OpenRounds, Pallet, Records, RoundIndex, Seat,
	LOG_TARGET,
};
use alloc::{collections::BTreeMap, vec::Vec};
use codec::{Decode, Encode};
use frame_system::offchain::SubmitTransaction;
use sp_runtime::{
	offchain::storage::{MutateStorageError, StorageValueRef},
	RuntimeAppPublic,
};

/// Rounds in a key's journal. A reorg to before them leaves the key silent until it is past them.
const JOURNAL_LENGTH: usize = 64;

/// A vote that is not on chain is sent again after this many blocks.
const RESEND_AFTER: u32 = 2;

/// Workers of neighbouring blocks run side by side, and may race for the journal.
const JOURNAL_ATTEMPTS: usize = 4;

/// What one key has signed. It lives in the node's persistent off-chain storage, which neither a
/// reorg nor a restart rolls back, and is written before anything is signed.
#[derive(Default, Encode, Decode)]
struct Journal<Hash> {
	/// Rounds up to this one have left the journal, and may have been signed.
	forgotten: RoundIndex,
	/// The hash signed in each round, and the block at which it was last sent.
	signed: BTreeMap<RoundIndex, (Hash, RoundIndex)>,
}

impl<Hash: PartialEq> Journal<Hash> {
	/// Notes the vote, if it is safe and useful to send.
	fn claim(mut self, round: RoundIndex, hash: Hash, now: RoundIndex) -> Option<Self> {
		let is_wanted = match self.signed.get(&round) {
			Some((signed, sent)) => *signed == hash && now >= sent.saturating_add(RESEND_AFTER),
			None => round > self.forgotten,
		};
		if !is_wanted {
			return None;
		}
		self.signed.insert(round, (hash, now));
		if self.signed.len() > JOURNAL_LENGTH {
			self.forgotten = self.signed.pop_first()?.0;
		}
		Some(self)
	}
}

impl<T: Config> Pallet<T> {
	/// Votes in every open round that lacks a vote of ours, since the node runs no worker for a
	/// block that it imports in a batch or on a losing fork.
	pub(crate) fn send_votes(now: RoundIndex) {
		let local = T::AuthorityId::all();
		let rounds: Vec<_> = OpenRounds::<T>::get()
			.into_iter()
			.filter_map(|open| Some((open.round, Ballots::<T>::get(open.round)?)))
			.collect();
		for seat in (0..=Seat::MAX).take(Records::<T>::decode_len().unwrap_or(0)) {
			let Some(keys) = Keys::<T>::get(seat) else { continue };
			for (round, ballots) in &rounds {
				let Some(key) = keys.key_at(*round).filter(|key| local.contains(key)) else {
					continue;
				};
				if ballots.get(seat) == Some(Mark::Silent) {
					if let Err(reason) = Self::send_vote(ballots, *round, seat, key, now) {
						log::warn!(target: LOG_TARGET, "No vote in round {round}: {reason}");
					}
				}
			}
		}
	}

	fn send_vote(
		ballots: &BallotBox<T>,
		round: RoundIndex,
		seat: Seat,
		key: &T::AuthorityId,
		now: RoundIndex,
	) -> Result<(), &'static str> {
		let block_hash = ballots.expected_hash(round).ok_or("its block's hash is unknown")?;
		let name = (b"weighted-voting/journal", ballots.genesis_hash, key).encode();
		if !Self::claim(&name, round, block_hash, now)? {
			return Ok(());
		}
		let payload = vote_payload(&ballots.genesis_hash, round, &block_hash);
		let signature = key.sign(&payload).ok_or("the keystore did not sign")?;
		let call = Call::vote { round, seat, block_hash, signature };
		let transaction = T::create_authorized_transaction(call.into());
		if SubmitTransaction::<T, Call<T>>::submit_transaction(transaction).is_err() {
			log::debug!(target: LOG_TARGET, "The pool refused, or has, the vote of round {round}");
		}
		Ok(())
	}

	fn claim(
		journal: &[u8],
		round: RoundIndex,
		hash: T::Hash,
		now: RoundIndex,
	) -> Result<bool, &'static str> {
		for _ in 0..JOURNAL_ATTEMPTS {
			let result = StorageValueRef::persistent(journal).mutate(|stored| match stored {
				Ok(journal) => {
					Journal::claim(journal.unwrap_or_default(), round, hash, now).ok_or(Ok(false))
				}
				Err(_) => {
					Err(Err("the journal of signed votes is corrupt; rotate the session keys"))
				}
			});
			match result {
				Ok(_) => return Ok(true),
				Err(MutateStorageError::ValueFunctionFailed(outcome)) => return outcome,
				Err(MutateStorageError::ConcurrentModification(_)) => continue,
			}
		}
		Err("the journal of signed votes is busy")
	}
}
