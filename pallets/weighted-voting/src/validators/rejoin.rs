//! A running node ends its validator's suspension, if the policy allows it.

use super::{
	keys::VotingKeys,
	records::{Exclusion, RecordList},
};
use crate::{
	chosen::Chosen,
	clock::{self, Height, Schedule},
	pool::{priority, InvalidVote, VOTE_TAG},
	Config, Relapses, Seat,
};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::{pallet_prelude::BlockNumberFor, BlockHash};
use sp_runtime::RuntimeAppPublic;

/// The blocks in which a proof can be included.
const LIFETIME: u32 = 8;

/// The cooldown doubles with each relapse, up to this many times.
const MAX_DOUBLINGS: u8 = 8;

/// A validator that has come back by itself.
#[derive(Clone, Copy, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Relapse {
	/// The block in which it last did.
	returned: Height,
	/// How often its next cooldown is doubled.
	doublings: u8,
}

/// The owner of `Relapses`, and the judge of proofs that a node is running.
pub(crate) struct Rejoins<T>(PhantomData<T>);

impl<T: Config> Rejoins<T> {
	/// How often the cooldown of a suspension in block `since` is doubled. `ForgetAfter` rounds without
	/// one wipe the slate.
	fn doublings(seat: Seat, since: Height) -> u8 {
		let is_recent = |it: &Relapse| {
			Schedule::load::<T>().rounds_between(it.returned, since) < T::ForgetAfter::get()
		};
		Relapses::<T>::get(seat).filter(is_recent).map_or(0, |it| it.doublings)
	}

	/// The first block at which a node can prove that it is running, to end this `exclusion`.
	pub fn returns_at(seat: Seat, exclusion: Option<Exclusion>) -> Option<Height> {
		let Some(Exclusion::Unreliable(since)) = exclusion else { return None };
		let factor = 2u32.saturating_pow(Self::doublings(seat, since).into());
		let cooldown = T::RejoinCooldown::get().max(1).saturating_mul(factor);
		Chosen::<T>::policy().auto_rejoin.then_some(since.saturating_add(cooldown))
	}

	/// Nobody can know the hash in it beforehand, so a proof shows that the node runs now.
	pub fn payload(seat: Seat, best: Height) -> Vec<u8> {
		let hash_of = |block: Height| BlockHash::<T>::get(BlockNumberFor::<T>::from(block));
		(b"rejoin", hash_of(0), seat, best, hash_of(best.saturating_sub(1))).encode()
	}

	/// Everything cheap is checked before the signature.
	pub fn authorize(
		_source: TransactionSource,
		&seat: &Seat,
		&best: &Height,
		signature: &<T::AuthorityId as RuntimeAppPublic>::Signature,
	) -> TransactionValidityWithRefund {
		ensure!(best <= clock::now::<T>(), InvalidTransaction::Future);
		ensure!(best.saturating_add(LIFETIME) >= clock::now::<T>(), InvalidTransaction::Stale);
		let key = VotingKeys::<T>::latest(seat).ok_or(InvalidTransaction::BadSigner)?;
		let exclusion = RecordList::load::<T>().at(seat).and_then(|record| record.exclusion);
		let is_due = Self::returns_at(seat, exclusion).is_some_and(|first| first <= best);
		ensure!(is_due, InvalidTransaction::from(InvalidVote::NotDueToRejoin));
		ensure!(key.verify(&Self::payload(seat, best), signature), InvalidTransaction::BadProof);
		let validity = ValidTransaction {
			priority: priority::<T>(best, 0),
			provides: vec![(VOTE_TAG, b"rejoin", seat).encode()],
			longevity: LIFETIME.into(),
			..Default::default()
		};
		Ok((validity, Weight::zero()))
	}

	/// Doubles the next cooldown of `seat`, which has ended the suspension of block `since`.
	pub(super) fn note_return(seat: Seat, since: Height) {
		let doublings = Self::doublings(seat, since).saturating_add(1).min(MAX_DOUBLINGS);
		Relapses::<T>::insert(seat, Relapse { returned: clock::now::<T>(), doublings });
	}

	pub(super) fn forget(seat: Seat) {
		Relapses::<T>::remove(seat);
	}
}
