//! What a header says beside GRANDPA's own signal, which does not name the set that it brings in.

use crate::{decision::SetId, Config, Pallet};
use codec::{Decode, Encode};
use sp_runtime::{ConsensusEngineId, Digest, DigestItem};

const ENGINE_ID: ConsensusEngineId = *b"FREC";

#[derive(Encode, Decode)]
enum Log {
	#[codec(index = 1)]
	SetId(SetId),
}

/// The id of the voter set whose change a header signals. Changes under version 1 have none.
pub fn announced_set_id(digest: &Digest) -> Option<SetId> {
	let Log::SetId(set_id) = digest.convert_first(|item| item.consensus_try_to(&ENGINE_ID))?;
	Some(set_id)
}

impl<T: Config> Pallet<T> {
	pub(crate) fn announce(set_id: SetId) {
		let item = DigestItem::Consensus(ENGINE_ID, Log::SetId(set_id).encode());
		frame_system::Pallet::<T>::deposit_log(item);
	}
}
