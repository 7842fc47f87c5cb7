//! Reads each finalized header once, to list the changes of voters and to store late justifications.
//!
//! GRANDPA's own list will not do. It has a forced change under its hint, which may be from a dead
//! fork, and after a warp sync it lacks all earlier changes.

use super::{change::Signal, late};
use codec::{Decode, DecodeAll, Encode};
use sc_client_api::{AuxStore, Backend};
use sp_blockchain::{HeaderBackend, Result};
use sp_runtime::{
	traits::{Block as BlockT, NumberFor, One},
	Saturating,
};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The list under `_v1` is of a release that reads past late justifications, so it is not taken over.
const KEY: &[u8] = b"finality_recovery_changes_v2";

/// The most headers that one step reads, and that a restart reads again.
const STEP: u32 = 4_096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
	/// The list reaches the finalized block.
	Done,
	/// There are more headers to read.
	Behind,
	/// The next header is not downloaded yet.
	Gap,
}

#[derive(Default, Encode, Decode)]
struct List<Number> {
	read_to: Number,
	changes: Vec<Number>,
}

pub struct Index<Block: BlockT>(Mutex<List<NumberFor<Block>>>);

impl<Block: BlockT> Index<Block> {
	/// The headers are the source, so a list that is missing or unreadable is made again.
	pub fn load(store: &impl AuxStore) -> Result<Self> {
		let stored = store.get_aux(KEY)?.and_then(|bytes| List::decode_all(&mut &bytes[..]).ok());
		Ok(Self(Mutex::new(stored.unwrap_or_default())))
	}

	fn list(&self) -> MutexGuard<'_, List<NumberFor<Block>>> {
		self.0.lock().unwrap_or_else(PoisonError::into_inner)
	}

	pub fn changes(&self) -> Vec<NumberFor<Block>> {
		self.list().changes.clone()
	}

	/// Reads one step further.
	pub fn advance(&self, backend: &impl Backend<Block>) -> Result<Progress> {
		let chain = backend.blockchain();
		let (mut list, finalized) = (self.list(), chain.info().finalized_number);
		let steps = |list: &List<NumberFor<Block>>| list.read_to / STEP.into();
		let (before, last) =
			(steps(&list), finalized.min(list.read_to.saturating_add(STEP.into())));
		while list.read_to < last {
			let next = list.read_to + One::one();
			let Some(hash) = chain.hash(next)? else { break };
			let header = chain.expect_header(hash)?;
			late::store(backend, &list.changes, &header)?;
			if Signal::<Block>::of(&header).is_some() {
				list.changes.push(next);
			}
			list.read_to = next;
		}
		if steps(&list) != before {
			AuxStore::insert_aux(backend, &[(KEY, &list.encode()[..])], [])?;
		}
		Ok(match list.read_to {
			read_to if read_to >= finalized => Progress::Done,
			read_to if read_to < last => Progress::Gap,
			_ => Progress::Behind,
		})
	}
}
