//! Admitting and recording votes.

use crate::{
	ballots::{BallotBox, Mark},
	entry::Entry,
	Ballots, Config, Dissents, Error, Event, Keys, Pallet, RoundIndex, Seat, VotingHooks,
	WeightInfo, MAX_OPEN_ROUNDS,
};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;
use sp_runtime::{RuntimeAppPublic, SaturatedConversion};

/// The `InvalidTransaction::Custom` codes of a vote. A vote can also be `Stale` (repeated, or
/// after its window), `Future`, or have a `BadProof`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidVote {
	/// The seat is not on the round's committee.
	NotMember = 0,
}

impl From<InvalidVote> for InvalidTransaction {
	fn from(reason: InvalidVote) -> Self {
		Self::Custom(reason as u8)
	}
}

/// The bytes that a vote signs.
pub fn vote_payload<Hash: Encode>(genesis: &Hash, round: RoundIndex, block_hash: &Hash) -> Vec<u8> {
	// Hashes give no size hint, and in Wasm every growth of a vector is two calls to the host.
	let mut payload = Vec::with_capacity(size_of::<(Hash, RoundIndex, Hash)>());
	(genesis, round, block_hash).encode_to(&mut payload);
	payload
}

impl<T: Config> Pallet<T> {
	/// Everything cheap is checked before the signature.
	pub(crate) fn authorize_vote(
		source: TransactionSource,
		&round: &RoundIndex,
		&seat: &Seat,
		block_hash: &T::Hash,
		signature: &<T::AuthorityId as RuntimeAppPublic>::Signature,
	) -> TransactionValidityWithRefund {
		let (genesis_hash, mark) = match Entry::of::<Ballots<T>, _>(round).get() {
			Some(ballots) => {
				(ballots.genesis_hash, Some(Self::next_mark(&ballots, round, seat, block_hash)?))
			}
			None => (Self::admit_early(source, round, seat)?, None),
		};
		let keys = Entry::of::<Keys<T>, _>(seat).get().ok_or(InvalidTransaction::BadSigner)?;
		let key = keys.key_at(round).ok_or(InvalidTransaction::BadSigner)?;
		let payload = vote_payload(&genesis_hash, round, block_hash);
		ensure!(key.verify(&payload, signature), InvalidTransaction::BadProof);

		// Two tags to a seat and round, so two places in the pool: enough to prove a double vote.
		let approves = mark.is_none_or(|(_, approves)| approves);
		let validity = ValidTransaction {
			priority: T::VotePriority::get(),
			requires: Vec::new(),
			provides: vec![(b"WeightedVoting", round, seat, approves).encode()],
			longevity: MAX_OPEN_ROUNDS.into(),
			propagate: true,
		};
		let unspent = match mark {
			Some((Mark::Approved, _)) => T::WeightInfo::authorize_conflicting_vote()
				.saturating_sub(T::WeightInfo::authorize_vote()),
			_ => Weight::zero(),
		};
		Ok((validity, unspent))
	}

	/// A vote often overtakes its block on the network, and a pool that refuses it is not offered
	/// it again. So the pool, never a block, takes votes for the very next block from the members
	/// of the latest committee. Returns the genesis hash.
	fn admit_early(
		source: TransactionSource,
		round: RoundIndex,
		seat: Seat,
	) -> Result<T::Hash, InvalidTransaction> {
		let now = Self::now();
		ensure!(round >= now, InvalidTransaction::Stale);
		ensure!(round == now && source != TransactionSource::InBlock, InvalidTransaction::Future);
		let latest =
			Ballots::<T>::get(round.saturating_sub(1)).ok_or(InvalidTransaction::Future)?;
		latest.get(seat).ok_or(InvalidVote::NotMember)?;
		Ok(latest.genesis_hash)
	}

	/// The seat's mark after this vote, and whether the vote is for this chain's block.
	fn next_mark(
		ballots: &BallotBox<T>,
		round: RoundIndex,
		seat: Seat,
		block_hash: &T::Hash,
	) -> Result<(Mark, bool), InvalidTransaction> {
		let mark = ballots.get(seat).ok_or(InvalidVote::NotMember)?;
		let approves =
			ballots.expected_hash(round).ok_or(InvalidTransaction::Future)? == *block_hash;
		let is_repeat = match mark {
			Mark::Silent => {
				return Ok((if approves { Mark::Approved } else { Mark::Dissented }, approves))
			}
			Mark::Approved => approves,
			Mark::Dissented => Dissents::<T>::get(seat).contains(&(round, *block_hash)),
			Mark::Equivocated => true,
		};
		ensure!(!is_repeat, InvalidTransaction::Stale);
		Ok((Mark::Equivocated, approves))
	}

	pub(crate) fn record_vote(
		round: RoundIndex,
		seat: Seat,
		block_hash: T::Hash,
	) -> DispatchResultWithPostInfo {
		let entry = Entry::of::<Ballots<T>, _>(round);
		let mut ballots = entry.get().ok_or(Error::<T>::VoteNotAccepted)?;
		let (mark, _) = Self::next_mark(&ballots, round, seat, &block_hash)
			.map_err(|_| Error::<T>::VoteNotAccepted)?;
		ballots.set(seat, mark);
		entry.put(&ballots);
		match mark {
			Mark::Silent | Mark::Approved => return Ok(Some(T::WeightInfo::vote()).into()),
			Mark::Dissented => Dissents::<T>::mutate(seat, |dissents| {
				// All open rounds are this close to each other, so there is room.
				dissents.retain(|(other, _)| other.saturating_add(MAX_OPEN_ROUNDS) > Self::now());
				let _ = dissents.try_push((round, block_hash));
			}),
			Mark::Equivocated => {
				let validator = Keys::<T>::get(seat).ok_or(Error::<T>::VoteNotAccepted)?.validator;
				T::Hooks::on_equivocation(&validator, round);
				Self::deposit_event(Event::Equivocated { validator, round });
			}
		}
		Ok(().into())
	}

	pub(crate) fn worst_vote_weight() -> Weight {
		let second = T::WeightInfo::equivocating_vote().saturating_add(T::Hooks::weight());
		second.max(T::WeightInfo::dissenting_vote()).max(T::WeightInfo::vote())
	}

	pub(crate) fn now() -> RoundIndex {
		frame_system::Pallet::<T>::block_number().saturated_into()
	}
}
