//! The finalized blocks that signal a change of voters.
//!
//! GRANDPA's own list will not do. It has a forced change under its hint, which may be from a dead
//! fork, and after a warp sync it lacks all earlier changes.

use codec::{Decode, DecodeAll, Encode};
use sc_client_api::AuxStore;
use sc_consensus_grandpa::{find_forced_change, find_scheduled_change};
use sp_blockchain::{HeaderBackend, Result};
use sp_consensus_grandpa::AuthorityList;
use sp_runtime::{
	traits::{Block as BlockT, NumberFor, One},
	Saturating,
};
use std::sync::{Mutex, MutexGuard, PoisonError};

const KEY: &[u8] = b"finality_recovery_changes_v1";

/// The most headers that one step reads, and that a restart reads again.
const STEP: u32 = 4_096;

/// What a header tells GRANDPA.
pub struct Signal<Block: BlockT> {
	pub voters: AuthorityList,
	/// For a forced change, the last block of the old set.
	pub hint: Option<NumberFor<Block>>,
}

impl<Block: BlockT> Signal<Block> {
	pub fn of(header: &Block::Header) -> Option<Self> {
		let forced = find_forced_change::<Block>(header).map(|(hint, change)| (Some(hint), change));
		let (hint, change) =
			forced.or_else(|| Some((None, find_scheduled_change::<Block>(header)?)))?;
		Some(Self { voters: change.next_authorities, hint })
	}
}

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
	pub fn advance(
		&self,
		chain: &impl HeaderBackend<Block>,
		store: &impl AuxStore,
	) -> Result<Progress> {
		let (mut list, finalized) = (self.list(), chain.info().finalized_number);
		let steps = |list: &List<NumberFor<Block>>| list.read_to / STEP.into();
		let (before, last) =
			(steps(&list), finalized.min(list.read_to.saturating_add(STEP.into())));
		while list.read_to < last {
			let next = list.read_to + One::one();
			let Some(hash) = chain.hash(next)? else { break };
			if Signal::<Block>::of(&chain.expect_header(hash)?).is_some() {
				list.changes.push(next);
			}
			list.read_to = next;
		}
		if steps(&list) != before {
			store.insert_aux(&[(KEY, &list.encode()[..])], [])?;
		}
		Ok(match list.read_to {
			read_to if read_to >= finalized => Progress::Done,
			read_to if read_to < last => Progress::Gap,
			_ => Progress::Behind,
		})
	}
}
