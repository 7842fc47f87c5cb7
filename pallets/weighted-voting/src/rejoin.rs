//! A running node ends its validator's suspension, if the policy allows it.

use crate::{
	records::{at, Exclusion},
	schedule::Schedule,
	votes::VOTE_TAG,
	Call, Config, CurrentPolicy, Error, InvalidVote, Keys, Pallet, Records, Relapses, RoundIndex,
	Seat, LOG_TARGET,
};
use alloc::{collections::BTreeSet, vec, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::{offchain::SubmitTransaction, pallet_prelude::BlockNumberFor, BlockHash};
use sp_runtime::RuntimeAppPublic;

/// The blocks in which a proof can be included.
const LIFETIME: u32 = 8;

/// A node sends a new proof once in this many blocks.
const RESEND_EVERY: u32 = 3;

/// The cooldown doubles with each relapse, up to this many times.
const MAX_DOUBLINGS: u8 = 8;

/// A validator that has come back by itself.
#[derive(Clone, Copy, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Relapse {
	/// The block in which it last did.
	returned: RoundIndex,
	/// How often its next cooldown is doubled.
	doublings: u8,
}

impl<T: Config> Pallet<T> {
	/// How often the cooldown of a suspension in block `since` is doubled. `ForgetAfter` rounds without
	/// one wipe the slate.
	fn doublings(seat: Seat, since: RoundIndex) -> u8 {
		let is_recent = |it: &Relapse| {
			Schedule::load::<T>().rounds_between(it.returned, since) < T::ForgetAfter::get()
		};
		Relapses::<T>::get(seat).filter(is_recent).map_or(0, |it| it.doublings)
	}

	/// The first block at which a node can prove that it is running, to end this `exclusion`.
	pub(crate) fn returns_at(seat: Seat, exclusion: Option<Exclusion>) -> Option<RoundIndex> {
		let Some(Exclusion::Unreliable(since)) = exclusion else { return None };
		let factor = 2u32.saturating_pow(Self::doublings(seat, since).into());
		let cooldown = T::RejoinCooldown::get().max(1).saturating_mul(factor);
		CurrentPolicy::<T>::get().auto_rejoin.then_some(since.saturating_add(cooldown))
	}

	/// Nobody can know the hash in it beforehand, so a proof shows that the node runs now.
	pub(crate) fn rejoin_payload(seat: Seat, best: RoundIndex) -> Vec<u8> {
		let hash_of = |block: RoundIndex| BlockHash::<T>::get(BlockNumberFor::<T>::from(block));
		(b"rejoin", hash_of(0), seat, best, hash_of(best.saturating_sub(1))).encode()
	}

	/// Everything cheap is checked before the signature.
	pub(crate) fn authorize_auto_rejoin(
		_source: TransactionSource,
		&seat: &Seat,
		&best: &RoundIndex,
		signature: &<T::AuthorityId as RuntimeAppPublic>::Signature,
	) -> TransactionValidityWithRefund {
		ensure!(best <= Self::now(), InvalidTransaction::Future);
		ensure!(best.saturating_add(LIFETIME) >= Self::now(), InvalidTransaction::Stale);
		let (_, key) = Keys::<T>::get(seat)
			.and_then(|mut it| it.keys.pop())
			.ok_or(InvalidTransaction::BadSigner)?;
		let exclusion = at(&Records::<T>::get(), seat).and_then(|record| record.exclusion);
		let is_due = Self::returns_at(seat, exclusion).is_some_and(|first| first <= best);
		ensure!(is_due, InvalidTransaction::from(InvalidVote::NotDueToRejoin));
		ensure!(
			key.verify(&Self::rejoin_payload(seat, best), signature),
			InvalidTransaction::BadProof
		);
		let validity = ValidTransaction {
			priority: Self::priority(best, 0),
			provides: vec![(VOTE_TAG, b"rejoin", seat).encode()],
			longevity: LIFETIME.into(),
			..Default::default()
		};
		Ok((validity, Weight::zero()))
	}

	pub(crate) fn rejoin_by_proof(seat: Seat) -> DispatchResult {
		let validator = Keys::<T>::get(seat).ok_or(Error::<T>::UnknownValidator)?.validator;
		Self::end_suspension(validator, |exclusion| {
			let &Exclusion::Unreliable(since) = exclusion else {
				return Err(Error::SuspendedByGovernance);
			};
			let doublings = Self::doublings(seat, since).saturating_add(1).min(MAX_DOUBLINGS);
			Relapses::<T>::insert(seat, Relapse { returned: Self::now(), doublings });
			Ok(())
		})
	}

	pub(crate) fn forget_relapse(seat: Seat) {
		Relapses::<T>::remove(seat);
	}

	/// For the off-chain worker, which holds the `local` keys.
	pub(crate) fn send_rejoins(now: RoundIndex, local: &BTreeSet<T::AuthorityId>) {
		if !CurrentPolicy::<T>::get().auto_rejoin {
			return;
		}
		for (seat, record) in (0..=Seat::MAX).zip(Records::<T>::get()) {
			let first = Self::returns_at(seat, record.and_then(|it| it.exclusion));
			let waited = first.and_then(|first| now.checked_sub(first));
			let keys = waited
				.filter(|it| it.is_multiple_of(RESEND_EVERY))
				.and_then(|_| Keys::<T>::get(seat));
			let key = keys.and_then(|mut it| it.keys.pop()).filter(|(_, key)| local.contains(key));
			let Some(signature) =
				key.and_then(|(_, key)| key.sign(&Self::rejoin_payload(seat, now)))
			else {
				continue;
			};
			log::info!(target: LOG_TARGET, "Seat {seat} has sat out its cooldown, and asks to rejoin");
			let call = Call::auto_rejoin { seat, best: now, signature };
			let transaction = T::create_authorized_transaction(call.into());
			if SubmitTransaction::<T, Call<T>>::submit_transaction(transaction).is_err() {
				log::debug!(target: LOG_TARGET, "The pool refused the proof of seat {seat}");
			}
		}
	}
}
