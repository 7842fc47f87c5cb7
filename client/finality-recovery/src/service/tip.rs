//! Tells the last blocks of a sync from the rest, so that GRANDPA hears of them.
//!
//! A returning voter asks a peer for the current round's votes, and holds them until it has the blocks
//! that they name. The SDK notifies nobody of a synced block, so the voter looks again only every 5 s,
//! and by then the others are rounds ahead. It asks again when they next move. If one of them has
//! failed meanwhile they never do, and finality stops with a quorum up.

use futures::future::BoxFuture;
use pallet_finality_recovery::decision::Height;
use sc_network_sync::{SyncState, SyncStatus, SyncingService};
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Stock voters trail the best block by about three, and the chain grows while the node syncs.
const NEAR: Height = 10;

/// Answers with the sync's state, if that is known.
type Ask = Box<dyn Fn() -> BoxFuture<'static, Option<Target>> + Send + Sync>;

/// Where a sync will end.
#[derive(Clone, Copy, Default)]
pub(super) enum Target {
	/// Sync is idle, as it is from five blocks before its end.
	#[default]
	Reached,
	/// The peers' best block, when last asked.
	At(Height),
	/// The same, once the node has come near. A notified block costs the pool and the off-chain workers
	/// their full work, so a slow node would never catch up with a target that went on moving.
	Fixed(Height),
}

pub(super) fn ask<Block: BlockT>(sync: Arc<SyncingService<Block>>) -> Ask {
	Box::new(move || {
		let sync = sync.clone();
		// An error means that the node is stopping.
		Box::pin(async move { target(&sync.status().await.ok()?) })
	})
}

fn target<Block: BlockT>(status: &SyncStatus<Block>) -> Option<Target> {
	match status.state {
		SyncState::Downloading { target } | SyncState::Importing { target } => {
			Some(Target::At(target.saturated_into()))
		}
		SyncState::Idle => (status.num_peers > 0).then_some(Target::Reached),
	}
}

#[derive(Default)]
pub(super) struct Tip {
	ask: OnceLock<Ask>,
	/// The last answer, which spares a long sync a question for each block.
	last: Mutex<Target>,
}

impl Tip {
	fn last(&self) -> MutexGuard<'_, Target> {
		// Only whole values are stored.
		self.last.lock().unwrap_or_else(PoisonError::into_inner)
	}

	/// Until this is called, no block is near the tip.
	pub fn learn_from(&self, ask: Ask) {
		self.ask.get_or_init(|| ask);
	}

	/// Keeps the last answer from outliving its sync.
	pub fn note<Block: BlockT>(&self, status: &SyncStatus<Block>) {
		let mut last = self.last();
		match (*last, target(status)) {
			(_, None) | (Target::Fixed(_), Some(Target::At(_))) => {}
			(_, Some(target)) => *last = target,
		}
	}

	pub async fn is_near(&self, block: Height) -> bool {
		let is_far = |tip: Height| block.saturating_add(NEAR) <= tip;
		let last = *self.last();
		let answer = match (last, self.ask.get()) {
			(Target::Fixed(tip), _) => return !is_far(tip) && block <= tip,
			(Target::At(tip), _) if is_far(tip) => return false,
			(_, None) => return false,
			(_, Some(ask)) => ask().await,
		};
		let target = match answer {
			Some(Target::At(tip)) if !is_far(tip) => Target::Fixed(tip),
			Some(target) => target,
			None => return false,
		};
		*self.last() = target;
		!matches!(target, Target::At(_))
	}
}
