//! What a node wraps around GRANDPA, and the tasks that it runs beside it.

pub mod chain;
mod fetch;
mod fork_choice;
mod gate;
mod heartbeats;
mod import;
mod late;
mod migration;
mod moving;
mod oracle;
mod store;
#[cfg(test)]
mod tests;
mod tip;
mod warp;

pub use fork_choice::ForkChoice;
pub use import::RecoveryImport;
pub use store::LedgerFiles;
pub use warp::{Trust, WarpSync};

use crate::service::chain::{descends, Client};
use pallet_finality_recovery::decision::{node::Ledger, Height};
use sc_consensus_grandpa::{SharedAuthoritySet, SharedVoterState};
use sp_blockchain::Error;
use sp_runtime::{
	traits::{Block as BlockT, NumberFor},
	SaturatedConversion,
};
use std::sync::{atomic::AtomicBool, Arc, Mutex, MutexGuard, PoisonError};
use store::Store;

/// Finality recovery in one node. [`open`](crate::open) and [`start`](crate::Link::start) set it up.
pub struct Recovery<Block: BlockT, C>(Arc<Shared<Block, C>>);

struct Shared<Block: BlockT, C> {
	client: Arc<C>,
	authority_set: SharedAuthoritySet<Block::Hash, NumberFor<Block>>,
	forks: fork_choice::SharedForks<Block>,
	ledger: Store<Block::Hash>,
	/// What this run of the node puts in its heartbeats.
	mark: Block::Hash,
	/// Held by whatever can change GRANDPA's set, so that the set id holds still for its holder.
	turn: futures::lock::Mutex<()>,
	is_voter_running: AtomicBool,
	voter_state: Mutex<Option<SharedVoterState>>,
	is_sync_in_vain: AtomicBool,
	tip: tip::Tip,
	proven: warp::Proven<Block>,
}

impl<Block: BlockT, C> Shared<Block, C> {
	fn voter_state(&self) -> MutexGuard<'_, Option<SharedVoterState>> {
		// Only whole values are stored.
		self.voter_state.lock().unwrap_or_else(PoisonError::into_inner)
	}
}

impl<Block: BlockT, C> Clone for Recovery<Block, C> {
	fn clone(&self) -> Self {
		Self(self.0.clone())
	}
}

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C> {
	/// `authority_set` is the one from GRANDPA's `LinkHalf`.
	pub fn open<Inner>(
		chain: &ForkChoice<Block, C, Inner>,
		authority_set: SharedAuthoritySet<Block::Hash, NumberFor<Block>>,
		files: LedgerFiles,
	) -> Result<Self, Error> {
		let client = chain.client.clone();
		let best = client.info().best_number.saturated_into();
		let first = match best {
			0 => Ledger::default(),
			_ => Ledger::begun_in(authority_set.set_id()),
		};
		let ledger = Store::open(files, first, best)?;
		migration::inherit_pledge(&*client, &ledger)?;
		let recovery = Self(Arc::new(Shared {
			ledger,
			mark: heartbeats::draw_mark(),
			client,
			authority_set,
			forks: chain.forks.clone(),
			turn: Default::default(),
			is_voter_running: false.into(),
			voter_state: Default::default(),
			is_sync_in_vain: false.into(),
			tip: Default::default(),
			proven: Default::default(),
		}));
		recovery.locate_ledger().map(|()| recovery)
	}

	/// Takes the `shared_voter_state` that GRANDPA's voter is given. With it, a node that is cut off from
	/// the others' votes offers no key for the next set, though its heartbeats get through.
	pub fn listen(&self, voter_state: SharedVoterState) {
		*self.0.voter_state() = Some(voter_state);
	}

	/// Prepares for a revert of `blocks` blocks, which keeps the node's promises. It refuses to undo
	/// a handover, since GRANDPA would stay in the new set.
	pub fn before_revert(&self, blocks: NumberFor<Block>) -> Result<(), Error> {
		let Shared { client, authority_set, forks, ledger, .. } = &*self.0;
		let info = client.info();
		let best: Height = info.best_number.saturated_into();
		let is_on_best = |block: &(Height, _)| descends(&**client, info.best_hash, block.1);
		let handover = forks.get().handover(authority_set.set_id(), is_on_best);
		if let Some(at) = handover.filter(|at| best - at < blocks.saturated_into()) {
			let most = best - at;
			let cause =
				format!("#{at} hands finality over, so at most {most} blocks can be reverted");
			return Err(Error::Application(cause.into()));
		}
		ledger.edit(Ledger::note_revert)
	}
}
