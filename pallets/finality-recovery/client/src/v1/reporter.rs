//! Hands this node's finalized block to the runtime, whenever the runtime has a use for it.

use super::{ledger::Chain, Guard};
use crate::{Client, Error, Point, LOG_TARGET};
use futures::StreamExt;
use pallet_finality_recovery::{
	decision::{Height, Report},
	report_payload, FinalityRecoveryApi, Status,
};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::ApiExt;
use sp_consensus::SyncOracle;
use sp_consensus_grandpa::{AuthorityId, KEY_TYPE};
use sp_keystore::KeystorePtr;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::collections::BTreeSet;

/// A pledge cannot be taken back, so its anchor must first have outlived any short fork.
const ANCHOR_DEPTH: Height = 2;

/// Reports a stall, confirms a standard change and pledges to a proposal, with the key in
/// `keystore` that GRANDPA votes with. A healthy chain gets no reports. Runs until the node stops.
#[deprecated(since = "0.1.1", note = "use `Recovery::follow_chain`, with the `service` feature")]
pub async fn report_finality<Block: BlockT, C: Client<Block>>(
	guard: Guard<Block, C>,
	keystore: KeystorePtr,
	pool: OffchainTransactionPoolFactory<Block>,
	sync: impl SyncOracle,
) where
	C::Api: FinalityRecoveryApi<Block>,
{
	let mut imports = guard.client.import_notification_stream();
	let reporter = Reporter { guard: &guard, keystore: &keystore, pool: &pool };
	while let Some(import) = imports.next().await {
		if import.is_new_best && !sync.is_major_syncing() {
			if let Err(error) = reporter.report() {
				log::warn!(target: LOG_TARGET, "Could not report finality: {error}");
			}
		}
	}
}

pub(super) struct Reporter<'a, Block: BlockT, C> {
	pub guard: &'a Guard<Block, C>,
	pub keystore: &'a KeystorePtr,
	pub pool: &'a OffchainTransactionPoolFactory<Block>,
}

impl<Block: BlockT, C: Client<Block>> Reporter<'_, Block, C>
where
	C::Api: FinalityRecoveryApi<Block>,
{
	pub fn report(&self) -> Result<(), Error> {
		let info = self.guard.client.info();
		let status = self.guard.status(info.best_hash)?;
		let Some(status) = status.filter(|status| status.settings.enabled) else { return Ok(()) };
		let mut report = Report {
			at: info.best_number.saturated_into(),
			set_id: self.guard.set_id(),
			finalized: (info.finalized_number.saturated_into(), info.finalized_hash),
			pledge: None,
		};

		let finalized = report.finalized.0;
		let last_forced = status.last_forced.map_or(0, |forced| forced.enacted_at);
		let is_stalled = status.settings.is_stalled(report.at, finalized, last_forced);
		let confirms = status.successor.as_ref().is_some_and(|(at, _)| finalized >= *at);
		if !is_stalled && !confirms && status.proposal.is_none() {
			return Ok(());
		}
		let keys = self.local_voters(&status);
		if let Some((anchor, _)) = &status.proposal {
			let is_ready = is_stalled
				&& !keys.is_empty()
				&& report.set_id == status.set_id
				&& finalized <= anchor.0
				&& report.at >= anchor.0.saturating_add(ANCHOR_DEPTH);
			report.pledge = self.pledge(*anchor, is_ready)?;
		}

		for key in keys.into_iter().filter(|key| !is_on_chain(&status, key, &report)) {
			let payload = report_payload(&info.genesis_hash, &report);
			let Some(signature) = self.keystore.ed25519_sign(KEY_TYPE, key.as_ref(), &payload)?
			else {
				continue;
			};
			let mut api = self.guard.client.runtime_api();
			api.register_extension(self.pool.offchain_transaction_pool(info.best_hash));
			let taken = api.submit_report(info.best_hash, key, report.clone(), signature.into())?;
			log::debug!(target: LOG_TARGET, "Sent {report:?}; the pool took it: {taken}");
		}
		Ok(())
	}

	/// GRANDPA votes with the least of a node's keys in a set, so the others must not report.
	fn local_voters(&self, status: &Status<Block::Hash>) -> BTreeSet<AuthorityId> {
		let local = self.keystore.ed25519_public_keys(KEY_TYPE).into_iter().map(AuthorityId::from);
		let sets = status.successor.iter().map(|(_, voters)| voters).chain([&status.voters]);
		sets.filter_map(|set| local.clone().filter(|key| set.contains(key)).min()).collect()
	}

	/// The pledge to put in a report. A new one is sent only with the next block's, because the
	/// database writes in the background and a pledge must never be out before it is on disk.
	fn pledge(&self, anchor: Point<Block>, is_ready: bool) -> Result<Option<Block::Hash>, Error> {
		self.guard.with_ledger(|ledger| {
			if ledger.is_pledged_to(&anchor) {
				return Some(anchor.1);
			}
			match is_ready.then(|| ledger.pledge(self.guard, anchor))? {
				Ok(()) => log::warn!(
					target: LOG_TARGET,
					"Finality is stalled. Pledged to the recovery proposed in #{}.",
					anchor.0,
				),
				Err(reason) => log::warn!(
					target: LOG_TARGET,
					"This node cannot pledge to the recovery proposed in #{}: {reason}.",
					anchor.0,
				),
			}
			None
		})
	}
}

/// Whether the chain has the same news from `key`, and will not find it stale soon.
fn is_on_chain<H: PartialEq>(status: &Status<H>, key: &AuthorityId, new: &Report<H>) -> bool {
	status.reports.iter().any(|(voter, old)| {
		voter == key
			&& (old.set_id, &old.finalized, &old.pledge)
				== (new.set_id, &new.finalized, &new.pledge)
			&& old.at.saturating_add(status.settings.stall_window / 2) > new.at
	})
}
