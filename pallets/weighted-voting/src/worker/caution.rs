//! Whether blocks race so often that a node should see a block's child before it votes.
//!
//! A vote for an orphan is lost, and a vote that waits confirms nothing until a block later. Under BABE
//! a node's best block is orphaned about once in ten, so it should wait. A lone orphan is no reason to.

use crate::{clock::Height, Config};
use codec::{Decode, Encode};
use frame_system::{pallet_prelude::BlockNumberFor, BlockHash};
use sp_runtime::offchain::storage::StorageValueRef;

const NAME: &[u8] = b"weighted-voting/orphans";

/// A node waits while it has seen two orphans within this many blocks.
const SPAN: u32 = 64;

#[derive(Default, Encode, Decode)]
struct Sightings<Hash> {
	/// The block of the worker's last run.
	last_best: Option<(Height, Hash)>,
	/// The blocks at which it found the latest two orphans, the earlier first.
	orphans: [Option<Height>; 2],
}

/// Takes note of the best block `now`, and says whether to wait for its child.
pub(super) fn is_called_for<T: Config>(now: Height) -> bool {
	let hash_of = |block: Height| BlockHash::<T>::try_get(BlockNumberFor::<T>::from(block)).ok();
	// A note that does not decode, or that a worker beside this one overwrites, costs a vote at most.
	let note = StorageValueRef::persistent(NAME);
	let mut seen: Sightings<T::Hash> = note.get().ok().flatten().unwrap_or_default();
	if seen.last_best.is_some_and(|(block, hash)| hash_of(block).is_some_and(|it| it != hash)) {
		let [_, latest] = seen.orphans;
		seen.orphans = [latest, Some(now)];
	}
	seen.last_best = hash_of(now).map(|hash| (now, hash));
	note.set(&seen);
	matches!(seen.orphans, [Some(earlier), _] if now.abs_diff(earlier) < SPAN)
}
