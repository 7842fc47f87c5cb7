//! Admitting and recording answers. A judge sends those to all open claims in one transaction.

use crate::{
	docket::now, hearing::Hearing, Config, Hearings, Seals, Signature, Voting, ANSWER_TAG, MAX_OPEN,
};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::pallet_prelude::BlockNumberFor;
use pallet_weighted_voting::Seat;
use sp_runtime::{traits::Hash, RuntimeAppPublic};

/// The blocks for which a pool keeps an answer. The worker sends another with each block.
const LONGEVITY: TransactionLongevity = 4;

/// What a judge says of one claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub enum Step<Hash> {
	/// The hash of (the claim's subject, the judge's account, its answer, a secret salt). With the account in
	/// it, a copied seal cannot be opened.
	#[codec(index = 0)]
	Seal(Hash),
	/// The answer and the salt.
	#[codec(index = 1)]
	Reveal(bool, [u8; 32]),
}

/// Each with its *subject*: the hash of its claim's id and of the claim.
pub(crate) type Steps<Hash> = BoundedVec<(Hash, Step<Hash>), ConstU32<MAX_OPEN>>;

#[derive(Clone, Copy, PartialEq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) enum Given<Hash> {
	Sealed(Hash),
	Revealed(bool),
}

/// What one seat has given, by subject.
pub(crate) type Sealed<Hash> = BoundedVec<(Hash, Given<Hash>), ConstU32<MAX_OPEN>>;

pub(crate) fn seal<T: Config>(
	subject: T::Hash,
	who: &T::AccountId,
	approves: bool,
	salt: [u8; 32],
) -> T::Hash {
	T::Hashing::hash_of(&(subject, who, approves, salt))
}

pub(crate) fn payload<T: Config>(seat: Seat, best: u32, steps: &Steps<T::Hash>) -> Vec<u8> {
	let genesis = frame_system::BlockHash::<T>::get(BlockNumberFor::<T>::zero());
	(b"answer", genesis, seat, best, steps).encode()
}

/// What the seat has given after those of `steps` that are in turn, if any is. It counts them in `hearings`.
fn apply<T: Config>(
	hearings: &mut [Hearing<T>],
	(seat, who): (Seat, &T::AccountId),
	steps: &Steps<T::Hash>,
) -> Option<Sealed<T::Hash>> {
	let (now, before) = (now::<T>(), Seals::<T>::get(seat));
	let (mut after, mut is_news) = (Vec::new(), false);
	for hearing in hearings.iter_mut().filter(|it| it.panel.binary_search(&seat).is_ok()) {
		let subject = hearing.subject;
		let old = before.iter().find(|it| it.0 == subject).map(|it| it.1);
		let new = match (old, steps.iter().find(|it| it.0 == subject).map(|it| it.1)) {
			(None, Some(Step::Seal(hash))) if hearing.is_sealing(now) => {
				hearing.sealed = hearing.sealed.saturating_add(1);
				Some(Given::Sealed(hash))
			}
			(Some(Given::Sealed(hash)), Some(Step::Reveal(approves, salt)))
				if !hearing.is_sealing(now) && hash == seal::<T>(subject, who, approves, salt) =>
			{
				hearing.revealed = hearing.revealed.saturating_add(1);
				Some(Given::Revealed(approves))
			}
			_ => old,
		};
		is_news |= new != old;
		after.extend(new.map(|it| (subject, it)));
	}
	is_news.then(|| BoundedVec::truncate_from(after))
}

pub(crate) fn authorize<T: Config>(
	source: TransactionSource,
	&seat: &Seat,
	&best: &u32,
	steps: &Steps<T::Hash>,
	signature: &Signature<T>,
) -> TransactionValidityWithRefund {
	// An answer often overtakes the block that it follows, so a pool that lacks that block takes it on trust.
	let is_early = best == now::<T>() && source != TransactionSource::InBlock;
	ensure!(best < now::<T>() || is_early, InvalidTransaction::Future);
	let (who, key) = Voting::<T>::holder(seat).ok_or(InvalidTransaction::BadSigner)?;
	let is_news = || apply::<T>(Hearings::<T>::get().as_mut(), (seat, &who), steps).is_some();
	ensure!(is_early || is_news(), InvalidTransaction::Stale);
	ensure!(key.verify(&payload::<T>(seat, best, steps), signature), InvalidTransaction::BadProof);

	// A seat has one place in the pool, which its latest answer takes. Votes on blocks come first.
	let validity = ValidTransaction {
		priority: (T::VotePriority::get() / 2).saturating_add(best.into()),
		requires: Vec::new(),
		provides: vec![(ANSWER_TAG, seat).encode()],
		longevity: LONGEVITY,
		propagate: true,
	};
	Ok((validity, Weight::zero()))
}

pub(crate) fn record<T: Config>(seat: Seat, steps: &Steps<T::Hash>) {
	let mut hearings = Hearings::<T>::get();
	let given = Voting::<T>::holder(seat)
		.and_then(|(who, _)| apply::<T>(hearings.as_mut(), (seat, &who), steps));
	if let Some(given) = given {
		Seals::<T>::insert(seat, given);
		Hearings::<T>::put(hearings);
	}
}
