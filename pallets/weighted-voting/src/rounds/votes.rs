//! Admitting and recording votes.

use super::vote_box::{Mark, VoteBox};
use crate::{
	chosen::Chosen,
	clock::{self, Schedule},
	pool::{priority, vote_tag, InvalidVote},
	validators::{DissentLog, RecordList, VotingKeys},
	Config, Error, Event, Pallet, RoundIndex, Seat, VotingHooks, WeightInfo, MAX_OPEN_ROUNDS,
};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::RuntimeAppPublic;

/// The bytes that [`Pallet::attest`] signs.
pub fn attest_payload<Hash: Encode>(
	genesis: &Hash,
	round: RoundIndex,
	block_hash: &Hash,
	age: u8,
) -> Vec<u8> {
	// Hashes give no size hint, and in Wasm every growth of a vector is two calls to the host.
	let mut bytes = Vec::with_capacity(size_of::<([u8; 6], Hash, RoundIndex, Hash, u8)>());
	(b"attest", genesis, round, block_hash, age).encode_to(&mut bytes);
	bytes
}

/// What a seat has signed.
pub(crate) struct SignedVote<Hash> {
	pub round: RoundIndex,
	pub seat: Seat,
	pub block_hash: Hash,
	pub age: u8,
}

/// Where `attest` leads.
pub(crate) struct Votes<T>(PhantomData<T>);

impl<T: Config> Votes<T> {
	/// Everything cheap is checked before the signature.
	pub fn authorize(
		source: TransactionSource,
		signed: SignedVote<T::Hash>,
		signature: &<T::AuthorityId as RuntimeAppPublic>::Signature,
	) -> TransactionValidityWithRefund {
		let SignedVote { round, seat, block_hash, age } = signed;
		let (genesis_hash, mark) = match VoteBox::<T>::of(round) {
			Some(vote_box) => (vote_box.genesis_hash, Some(Self::next_mark(&vote_box, &signed)?)),
			None => (Self::admit_early(source, round, seat)?, None),
		};
		// A key can thus replace its vote in the pool once a block at most.
		let is_due = age == 0 || round.saturating_add(age.into()) <= clock::now::<T>();
		ensure!(is_due, InvalidTransaction::Future);
		let keys = VotingKeys::<T>::of(seat).ok_or(InvalidTransaction::BadSigner)?;
		let key = keys.key_at(round).ok_or(InvalidTransaction::BadSigner)?;
		ensure!(
			key.verify(&attest_payload(&genesis_hash, round, &block_hash, age), signature),
			InvalidTransaction::BadProof
		);

		let approves = mark.is_none_or(|(_, approves)| approves);
		let validity = ValidTransaction {
			priority: priority::<T>(round, age),
			requires: Vec::new(),
			provides: vec![vote_tag(round, seat, approves)],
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
		let now = clock::now::<T>();
		ensure!(round >= now, InvalidTransaction::Stale);
		ensure!(round == now && source != TransactionSource::InBlock, InvalidTransaction::Future);
		let will_open = Schedule::load::<T>().has_round(now) && !Chosen::<T>::is_paused();
		ensure!(will_open, InvalidTransaction::Future);
		// The last block's committee is the cheaper to ask, and is most often everyone.
		let sat = VoteBox::<T>::of(round.saturating_sub(1)).and_then(|it| it.get(seat)).is_some();
		let is_eligible = || RecordList::load::<T>().at(seat).is_some_and(|it| it.is_eligible());
		ensure!(sat || is_eligible(), InvalidVote::NotMember);
		Ok(frame_system::BlockHash::<T>::get(BlockNumberFor::<T>::zero()))
	}

	/// The seat's mark after this vote, and whether the vote is for this chain's block.
	fn next_mark(
		vote_box: &VoteBox<T>,
		&SignedVote { round, seat, block_hash, .. }: &SignedVote<T::Hash>,
	) -> Result<(Mark, bool), InvalidTransaction> {
		let mark = vote_box.get(seat).ok_or(InvalidVote::NotMember)?;
		let approves =
			vote_box.expected_hash(round).ok_or(InvalidTransaction::Future)? == block_hash;
		let is_same_hash = || match mark {
			Mark::Approved => approves,
			_ => DissentLog::<T>::has(seat, round, block_hash),
		};
		let next = match mark {
			Mark::Silent if approves => Mark::Approved,
			Mark::Silent => Mark::Strayed,
			Mark::Equivocated => return Err(InvalidTransaction::Stale),
			_ if !is_same_hash() => Mark::Equivocated,
			_ => return Err(InvalidTransaction::Stale),
		};
		Ok((next, approves))
	}

	pub fn record(signed: SignedVote<T::Hash>) -> DispatchResultWithPostInfo {
		let SignedVote { round, seat, block_hash, .. } = signed;
		let next = |vote_box: &_| Some(Self::next_mark(vote_box, &signed).ok()?.0);
		let mark = VoteBox::mark(round, seat, next).ok_or(Error::<T>::VoteNotAccepted)?;
		match mark {
			Mark::Silent | Mark::Approved => return Ok(Some(T::WeightInfo::vote()).into()),
			Mark::Strayed => DissentLog::<T>::note(seat, round, block_hash),
			Mark::Equivocated => {
				let validator =
					VotingKeys::<T>::of(seat).ok_or(Error::<T>::VoteNotAccepted)?.validator;
				T::Hooks::on_equivocation(&validator, round);
				Pallet::<T>::deposit_event(Event::Equivocated { validator, round });
			}
		}
		Ok(().into())
	}

	pub fn worst_weight() -> Weight {
		let second = T::WeightInfo::equivocating_vote().saturating_add(T::Hooks::weight());
		second.max(T::WeightInfo::dissenting_vote()).max(T::WeightInfo::vote())
	}
}
