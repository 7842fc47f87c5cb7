//! Many approvals in one transaction. Most of what a lone vote costs beyond its signature is the SDK's work
//! for any extrinsic, and a third of its bytes is a hash that the chain knows.

use super::{attest_payload, Mark, Rounds, VoteBox};
use crate::{
	clock,
	pool::{vote_tag, InvalidVote},
	validators::VotingKeys,
	Call, Config, Error, Pallet, RoundIndex, Seat,
};
use alloc::{collections::BTreeMap, vec::Vec};
use frame_support::{pallet_prelude::*, traits::IsSubType};
use sp_runtime::{traits::ExtrinsicCall, RuntimeAppPublic};

type SignatureOf<T> = <<T as Config>::AuthorityId as RuntimeAppPublic>::Signature;

/// One [`attest`](Pallet::attest) for this chain's block, as [`attest_batch`](Pallet::attest_batch) holds it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct Approval<Signature> {
	/// How many blocks its round is before the batch's latest.
	pub back: u8,
	/// The seat that votes.
	pub seat: Seat,
	/// As in `attest`.
	pub age: u8,
	/// As in `attest`.
	pub signature: Signature,
}

/// What a block's author can do with the votes in its pool. The numbers are places in the list that
/// [`Pallet::batch_votes`] was given. A transaction that is named nowhere goes into the block by itself.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct VoteBatches<Extrinsic> {
	/// Each batch, with the votes that it stands for. There is one, unless over `MaxValidators` approvals wait.
	pub batches: Vec<(Extrinsic, Vec<u32>)>,
	/// The votes that this block would refuse: repeated, late or early.
	pub useless: Vec<u32>,
}

/// Where `attest_batch` leads.
pub(crate) struct Batch<T>(PhantomData<T>);

impl<T: Config> Batch<T> {
	fn by_round(
		latest: RoundIndex,
		approvals: &[Approval<SignatureOf<T>>],
	) -> impl Iterator<Item = (RoundIndex, &[Approval<SignatureOf<T>>])> {
		let rounds = approvals.chunk_by(|one, next| one.back == next.back);
		rounds.filter_map(move |all| Some((latest.saturating_sub(all.first()?.back.into()), all)))
	}

	/// Valid only if each approval would be, as the first vote of its seat.
	pub fn authorize(
		source: TransactionSource,
		latest: RoundIndex,
		approvals: &[Approval<SignatureOf<T>>],
	) -> TransactionValidityWithRefund {
		// Anyone could make countless batches of others' votes, and have every pool check them for free.
		ensure!(source == TransactionSource::InBlock, InvalidTransaction::Call);
		let is_ordered = approvals.is_sorted_by(|a, b| (a.back, a.seat) < (b.back, b.seat));
		ensure!(is_ordered && !approvals.is_empty(), InvalidTransaction::Call);

		let (now, mut provides) = (clock::now::<T>(), Vec::with_capacity(approvals.len()));
		for (round, approvals) in Self::by_round(latest, approvals) {
			ensure!(round < now, InvalidTransaction::Future);
			let vote_box = VoteBox::<T>::of(round).ok_or(InvalidTransaction::Stale)?;
			let block_hash = vote_box.expected_hash(round).ok_or(InvalidTransaction::Future)?;
			let mut payload = attest_payload(&vote_box.genesis_hash, round, &block_hash, 0);
			for Approval { seat, age, signature, .. } in approvals {
				let mark =
					vote_box.get(*seat).ok_or(InvalidTransaction::from(InvalidVote::NotMember))?;
				ensure!(mark == Mark::Silent, InvalidTransaction::Stale);
				ensure!(round.saturating_add((*age).into()) <= now, InvalidTransaction::Future);
				let keys = VotingKeys::<T>::of(*seat).ok_or(InvalidTransaction::BadSigner)?;
				let key = keys.key_at(round).ok_or(InvalidTransaction::BadSigner)?;
				// The age is the payload's last byte.
				payload.pop();
				payload.push(*age);
				ensure!(key.verify(&payload, signature), InvalidTransaction::BadProof);
				provides.push(vote_tag(round, *seat, true));
			}
		}
		// By these tags, any node's pool knows which lone votes the block has made needless.
		Ok((ValidTransaction { provides, propagate: false, ..Default::default() }, Weight::zero()))
	}

	pub fn record(latest: RoundIndex, approvals: &[Approval<SignatureOf<T>>]) -> DispatchResult {
		for (round, approvals) in Self::by_round(latest, approvals) {
			let seats = approvals.iter().map(|approval| approval.seat);
			VoteBox::<T>::approve(round, seats).ok_or(Error::<T>::VoteNotAccepted)?;
		}
		Ok(())
	}
}

impl<T: Config> Pallet<T> {
	/// Packs the approvals among `transactions` for a child of this block, whose hash is `parent`. It
	/// checks no signature, so give it only what a pool has admitted. Not for use on chain.
	pub fn batch_votes(parent: T::Hash, transactions: &[T::Extrinsic]) -> VoteBatches<T::Extrinsic>
	where
		T::Extrinsic: ExtrinsicCall<Call: IsSubType<Call<T>>>,
	{
		let (latest, mut useless) = (clock::now::<T>(), Vec::new());
		let with_box = |round| Some((round, VoteBox::<T>::of(round)?));
		let boxes: BTreeMap<_, _> =
			Rounds::<T>::open().into_iter().filter_map(|open| with_box(open.round)).collect();
		let mut approvals = BTreeMap::new();
		for (place, transaction) in (0..).zip(transactions) {
			let Some(&Call::attest { round, seat, block_hash, age, ref signature }) =
				transaction.call().is_sub_type()
			else {
				continue;
			};
			let back = latest.checked_sub(round).and_then(|back| u8::try_from(back).ok());
			let back = back.filter(|back| age <= back.saturating_add(1));
			let Some((back, vote_box)) = back.zip(boxes.get(&round)) else {
				useless.push(place);
				continue;
			};
			match (vote_box.block_hash.unwrap_or(parent) == block_hash, vote_box.get(seat)) {
				(true, Some(Mark::Silent)) if !approvals.contains_key(&(back, seat)) => {
					let approval = Approval { back, seat, age, signature: signature.clone() };
					approvals.insert((back, seat), (approval, place));
				}
				(true, Some(Mark::Silent | Mark::Approved)) | (_, None) => useless.push(place),
				_ => {}
			}
		}

		let pack = |chunk: &[(Approval<_>, u32)]| {
			let (approvals, places): (Vec<_>, _) = chunk.iter().cloned().unzip();
			let call =
				Call::attest_batch { latest, approvals: BoundedVec::truncate_from(approvals) };
			(T::create_authorized_transaction(call.into()), places)
		};
		let approvals: Vec<_> = approvals.into_values().collect();
		let batches = approvals.chunks(T::MaxValidators::get().max(1) as usize).map(pack).collect();
		VoteBatches { batches, useless }
	}
}
