//! What a node remembers of its own votes. It is in persistent off-chain storage, which neither a
//! reorg nor a restart rolls back, and is written before anything is signed.

use crate::{clock::Height, RoundIndex};
use alloc::collections::BTreeMap;
use codec::{Decode, Encode};
use sp_runtime::offchain::storage::{MutateStorageError, StorageValueRef};

/// Rounds in a key's journal. A reorg to before them leaves the key silent until it is past them.
const LENGTH: usize = 64;

/// A vote that is not on chain may be sent again after this many blocks.
const RESEND_AFTER: u32 = 2;

/// Workers of neighbouring blocks run side by side, and may race for the journal.
const TRIES: usize = 4;

/// Why a key does not sign a vote.
pub(crate) enum Refusal {
	/// It has sent this vote, which may still land.
	TooSoon,
	/// It has signed another block in this round, or may have. Its latest round is this one.
	SignedAnother { latest: RoundIndex },
	/// Something is broken.
	Failed(&'static str),
}

/// What one key has signed.
#[derive(Default, Encode, Decode)]
struct Journal<Hash> {
	/// Rounds up to this one have left the journal, and may have been signed.
	forgotten: RoundIndex,
	/// The hash signed in each round, and the block at which it was last sent.
	signed: BTreeMap<RoundIndex, (Hash, Height)>,
}

impl<Hash: PartialEq> Journal<Hash> {
	fn with(
		mut self,
		round: RoundIndex,
		hash: Hash,
		now: Height,
		may_repeat: bool,
	) -> Result<Self, Refusal> {
		match self.signed.get(&round) {
			Some((signed, sent)) if *signed == hash => {
				if !may_repeat || now < sent.saturating_add(RESEND_AFTER) {
					return Err(Refusal::TooSoon);
				}
			}
			None if round > self.forgotten => {}
			_ => {
				let latest = self.signed.last_key_value().map_or(self.forgotten, |(last, _)| *last);
				return Err(Refusal::SignedAnother { latest });
			}
		}
		self.signed.insert(round, (hash, now));
		if self.signed.len() > LENGTH {
			self.forgotten = self.signed.pop_first().map_or(self.forgotten, |(first, _)| first);
		}
		Ok(self)
	}
}

/// Notes that `key` votes for `hash` in `round` at block `now`, if that is safe and useful.
pub(crate) fn claim<Hash: Copy + Default + PartialEq + Encode + Decode>(
	genesis: &Hash,
	key: &impl Encode,
	(round, hash): (RoundIndex, Hash),
	now: Height,
	may_repeat: bool,
) -> Result<(), Refusal> {
	const CORRUPT: &str = "the journal of signed votes is corrupt; rotate the session keys";

	let name = (b"weighted-voting/journal", genesis, key).encode();
	for _ in 0..TRIES {
		let result = StorageValueRef::persistent(&name).mutate(|stored| {
			let journal = stored.map_err(|_| Refusal::Failed(CORRUPT))?;
			Journal::with(journal.unwrap_or_default(), round, hash, now, may_repeat)
		});
		match result {
			Ok(_) => return Ok(()),
			Err(MutateStorageError::ValueFunctionFailed(refusal)) => return Err(refusal),
			Err(MutateStorageError::ConcurrentModification(_)) => continue,
		}
	}
	Err(Refusal::Failed("the journal of signed votes is busy"))
}
