//! Admitting and recording heartbeats.

use crate::{
	decision::{Heartbeat, Height, SetId},
	heartbeat_payload,
	state::State,
	Attendance, Config, CurrentSettings, Event, Pallet,
};
use alloc::{vec, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::{pallet_prelude::BlockNumberFor, BlockHash};
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};
use sp_runtime::RuntimeAppPublic;

/// The blocks in which a heartbeat or a late precommit can be included.
const LIFETIME: Height = 8;

/// How the tag of every heartbeat in the transaction pool starts.
pub const HEARTBEAT_TAG: &[u8; 17] = b"FinalityHeartbeat";

/// Whether what a node sent at block `at` may be included in block `now`.
pub(crate) fn check_lifetime(at: Height, now: Height) -> Result<(), InvalidTransaction> {
	ensure!(at <= now, InvalidTransaction::Future);
	ensure!(at.saturating_add(LIFETIME) >= now, InvalidTransaction::Stale);
	Ok(())
}

/// The place in the pool of what a node sent at block `at`. The later that is, the higher its priority.
pub(crate) fn feeless<T: Config>(at: Height, tag: Vec<u8>) -> ValidTransaction {
	let age = Height::MAX.saturating_sub(at);
	ValidTransaction {
		priority: T::ReportPriority::get().saturating_sub(age.into()),
		provides: vec![tag],
		longevity: LIFETIME.into(),
		..Default::default()
	}
}

impl<T: Config> Pallet<T> {
	/// Everything cheap is checked before the signature.
	pub(crate) fn authorize_heartbeat(
		_source: TransactionSource,
		key: &AuthorityId,
		heartbeat: &Heartbeat<T::Hash>,
		signature: &AuthoritySignature,
	) -> TransactionValidityWithRefund {
		use InvalidTransaction::*;

		let at = heartbeat.at;
		ensure!(heartbeat.finalized <= at, Future);
		check_lifetime(at, Self::now())?;
		let presence = Attendance::<T>::get(key).ok_or(BadSigner)?.presence;
		ensure!(presence.heartbeat().is_none_or(|previous| previous.at < at), Stale);
		let hash_of = |block: Height| BlockHash::<T>::get(BlockNumberFor::<T>::from(block));
		ensure!(at.checked_sub(1).map(hash_of) == Some(heartbeat.parent), AncientBirthBlock);
		ensure!(key.verify(&heartbeat_payload(&hash_of(0), heartbeat), signature), BadProof);

		// The newest goes first, and makes the others stale. It does not take their place in the pool,
		// since a node that moves to a shorter fork sends ones that look older.
		Ok((feeless::<T>(at, (HEARTBEAT_TAG, key, heartbeat.parent).encode()), Weight::zero()))
	}

	pub(crate) fn record_heartbeat(
		key: AuthorityId,
		heartbeat: Heartbeat<T::Hash>,
		signature: AuthoritySignature,
	) {
		let set_id = State::load::<T>().set_id;
		let pledged = heartbeat.promise.is_some_and(|promise| promise.pledge.is_some());
		let settings = CurrentSettings::<T>::get();
		let is_news = Attendance::<T>::mutate(&key, |attendee| {
			let Some(attendee) = attendee else { return false };
			let is_news = attendee.presence.is_news(&heartbeat, set_id, &settings);
			attendee.presence.record(heartbeat, set_id, &settings);
			attendee.signature = pledged.then(|| signature.into());
			is_news
		});
		if is_report(&heartbeat, set_id) {
			let finalized = heartbeat.finalized;
			Self::deposit_event(Event::Reported { voter: key, finalized, pledged });
		}
		if is_news {
			State::request_review::<T>();
		}
	}
}

/// Whether a heartbeat tells of a stall, a promise, or a set after `set_id`.
pub(crate) fn is_report<Hash>(heartbeat: &Heartbeat<Hash>, set_id: SetId) -> bool {
	heartbeat.is_stalled || heartbeat.promise.is_some() || heartbeat.set_id > set_id
}
