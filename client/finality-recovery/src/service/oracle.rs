//! Stops waiting for blocks that peers claim and never deliver.
//!
//! A node that moves to a shorter fork cannot tell its peers: the SDK announces no block to a peer that
//! has it. They go on counting its old height, and if that is their median, they think that they are
//! far behind and author nothing. Only a new block would correct them, so the chain would halt.

use super::{tip, Recovery};
use crate::{service::chain::Client, LOG_TARGET};
use futures_timer::Delay;
use pallet_finality_recovery::decision::Height;
use sc_network_sync::{SyncState, SyncStatus, SyncingService, WarpSyncPhase};
use sp_consensus::SyncOracle;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::{
	sync::{atomic::Ordering, Arc},
	time::Duration,
};

/// The slots for which sync may stand still. Giving up too soon costs only orphans.
const PATIENCE: u32 = 10;

/// More blocks than this in a slot come from sync, not from authors.
const BURST: Height = 5;

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C> {
	/// Wraps `sync` for the authoring engine. While [`fetch_forks`](Self::fetch_forks) runs, it denies
	/// being in a major sync once neither that sync's target nor the best block has moved for ten slots.
	pub fn sync_oracle(
		&self,
		sync: impl SyncOracle + Clone + Send + Sync + 'static,
	) -> impl SyncOracle + Clone + Send + Sync + 'static {
		Oracle { recovery: self.clone(), sync }
	}

	/// Whether sync is after a block that does not come.
	pub(super) fn is_sync_in_vain(&self) -> bool {
		self.0.is_sync_in_vain.load(Ordering::Relaxed)
	}

	pub(super) async fn watch_sync(self, sync: Arc<SyncingService<Block>>, slot: Duration) {
		self.0.tip.learn_from(tip::ask(sync.clone()));
		let mut wait = Wait::default();
		while let Ok(status) = sync.status().await {
			self.0.tip.note(&status);
			let target = block_target(&status);
			let is_in_vain =
				wait.observe(target, self.0.client.info().best_number.saturated_into());
			let is_news = self.0.is_sync_in_vain.swap(is_in_vain, Ordering::Relaxed) != is_in_vain;
			if let Some(target) = target.filter(|_| is_in_vain && is_news) {
				log::warn!(target: LOG_TARGET, "Peers claim #{target}, which does not come. Going on without it.");
			}
			Delay::new(slot).await;
		}
	}
}

struct Oracle<Block: BlockT, C, Inner> {
	recovery: Recovery<Block, C>,
	sync: Inner,
}

impl<Block: BlockT, C, Inner: Clone> Clone for Oracle<Block, C, Inner> {
	fn clone(&self) -> Self {
		Self { recovery: self.recovery.clone(), sync: self.sync.clone() }
	}
}

impl<Block: BlockT, C: Client<Block>, Inner: SyncOracle> SyncOracle for Oracle<Block, C, Inner> {
	fn is_major_syncing(&self) -> bool {
		self.sync.is_major_syncing() && !self.recovery.is_sync_in_vain()
	}

	fn is_offline(&self) -> bool {
		self.sync.is_offline()
	}
}

/// The height that a major sync is after, unless it is getting proofs or state, which move no block.
fn block_target<Block: BlockT>(status: &SyncStatus<Block>) -> Option<Height> {
	let phase = status.warp_sync.as_ref().map(|progress| &progress.phase);
	let is_for_blocks = status.state_sync.is_none()
		&& matches!(phase, None | Some(WarpSyncPhase::DownloadingBlocks(_)));
	match status.state {
		SyncState::Downloading { target } | SyncState::Importing { target } if is_for_blocks => {
			Some(target.saturated_into())
		}
		_ => None,
	}
}

/// How long one target has been waited for. A chain that really is ahead keeps raising it.
#[derive(Default)]
struct Wait {
	target: Option<Height>,
	best: Height,
	slots: u32,
}

impl Wait {
	/// Takes one slot's heights, and says whether to give the target up.
	fn observe(&mut self, target: Option<Height>, best: Height) -> bool {
		let has_progressed = match self.slots >= PATIENCE {
			true => best.saturating_sub(self.best) > BURST,
			false => best != self.best,
		};
		let goes_on = target.is_some() && target == self.target && !has_progressed;
		*self =
			Self { target, best, slots: if goes_on { self.slots.saturating_add(1) } else { 0 } };
		self.slots >= PATIENCE
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use sc_network_sync::WarpSyncProgress;
	use sp_runtime::{generic, traits::BlakeTwo256, OpaqueExtrinsic};

	type Block = generic::Block<generic::Header<u32, BlakeTwo256>, OpaqueExtrinsic>;

	/// The slots, of 40, in which the target is given up.
	fn given_up(heights: impl Fn(u32) -> (Option<Height>, Height)) -> Vec<u32> {
		let mut wait = Wait::default();
		(0..40).filter(|slot| wait.observe(heights(*slot).0, heights(*slot).1)).collect()
	}

	#[test]
	fn a_sync_that_moves_or_a_chain_that_is_ahead_is_waited_for() {
		assert!(given_up(|slot| (Some(900), slot / 10)).is_empty());
		assert!(given_up(|slot| (Some(900 + slot / 10), 7)).is_empty());
		assert!(given_up(|_| (None, 7)).is_empty());
	}

	#[test]
	fn a_still_target_stays_given_up_as_the_chain_grows_until_it_moves_or_sync_delivers() {
		let authored = |slot: u32| 159 + slot.saturating_sub(10);
		assert_eq!(given_up(|slot| (Some(198), authored(slot))), Vec::from_iter(10..40));
		let moves = |slot: u32| (Some(198 + slot.saturating_sub(14)), authored(slot));
		assert_eq!(given_up(moves), Vec::from_iter(10..15));
		let delivers = |slot: u32| (Some(9_000), 159 + 64 * slot.saturating_sub(14));
		assert_eq!(given_up(delivers), Vec::from_iter(10..15));
	}

	#[test]
	fn a_warp_sync_has_no_target_to_give_up_until_it_is_at_the_old_blocks() {
		let target = |phase: Option<WarpSyncPhase<Block>>| {
			block_target(&SyncStatus {
				state: SyncState::Downloading { target: 90 },
				best_seen_block: Some(90),
				num_peers: 3,
				queued_blocks: 0,
				state_sync: None,
				warp_sync: phase.map(|phase| WarpSyncProgress {
					phase,
					total_bytes: 0,
					status: None,
				}),
			})
		};
		assert_eq!(target(Some(WarpSyncPhase::DownloadingWarpProofs)), None);
		assert_eq!(target(Some(WarpSyncPhase::DownloadingBlocks(4))), Some(90));
		assert_eq!(target(None), Some(90));
	}
}
