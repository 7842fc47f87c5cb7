//! Follows the best block's agenda, and answers it.

use super::Recovery;
use crate::{agenda, descends, point, v1::Reporter, Client, Error, LOG_TARGET};
use futures::StreamExt;
use pallet_finality_recovery::{
	decision::{
		chain::Agenda,
		node::{Slot, Standing, Watch},
		Heartbeat,
	},
	heartbeat_payload, FinalityHeartbeatApi, FinalityRecoveryApi,
};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::ApiExt;
use sp_consensus::SyncOracle;
use sp_consensus_grandpa::{AuthorityId, KEY_TYPE};
use sp_keystore::KeystorePtr;
use sp_runtime::{
	traits::{Block as BlockT, Header},
	SaturatedConversion,
};
use std::{
	collections::BTreeMap,
	sync::atomic::Ordering,
	time::{Duration, Instant},
};

/// Notifications that have piled up are taken together, since only the best block matters.
const BACKLOG: usize = 1_024;

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C>
where
	C::Api: FinalityRecoveryApi<Block> + FinalityHeartbeatApi<Block>,
{
	/// Moves to the fork that a ballot asks for and, while GRANDPA's voter runs with a validator's key
	/// from `keystore`, sends heartbeats. It blocks on the runtime and the disk, until the node stops.
	pub async fn follow_chain(
		self,
		keystore: Option<KeystorePtr>,
		pool: OffchainTransactionPoolFactory<Block>,
		sync: impl SyncOracle,
		slot_duration: Duration,
	) {
		let mut imports = self.0.client.import_notification_stream().ready_chunks(BACKLOG);
		let guard = self.0.guard.clone();
		let sender = keystore.map(|keystore| Reporter { guard, keystore, pool });
		let mut follower = Follower {
			recovery: self,
			sender,
			watch: Watch::default(),
			answered: None,
			sent: BTreeMap::new(),
		};
		let start = Instant::now();
		while imports.next().await.is_some() {
			let slot = start.elapsed().div_duration_f64(slot_duration) as Slot;
			let is_syncing = sync.is_major_syncing() && !follower.recovery.is_sync_in_vain();
			if let Err(error) = follower.follow(slot, is_syncing) {
				log::warn!(target: LOG_TARGET, "Could not send a heartbeat: {error}");
			}
		}
	}
}

struct Follower<Block: BlockT, C> {
	recovery: Recovery<Block, C>,
	/// A validator's keys and its way into the pool, which also sends the reports of version 1.
	sender: Option<Reporter<Block, C>>,
	watch: Watch,
	/// The last best block that was answered.
	answered: Option<Block::Hash>,
	/// Each key's last heartbeat, so that news is logged once.
	sent: BTreeMap<AuthorityId, Heartbeat<Block::Hash>>,
}

impl<Block: BlockT, C: Client<Block>> Follower<Block, C>
where
	C::Api: FinalityRecoveryApi<Block> + FinalityHeartbeatApi<Block>,
{
	fn follow(&mut self, slot: Slot, is_syncing: bool) -> Result<(), Error> {
		let shared = &self.recovery.0;
		let (info, set_id) = (shared.client.info(), shared.authority_set.set_id());
		let finalized = info.finalized_number.saturated_into();
		let agenda = agenda(&*shared.client, info.best_hash)?;
		if let Some(agenda) = &agenda {
			let (before, after) = shared.forks.edit(|forks| {
				let before = forks.pinned();
				forks.follow(agenda, finalized, set_id, slot);
				(before, forks.pinned())
			});
			if let Some((height, hash)) = after.filter(|_| after != before) {
				log::warn!(target: LOG_TARGET, "Moving to #{height} ({hash}), which may be final.");
			}
		}

		let is_voting = shared.is_voter_running.load(Ordering::Relaxed) && !is_syncing;
		let Some(sender) = self.sender.as_ref().filter(|_| is_voting) else { return Ok(()) };
		if self.answered.replace(info.best_hash) == Some(info.best_hash) {
			return Ok(());
		}
		// A promise and a pledge of version 1 exclude each other, and only this task makes either.
		let had_promised = shared.ledger.edit(|ledger| ledger.has_promised(set_id))?;
		if !had_promised && agenda.as_ref().is_none_or(|agenda| !agenda.is_active) {
			sender.report()?;
		}
		let Some(agenda) = agenda else { return Ok(()) };

		let best = shared.client.expect_header(info.best_hash)?;
		let mut standing = Standing::new(point(&best), *best.parent_hash());
		(standing.finalized, standing.set_id) = (finalized, set_id);
		standing.lag = self.watch.observe(standing.best.0, finalized, slot, &agenda.settings);
		let voters = shared.authority_set.current_authorities();
		standing.voters = voters.iter().map(|(key, _)| key.clone()).collect();
		let keys = sender.keystore.ed25519_public_keys(KEY_TYPE);
		standing.keys = keys.into_iter().map(AuthorityId::from).collect();
		standing.is_bound = self.is_bound(&agenda, info.finalized_hash)?;
		// The set changed while it was being read.
		if shared.authority_set.set_id() != set_id {
			return Ok(());
		}
		self.answer(&standing, &agenda)
	}

	/// Whether a pledge of version 1 holds the node. Retires the guard once none can again.
	fn is_bound(
		&self,
		best: &Agenda<AuthorityId, Block::Hash>,
		finalized: Block::Hash,
	) -> Result<bool, Error> {
		let shared = &self.recovery.0;
		if shared.is_guard_retired.load(Ordering::Relaxed) {
			return Ok(false);
		}
		let is_bound = shared.guard.is_bound()?;
		if best.is_active && !is_bound {
			let is_over = agenda(&*shared.client, finalized)
				.is_ok_and(|it| it.is_some_and(|it| it.is_active));
			shared.is_guard_retired.store(is_over, Ordering::Relaxed);
		}
		Ok(is_bound)
	}

	fn answer(
		&mut self,
		standing: &Standing<AuthorityId, Block::Hash>,
		agenda: &Agenda<AuthorityId, Block::Hash>,
	) -> Result<(), Error> {
		let Some(Reporter { keystore, pool, .. }) = &self.sender else { return Ok(()) };
		let (client, at) = (&*self.recovery.0.client, standing.best.1);
		let latest =
			client.runtime_api().heartbeats(at, standing.keys.iter().cloned().collect())?;
		let is_here = |block: &(_, _)| descends(client, standing.parent, block.1);
		let ledger = &self.recovery.0.ledger;
		let due = ledger.edit(|ledger| standing.reply(agenda, &latest, ledger, is_here))?;
		for (key, heartbeat) in due {
			let payload = heartbeat_payload(&client.info().genesis_hash, &heartbeat);
			let Some(signature) = keystore.ed25519_sign(KEY_TYPE, key.as_ref(), &payload)? else {
				continue;
			};
			log_news(self.sent.insert(key.clone(), heartbeat), &heartbeat);
			let mut api = client.runtime_api();
			api.register_extension(pool.offchain_transaction_pool(at));
			let taken = api.submit_heartbeat(at, key, heartbeat, signature.into())?;
			log::debug!(target: LOG_TARGET, "Sent {heartbeat:?}; the pool took it: {taken}");
		}
		Ok(())
	}
}

fn log_news<Hash: Copy + PartialEq>(previous: Option<Heartbeat<Hash>>, new: &Heartbeat<Hash>) {
	let (set_id, finalized) = (new.set_id, new.finalized);
	if new.is_stalled && previous.is_none_or(|previous| !previous.is_stalled) {
		log::warn!(target: LOG_TARGET, "Finality is stalled at #{finalized}.");
	}
	let words = |it: &Heartbeat<Hash>| it.promise.map(|it| (it.ballot, it.pledge));
	if let Some((ballot, pledge)) =
		words(new).filter(|new| previous.as_ref().and_then(words) != Some(*new))
	{
		let has_pledged = pledge.is_some_and(|pledge| pledge.ballot == ballot);
		let (verb, number) = (if has_pledged { "Pledged" } else { "Promised" }, ballot.number);
		log::warn!(target: LOG_TARGET, "{verb} to ballot {number}, which ends voter set {set_id}.");
	}
}
