//! The voting rule that holds GRANDPA's voter to the ledger, and the ledger's storage.

use super::ledger::{Chain, Ledger};
use crate::{descends, point, Client, Error, Point, LOG_TARGET};
use codec::{Decode, Encode};
use futures::StreamExt;
use pallet_finality_recovery::{decision::SetId, FinalityRecoveryApi, Status};
use sc_consensus_grandpa::{SharedAuthoritySet, VotingRule, VotingRuleResult};
use sp_api::ApiExt;
use sp_runtime::{
	traits::{Block as BlockT, NumberFor},
	SaturatedConversion,
};
use std::sync::{Arc, Mutex, PoisonError};

const LEDGER_KEY: &[u8] = b"finality_recovery_ledger_v1";

/// Records this node's prevotes, and withholds them while it is pledged, across restarts too.
///
/// It also keeps prevotes within one stall window of the finalized block. An anchor is always
/// further on, so no prevote cast during a stall can come after one and prevent a pledge.
#[deprecated(since = "0.1.1", note = "use `Recovery`, with the `service` feature")]
pub struct Guard<Block: BlockT, C> {
	pub(super) client: Arc<C>,
	authority_set: SharedAuthoritySet<Block::Hash, NumberFor<Block>>,
	/// Held from reading the ledger to writing it, so a prevote and a pledge cannot cross.
	lock: Arc<Mutex<()>>,
}

impl<Block: BlockT, C> Clone for Guard<Block, C> {
	fn clone(&self) -> Self {
		let Self { client, authority_set, lock } = self;
		Self { client: client.clone(), authority_set: authority_set.clone(), lock: lock.clone() }
	}
}

impl<Block: BlockT, C: Client<Block>> Chain<Block::Hash> for Guard<Block, C> {
	fn set_id(&self) -> SetId {
		self.authority_set.set_id()
	}

	fn finalized(&self) -> Point<Block> {
		let info = self.client.info();
		(info.finalized_number.saturated_into(), info.finalized_hash)
	}

	fn descends(&self, block: &Block::Hash, ancestor: &Block::Hash) -> bool {
		descends(&*self.client, *block, *ancestor)
	}
}

impl<Block: BlockT, C: Client<Block>> Guard<Block, C>
where
	C::Api: FinalityRecoveryApi<Block>,
{
	/// `authority_set` is the one from GRANDPA's `LinkHalf`. Make one guard for a node.
	pub fn new(
		client: Arc<C>,
		authority_set: SharedAuthoritySet<Block::Hash, NumberFor<Block>>,
	) -> Self {
		Self { client, authority_set, lock: Arc::default() }
	}

	/// `None` while the runtime lacks the pallet.
	pub(super) fn status(&self, at: Block::Hash) -> Result<Option<Status<Block::Hash>>, Error> {
		let api = self.client.runtime_api();
		let is_present = api.has_api::<dyn FinalityRecoveryApi<Block>>(at)?;
		Ok(is_present.then(|| api.status(at)).transpose()?)
	}

	/// Runs `edit` on the ledger, and stores the result before returning.
	pub(super) fn with_ledger<R>(
		&self,
		edit: impl FnOnce(&mut Ledger<Block::Hash>) -> R,
	) -> Result<R, Error> {
		let _lock = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
		let stored = match self.client.get_aux(LEDGER_KEY)? {
			Some(bytes) => Ledger::decode(&mut &bytes[..])?,
			None => Ledger::default(),
		};
		let mut ledger = stored.clone();
		ledger.settle(self);
		let result = edit(&mut ledger);
		if ledger != stored {
			self.client.insert_aux(&[(LEDGER_KEY, &ledger.encode()[..])], &[])?;
		}
		Ok(result)
	}

	/// The block from `base` to `target` to prevote for, or `None` if the node may not prevote.
	fn choose(
		&self,
		base: Point<Block>,
		mut target: Point<Block>,
		best: Point<Block>,
	) -> Result<Option<Point<Block>>, Error> {
		let status = self.status(best.1)?;
		let settings = status.as_ref().map(|status| status.settings);
		if let Some(settings) = settings.filter(|settings| settings.enabled) {
			let limit = self.finalized().0.saturating_add(settings.stall_window).max(base.0);
			while target.0 > limit {
				target = (target.0 - 1, self.client.header_metadata(target.1)?.parent);
			}
		}
		let forced = status
			.and_then(|status| status.last_forced)
			.filter(|forced| forced.enacted_at <= best.0);
		Ok(self.with_ledger(|ledger| ledger.prevote(self, target, forced))?.then_some(target))
	}
}

impl<Block: BlockT, C: Client<Block>> VotingRule<Block, C> for Guard<Block, C>
where
	C::Api: FinalityRecoveryApi<Block>,
{
	/// A rule cannot refuse a vote, but it can take its time: the future waits until voting is
	/// allowed. GRANDPA goes on importing others' votes and commits meanwhile.
	fn restrict_vote(
		&self,
		_backend: Arc<C>,
		base: &Block::Header,
		best_target: &Block::Header,
		current_target: &Block::Header,
	) -> VotingRuleResult<Block> {
		let guard = self.clone();
		let (base, mut target, mut best) = (point(base), point(current_target), point(best_target));
		Box::pin(async move {
			let mut imports = None;
			loop {
				match guard.choose(base, target, best) {
					Ok(Some((number, hash))) => return Some((hash, number.into())),
					Ok(None) => log::debug!(target: LOG_TARGET, "Withholding a prevote: pledged"),
					Err(error) => log::warn!(target: LOG_TARGET, "Withholding a prevote: {error}"),
				}
				let imports =
					imports.get_or_insert_with(|| guard.client.import_notification_stream());
				if imports.next().await.is_none() {
					return futures::future::pending().await;
				}
				// The target may not be on the new best chain, but the base has a quorum's prevotes.
				let info = guard.client.info();
				(target, best) = (base, (info.best_number.saturated_into(), info.best_hash));
			}
		})
	}
}
