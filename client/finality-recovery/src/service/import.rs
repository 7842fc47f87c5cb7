//! Decides which changes of voters GRANDPA gets to see, and which imported block becomes the best.

use super::{
	fork_choice::{confirmed, handover},
	warp::Signal,
	Recovery,
};
use crate::{
	service::chain::{descends, Client, Point},
	LOG_TARGET,
};
use pallet_finality_recovery::{
	announced_set_id,
	decision::node::{Admission, Forks},
};
use sc_consensus::{
	BlockCheckParams, BlockImport, BlockImportParams, ForkChoiceStrategy, ImportResult,
	JustificationImport,
};
use sp_blockchain::BlockStatus;
use sp_consensus::{BlockOrigin, Error};
use sp_runtime::{
	traits::{Block as BlockT, Header, NumberFor},
	Justification, SaturatedConversion,
};
use std::cmp::Ordering;

/// GRANDPA's block import `Inner`, made to enact each set id once. See [`Recovery::block_import`].
pub struct RecoveryImport<Block: BlockT, C, Inner> {
	recovery: Recovery<Block, C>,
	inner: Inner,
}

impl<Block: BlockT, C, Inner: Clone> Clone for RecoveryImport<Block, C, Inner> {
	fn clone(&self) -> Self {
		Self { recovery: self.recovery.clone(), inner: self.inner.clone() }
	}
}

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C> {
	/// Wraps `grandpa`, which must be GRANDPA's own import: some blocks go around it to the client.
	pub fn block_import<Inner>(&self, grandpa: Inner) -> RecoveryImport<Block, C, Inner> {
		RecoveryImport { recovery: self.clone(), inner: grandpa }
	}
}

impl<Block: BlockT, C: Client<Block>, Inner> RecoveryImport<Block, C, Inner> {
	fn extends_finalized(&self, header: &Block::Header) -> bool {
		let client = &*self.recovery.0.client;
		descends(client, *header.parent_hash(), client.info().finalized_hash)
	}

	/// Whether an old block signals a change that no warp proof has brought. GRANDPA would demand a
	/// justification, which a handover and the rotation that it dropped never had. If the lookup fails,
	/// so will the import, which reports it.
	fn is_unproven_change(&self, block: &BlockImportParams<Block>) -> bool {
		Signal::<Block>::of(&block.header).is_some()
			&& !matches!(self.recovery.0.client.status(block.post_hash()), Ok(BlockStatus::InChain))
	}

	/// Overrules the authoring engine's choice where `block` and the best block differ in rank.
	fn choose_fork(&self, forks: &Forks<Block::Hash>, block: &mut BlockImportParams<Block>) {
		let client = &*self.recovery.0.client;
		let (hash, parent) = (block.post_hash(), *block.header.parent_hash());
		let info = client.info();
		// If the lookup fails, so will the import.
		let Ok(best) = client.expect_header(info.best_hash) else { return };
		let [new, old] = [&block.header, &best].map(|it| confirmed(it, info.finalized_number));
		// A child may name an earlier block than its parent did, as after a pause or a double vote.
		let new = if new < old && descends(client, parent, info.best_hash) { old } else { new };
		let new = forks.rank(|it| it.1 == hash || descends(client, parent, it.1), new);
		let is_best = match new.cmp(&forks.rank(|it| descends(client, info.best_hash, it.1), old)) {
			Ordering::Equal => return,
			Ordering::Greater => self.extends_finalized(&block.header),
			Ordering::Less => false,
		};
		block.fork_choice = Some(ForkChoiceStrategy::Custom(is_best));
	}
}

#[async_trait::async_trait]
impl<Block: BlockT, C: Client<Block>, Inner> BlockImport<Block> for RecoveryImport<Block, C, Inner>
where
	Inner: BlockImport<Block, Error = Error> + Send + Sync,
	for<'a> &'a C: BlockImport<Block, Error = Error>,
{
	type Error = Error;

	async fn check_block(&self, block: BlockCheckParams<Block>) -> Result<ImportResult, Error> {
		self.inner.check_block(block).await
	}

	async fn import_block(
		&self,
		mut block: BlockImportParams<Block>,
	) -> Result<ImportResult, Error> {
		let shared = &self.recovery.0;
		let is_history = *block.header.number() <= shared.client.info().finalized_number;
		if block.origin == BlockOrigin::WarpSync || block.with_state() {
			let proven = shared.proven.take(&block.post_hash());
			block.justifications = proven.or(block.justifications);
			return self.inner.import_block(block).await;
		} else if is_history && self.is_unproven_change(&block) {
			// A peer could make one up, to be served in place of the certificate. The true one is in a
			// later header.
			block.justifications.take_if(|_| handover::<Block>(&block.header).is_some());
			return (&*shared.client).import_block(block).await;
		} else if is_history {
			return self.inner.import_block(block).await;
		}
		let height = (*block.header.number()).saturated_into();
		if block.origin == BlockOrigin::NetworkInitialSync
			&& (self.recovery.is_sync_in_vain() || shared.tip.is_near(height).await)
		{
			// The client notifies of such a block. GRANDPA and the off-chain workers wait for that.
			block.origin = BlockOrigin::NetworkBroadcast;
		}
		let Some(set_id) = announced_set_id(block.header.digest()) else {
			self.choose_fork(&shared.forks.get(), &mut block);
			return self.inner.import_block(block).await;
		};

		let _turn = shared.turn.lock().await;
		let point: Point<Block> = (height, block.post_hash());
		let is_alive = self.extends_finalized(&block.header);
		let is_handover = is_alive && handover::<Block>(&block.header).is_some();
		let mut forks = shared.forks.get();
		if is_handover {
			forks.note_handover(set_id, point);
		}
		self.choose_fork(&forks, &mut block);

		let result = match Admission::of(set_id, is_handover, shared.authority_set.set_id()) {
			Admission::Show if is_alive => self.inner.import_block(block).await?,
			Admission::Defer => {
				let cause = format!("#{} hands over from a set that is not justified yet", point.0);
				return Err(Error::ClientImport(cause));
			}
			_ => {
				log::debug!(target: LOG_TARGET, "Not enacting set {set_id} again, in {point:?}");
				// Only GRANDPA could check them.
				block.justifications = None;
				(&*shared.client).import_block(block).await?
			}
		};
		// Until the block has been executed, its digest is only a claim.
		if is_handover && matches!(result, ImportResult::Imported(_)) {
			shared.forks.edit(|forks| forks.note_handover(set_id, point));
		}
		Ok(result)
	}
}

#[async_trait::async_trait]
impl<Block: BlockT, C: Client<Block>, Inner> JustificationImport<Block>
	for RecoveryImport<Block, C, Inner>
where
	Inner: JustificationImport<Block> + Send,
{
	type Error = Inner::Error;

	async fn on_start(&mut self) -> Vec<(Block::Hash, NumberFor<Block>)> {
		self.inner.on_start().await
	}

	async fn import_justification(
		&mut self,
		hash: Block::Hash,
		number: NumberFor<Block>,
		justification: Justification,
	) -> Result<(), Self::Error> {
		let _turn = self.recovery.0.turn.lock().await;
		// Sync asks until it is answered, though another way may have finalized the block since. GRANDPA
		// would check the answer against a later set, and have the peer banned for it.
		if number <= self.recovery.0.client.info().finalized_number {
			return Ok(());
		}
		self.inner.import_justification(hash, number, justification).await
	}
}
