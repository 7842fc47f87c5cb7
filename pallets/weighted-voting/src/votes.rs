//! Admitting and recording votes.

use crate::{
	ballots::{BallotBox, Mark},
	entry::Entry,
	records::at,
	schedule::Schedule,
	Ballots, Config, Dissents, Error, Event, Keys, Pallet, Paused, Records, RoundIndex, Seat,
	VotingHooks, WeightInfo, MAX_OPEN_ROUNDS,
};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{RuntimeAppPublic, SaturatedConversion};

/// How the tag of every vote in the transaction pool starts.
pub const VOTE_TAG: &[u8; 14] = b"WeightedVoting";

/// The most that `VotePriority` counts for. It leaves room for the round and for what outranks votes.
const MAX_BASE_PRIORITY: TransactionPriority = TransactionPriority::MAX - (1 << 41);

/// The `InvalidTransaction::Custom` codes of a vote. A vote can also be `Stale` (repeated, or
/// after its window), `Future`, or have a `BadProof`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidVote {
	/// The seat is not on the round's committee.
	NotMember = 0,
	/// For [`Pallet::auto_rejoin`]: the policy is off, or the seat has no such suspension to end yet.
	NotDueToRejoin = 1,
}

impl From<InvalidVote> for InvalidTransaction {
	fn from(reason: InvalidVote) -> Self {
		Self::Custom(reason as u8)
	}
}

/// The bytes that [`Pallet::vote`] signs.
pub fn vote_payload<Hash: Encode>(genesis: &Hash, round: RoundIndex, block_hash: &Hash) -> Vec<u8> {
	encode_at_once::<(Hash, RoundIndex, Hash)>((genesis, round, block_hash))
}

/// The bytes that [`Pallet::attest`] signs. They are never a [`vote_payload`], so nobody can pass an
/// orphaned attestation off as a vote for a foreign block.
pub fn attest_payload<Hash: Encode>(
	genesis: &Hash,
	round: RoundIndex,
	block_hash: &Hash,
	age: u8,
) -> Vec<u8> {
	let payload = (b"attest", genesis, round, block_hash, age);
	encode_at_once::<([u8; 6], Hash, RoundIndex, Hash, u8)>(payload)
}

/// Hashes give no size hint, and in Wasm every growth of a vector is two calls to the host.
fn encode_at_once<Size>(value: impl Encode) -> Vec<u8> {
	let mut bytes = Vec::with_capacity(size_of::<Size>());
	value.encode_to(&mut bytes);
	bytes
}

/// What a seat has signed, by either call.
pub(crate) struct Ballot<Hash> {
	pub round: RoundIndex,
	pub seat: Seat,
	pub block_hash: Hash,
	/// An attestation's age, or `None` for a `vote`.
	pub age: Option<u8>,
}

impl<Hash: Encode> Ballot<Hash> {
	pub fn payload(&self, genesis: &Hash) -> Vec<u8> {
		match self.age {
			Some(age) => attest_payload(genesis, self.round, &self.block_hash, age),
			None => vote_payload(genesis, self.round, &self.block_hash),
		}
	}
}

impl<T: Config> Pallet<T> {
	/// A pool gives up a transaction only for one of a higher priority. So a later round ranks higher,
	/// and pushes out the old votes with which a stall fills the pool. So does a vote that is sent
	/// again, which takes the place of its first copy and is passed on to peers anew.
	pub(crate) fn priority(round: RoundIndex, age: u8) -> TransactionPriority {
		let rank = TransactionPriority::from(round) << u8::BITS | TransactionPriority::from(age);
		T::VotePriority::get().min(MAX_BASE_PRIORITY).saturating_add(rank)
	}

	/// Everything cheap is checked before the signature.
	pub(crate) fn authorize_ballot(
		source: TransactionSource,
		ballot: Ballot<T::Hash>,
		signature: &<T::AuthorityId as RuntimeAppPublic>::Signature,
	) -> TransactionValidityWithRefund {
		let (round, seat, age) = (ballot.round, ballot.seat, ballot.age.unwrap_or(0));
		let (genesis_hash, mark) = match Entry::of::<Ballots<T>, _>(round).get() {
			Some(ballots) => (ballots.genesis_hash, Some(Self::next_mark(&ballots, &ballot)?)),
			None => (Self::admit_early(source, round, seat)?, None),
		};
		// A key can thus replace its vote in the pool once a block at most.
		let is_due = age == 0 || round.saturating_add(age.into()) <= Self::now();
		ensure!(is_due, InvalidTransaction::Future);
		let keys = Entry::of::<Keys<T>, _>(seat).get().ok_or(InvalidTransaction::BadSigner)?;
		let key = keys.key_at(round).ok_or(InvalidTransaction::BadSigner)?;
		ensure!(
			key.verify(&ballot.payload(&genesis_hash), signature),
			InvalidTransaction::BadProof
		);

		// Two tags to a seat and round, so two places in the pool: enough to prove a double vote.
		let approves = mark.is_none_or(|(_, approves)| approves);
		let validity = ValidTransaction {
			priority: Self::priority(round, age),
			requires: Vec::new(),
			provides: vec![(VOTE_TAG, round, seat, approves).encode()],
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
	/// it again. So the pool, never a block, takes votes for the very next block from whoever could
	/// sit in it. Returns the genesis hash.
	fn admit_early(
		source: TransactionSource,
		round: RoundIndex,
		seat: Seat,
	) -> Result<T::Hash, InvalidTransaction> {
		let now = Self::now();
		ensure!(round >= now, InvalidTransaction::Stale);
		ensure!(round == now && source != TransactionSource::InBlock, InvalidTransaction::Future);
		let will_open = Schedule::load::<T>().has_round(now) && !Paused::<T>::get();
		ensure!(will_open, InvalidTransaction::Future);
		// The last block's committee is the cheaper to ask, and is most often everyone.
		let sat = Ballots::<T>::get(round.saturating_sub(1)).and_then(|it| it.get(seat)).is_some();
		let is_eligible = || at(&Records::<T>::get(), seat).is_some_and(|it| it.is_eligible());
		ensure!(sat || is_eligible(), InvalidVote::NotMember);
		Ok(frame_system::BlockHash::<T>::get(BlockNumberFor::<T>::zero()))
	}

	/// The seat's mark after this vote, and whether the vote is for this chain's block.
	fn next_mark(
		ballots: &BallotBox<T>,
		&Ballot { round, seat, block_hash, age }: &Ballot<T::Hash>,
	) -> Result<(Mark, bool), InvalidTransaction> {
		let mark = ballots.get(seat).ok_or(InvalidVote::NotMember)?;
		let approves =
			ballots.expected_hash(round).ok_or(InvalidTransaction::Future)? == block_hash;
		let is_same_hash = || match mark {
			Mark::Approved => approves,
			_ => Dissents::<T>::get(seat).contains(&(round, block_hash)),
		};
		let next = match mark {
			Mark::Silent if approves => Mark::Approved,
			Mark::Silent if age.is_some() => Mark::Strayed,
			Mark::Silent => Mark::Dissented,
			Mark::Equivocated => return Err(InvalidTransaction::Stale),
			_ if !is_same_hash() => Mark::Equivocated,
			Mark::Strayed if age.is_none() => Mark::Dissented,
			_ => return Err(InvalidTransaction::Stale),
		};
		Ok((next, approves))
	}

	pub(crate) fn record_ballot(ballot: Ballot<T::Hash>) -> DispatchResultWithPostInfo {
		let Ballot { round, seat, block_hash, .. } = ballot;
		let next = |ballots: &_| Some(Self::next_mark(ballots, &ballot).ok()?.0);
		let mark = BallotBox::mark(round, seat, next).ok_or(Error::<T>::VoteNotAccepted)?;
		match mark {
			Mark::Silent | Mark::Approved => return Ok(Some(T::WeightInfo::vote()).into()),
			Mark::Dissented | Mark::Strayed => Dissents::<T>::mutate(seat, |dissents| {
				// All open rounds are this close to each other, so there is room.
				let oldest = Self::now().saturating_sub(MAX_OPEN_ROUNDS);
				dissents.retain(|(other, _)| *other > oldest && *other != round);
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

	pub(crate) fn forget_dissents(seat: Seat) {
		Dissents::<T>::remove(seat);
	}

	pub(crate) fn worst_vote_weight() -> Weight {
		let second = T::WeightInfo::equivocating_vote().saturating_add(T::Hooks::weight());
		second.max(T::WeightInfo::dissenting_vote()).max(T::WeightInfo::vote())
	}

	pub(crate) fn now() -> RoundIndex {
		frame_system::Pallet::<T>::block_number().saturated_into()
	}
}
