//! What a header says beside GRANDPA's own signal: its slot, the set that it brings in, and the
//! evidence for a handover.

use crate::{
	certificate::{signers_needed, Log, SignedHeartbeat},
	decision::{chain::View, SetId, Slot},
	Attendance, Config, Pallet,
};
use alloc::vec::Vec;
use sp_consensus_aura::AURA_ENGINE_ID;
use sp_consensus_babe::digests::CompatibleDigestItem;
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::Digest;

/// With these, a header is at most half of the 1 MiB in which a node can announce it.
const MAX_SIGNERS: usize = 1_200;

/// The id of the voter set whose change a header signals. A change from before there were ballots has none.
pub fn announced_set_id(digest: &Digest) -> Option<SetId> {
	// This log holds no hash, so any type will do for one.
	Log::<()>::all(digest).find_map(|log| match log {
		Log::SetId(set_id) => Some(set_id),
		_ => None,
	})
}

impl<T: Config> Pallet<T> {
	/// This block's slot under Aura or BABE. Under any other engine, each block is a slot.
	pub(crate) fn slot() -> Slot {
		let slot = frame_system::Pallet::<T>::digest().convert_first(|log| {
			let on_babe = || log.as_babe_pre_digest().map(|it| it.slot().into());
			log.pre_runtime_try_to(&AURA_ENGINE_ID).or_else(on_babe)
		});
		slot.unwrap_or_else(|| Self::now().into())
	}

	pub(crate) fn announce(log: Log<T::Hash>) {
		frame_system::Pallet::<T>::deposit_log(log.into());
	}

	/// Puts the pledges to `anchor` into the header, if over half of the voters have made one.
	pub(crate) fn certify(view: &View<AuthorityId, T::Hash>, anchor: T::Hash) {
		let signed = |key: &AuthorityId| {
			let heartbeat = *view.presence.get(key)?.heartbeat()?;
			let pledge = heartbeat.promise?.pledge?;
			(heartbeat.set_id == view.set_id && pledge.ballot.anchor == anchor).then_some(())?;
			let signature = Attendance::<T>::get(key)?.signature?.into();
			Some(SignedHeartbeat { key: key.clone(), heartbeat, signature })
		};
		let needed = signers_needed(view.voters.len());
		let pledges: Vec<_> =
			view.voters.iter().filter_map(signed).take(needed.min(MAX_SIGNERS)).collect();
		if pledges.len() == needed {
			Self::announce(Log::Pledges(pledges));
		}
	}
}
