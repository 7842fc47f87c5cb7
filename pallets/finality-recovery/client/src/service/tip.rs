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
use std::sync::{
	atomic::{AtomicU32, Ordering},
	Arc, OnceLock,
};

/// GRANDPA holds such votes for up to 30 s, which is 15 blocks of 2 s, and they trail the best by a few.
const NEAR: Height = 20;

/// Answers with the height that a sync is after, if that is known.
type Ask = Box<dyn Fn() -> BoxFuture<'static, Option<Height>> + Send + Sync>;

pub(super) fn ask<Block: BlockT>(sync: Arc<SyncingService<Block>>) -> Ask {
	Box::new(move || {
		let sync = sync.clone();
		// An error means that the node is stopping.
		Box::pin(async move { target(&sync.status().await.ok()?) })
	})
}

/// Sync is idle from five blocks before its end, so that counts as 0, which every block is near.
fn target<Block: BlockT>(status: &SyncStatus<Block>) -> Option<Height> {
	match status.state {
		SyncState::Downloading { target } | SyncState::Importing { target } => {
			Some(target.saturated_into())
		}
		SyncState::Idle => (status.num_peers > 0).then_some(0),
	}
}

/// Where a sync will end.
#[derive(Default)]
pub(super) struct Tip {
	ask: OnceLock<Ask>,
	/// The last answer, which spares a long sync a question for each block.
	height: AtomicU32,
}

impl Tip {
	/// Until this is called, no block is near the tip.
	pub fn learn_from(&self, ask: Ask) {
		self.ask.get_or_init(|| ask);
	}

	/// Keeps the last answer from outliving its sync.
	pub fn note<Block: BlockT>(&self, status: &SyncStatus<Block>) {
		if let Some(height) = target(status) {
			self.height.store(height, Ordering::Relaxed);
		}
	}

	pub async fn is_near(&self, block: Height) -> bool {
		let is_near = || block.saturating_add(NEAR) > self.height.load(Ordering::Relaxed);
		let Some(ask) = self.ask.get().filter(|_| is_near()) else { return false };
		let Some(height) = ask().await else { return false };
		self.height.store(height, Ordering::Relaxed);
		is_near()
	}
}
