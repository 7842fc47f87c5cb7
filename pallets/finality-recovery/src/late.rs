//! Collects a justification for a handover after the fact, as the old voters come back.
//!
//! A client that knows only GRANDPA leaves a set by one way: a header that schedules a change, to which
//! over two thirds of that set have precommitted. So a handover's header schedules the change that it
//! forces, and each old voter precommits to it once its node has finalized it.

use crate::{
	certificate::{late_precommit_payload, LatePrecommits, Log},
	decision::{chain::View, quorum, Height, SetId},
	heartbeats::{check_lifetime, feeless},
	Config, Endings, Event, LastJustified, LatestChange, OldVoters, Pallet, WeightInfo,
};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::DefensiveTruncateFrom};
use frame_system::pallet_prelude::{BlockNumberFor, HeaderFor};
use sp_consensus_grandpa::{
	AuthorityId, AuthoritySignature, ConsensusLog, ScheduledChange, GRANDPA_ENGINE_ID,
};
use sp_runtime::{app_crypto::ed25519::Signature, DigestItem, RuntimeAppPublic};

/// How many handovers can wait at once. One more ends the wait of the oldest.
pub(crate) const MAX_ENDINGS: u32 = 16;

/// With these, a justification is at most a quarter of the 1 MiB in which a node can announce a header.
const MAX_SIGNERS: usize = 2_400;

const TAG: &[u8] = b"FinalityLatePrecommit";

/// The block at which a set that was handed over ends, for a client that knows only GRANDPA.
#[derive(Clone, Copy, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Ending<Hash> {
	pub set_id: SetId,
	pub number: Height,
	/// Absent in that block itself.
	pub hash: Option<Hash>,
}

/// A set's voters, each with its late precommit once that has come.
pub(crate) type Signatures<T> =
	BoundedVec<(AuthorityId, Option<Signature>), <T as pallet_grandpa::Config>::MaxAuthorities>;

/// A handover that unchanged light clients and bridges cannot cross yet.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Unjustified<Hash> {
	/// The set that it ended.
	pub set_id: SetId,
	/// The block to precommit to. That is the handover's, or that of the rotation which it repeated.
	pub block: (Height, Hash),
	/// How many more precommits make a quorum.
	pub missing: u32,
	/// The voters who have sent none.
	pub absent: Vec<AuthorityId>,
}

fn missing<T: Config>(voters: &Signatures<T>) -> u32 {
	let signed = voters.iter().filter(|(_, signature)| signature.is_some()).count();
	quorum(voters.len()).saturating_sub(signed) as u32
}

impl<T: Config> Pallet<T> {
	/// Begins the wait for `view`'s voters, whose set this block hands over to `heirs`.
	pub(crate) fn await_justification(view: &View<AuthorityId, T::Hash>, heirs: &[AuthorityId]) {
		let (number, hash) = match view.rotation_to(heirs) {
			// An earlier runtime has not noted its hash.
			Some(rotation) => match LatestChange::<T>::get().filter(|it| it.0 == rotation) {
				Some((number, hash)) => (number, Some(hash)),
				None => return,
			},
			None => {
				Self::schedule_too(heirs);
				(view.now, None)
			}
		};
		if quorum(view.voters.len()) > MAX_SIGNERS {
			return;
		}
		let mut endings = Endings::<T>::get().into_inner();
		if endings.len() >= MAX_ENDINGS as usize {
			OldVoters::<T>::remove(endings.remove(0).set_id);
		}
		endings.push(Ending { set_id: view.set_id, number, hash });
		Endings::<T>::put(BoundedVec::defensive_truncate_from(endings));
		let voters: Vec<_> = view.voters.iter().map(|key| (key.clone(), None)).collect();
		OldVoters::<T>::insert(view.set_id, Signatures::<T>::defensive_truncate_from(voters));
	}

	/// A node's import prefers the forced change of a header, and verifiers of proofs read only the
	/// scheduled one. The SDK's bridge refuses a header whose *first* GRANDPA log is a forced change,
	/// and `pallet_grandpa` adds that one in `on_finalize`.
	fn schedule_too(heirs: &[AuthorityId]) {
		let next_authorities = heirs.iter().map(|key| (key.clone(), 1)).collect();
		let change = ScheduledChange { next_authorities, delay: BlockNumberFor::<T>::zero() };
		let log = ConsensusLog::ScheduledChange(change).encode();
		frame_system::Pallet::<T>::deposit_log(DigestItem::Consensus(GRANDPA_ENGINE_ID, log));
	}

	/// Notes the hash of the parent block, if that is `last_change`.
	pub(crate) fn note_parent(last_change: Height) -> Weight {
		if last_change == 0 || last_change.saturating_add(1) != Self::now() {
			return Weight::zero();
		}
		let hash = frame_system::Pallet::<T>::parent_hash();
		LatestChange::<T>::put((last_change, hash));
		let mut endings = Endings::<T>::get();
		if let Some(ending) = endings.iter_mut().find(|it| it.number == last_change) {
			ending.hash = Some(hash);
			Endings::<T>::put(endings);
		}
		<T as Config>::WeightInfo::note_parent()
	}

	fn last_block_of(set_id: SetId) -> Option<(Height, T::Hash)> {
		let ending = Endings::<T>::get().into_iter().find(|it| it.set_id == set_id)?;
		Some((ending.number, ending.hash?))
	}

	/// Everything cheap is checked before the signature.
	pub(crate) fn authorize_late_precommit(
		_source: TransactionSource,
		set_id: &SetId,
		key: &AuthorityId,
		signature: &AuthoritySignature,
		at: &Height,
	) -> TransactionValidityWithRefund {
		use InvalidTransaction::*;

		check_lifetime(*at, Self::now())?;
		let block = Self::last_block_of(*set_id).ok_or(Stale)?;
		let voters = OldVoters::<T>::get(set_id);
		let (_, earlier) = voters.iter().find(|(voter, _)| voter == key).ok_or(BadSigner)?;
		ensure!(earlier.is_none(), Stale);
		// A header has room for one justification.
		let is_full = LastJustified::<T>::get() == Some(Self::now());
		ensure!(!is_full || missing::<T>(&voters) > 1, ExhaustsResources);
		let payload = late_precommit_payload::<HeaderFor<T>>(*set_id, block);
		ensure!(key.verify(&payload, signature), BadProof);
		Ok((feeless::<T>(*at, (TAG, block.1, key).encode()), Weight::zero()))
	}

	/// The precommit that makes a quorum puts them all into the header. There are never more, since the
	/// SDK's bridge refuses a justification with one to spare.
	pub(crate) fn record_late_precommit(
		set_id: SetId,
		key: AuthorityId,
		signature: AuthoritySignature,
	) {
		let Some(block) = Self::last_block_of(set_id) else { return };
		let mut voters = OldVoters::<T>::get(set_id);
		let Some((_, slot)) = voters.iter_mut().find(|(voter, _)| *voter == key) else { return };
		*slot = Some(signature.into());
		let missing = missing::<T>(&voters);
		Self::deposit_event(Event::LatePrecommit { set_id, voter: key, missing });
		if missing > 0 {
			return OldVoters::<T>::insert(set_id, voters);
		}

		let signatures =
			voters.into_iter().filter_map(|(key, signature)| Some((key, signature?.into())));
		Self::announce(Log::LatePrecommits(LatePrecommits::new(block, signatures.collect())));
		OldVoters::<T>::remove(set_id);
		Endings::<T>::mutate(|endings| endings.retain(|it| it.set_id != set_id));
		LastJustified::<T>::put(Self::now());
		Self::deposit_event(Event::Justified { set_id, block: block.0 });
	}

	/// See [`FinalityJustificationApi::unjustified`](crate::FinalityJustificationApi::unjustified).
	pub fn unjustified() -> Vec<Unjustified<T::Hash>> {
		let describe = |Ending { set_id, number, hash }| {
			let voters = OldVoters::<T>::get(set_id);
			let missing = missing::<T>(&voters);
			let absent = voters.into_iter().filter(|(_, it)| it.is_none()).map(|(key, _)| key);
			Some(Unjustified { set_id, block: (number, hash?), missing, absent: absent.collect() })
		};
		Endings::<T>::get().into_iter().filter_map(describe).collect()
	}

	#[cfg(any(test, feature = "try-runtime"))]
	pub(crate) fn check_endings() -> DispatchResult {
		let mut stored: Vec<_> = OldVoters::<T>::iter_keys().collect();
		stored.sort_unstable();
		let listed = Endings::<T>::get().into_iter().map(|it| it.set_id);
		ensure!(listed.eq(stored), "the endings are not those whose voters are stored");
		let is_short = |voters| missing::<T>(&voters) > 0;
		ensure!(OldVoters::<T>::iter_values().all(is_short), "a quorum has made no justification");
		Ok(())
	}
}
