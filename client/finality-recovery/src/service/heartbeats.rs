//! Follows the best block's agenda, and answers it.

use super::Recovery;
use crate::{
	service::chain::{agenda, descends, point, Client, Error},
	LOG_TARGET,
};
use futures::StreamExt;
use pallet_finality_recovery::{
	decision::{
		chain::Agenda,
		node::{Hearing, Position, Votes, Watch},
		Heartbeat, Slot,
	},
	heartbeat_payload, FinalityHeartbeatApi,
};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::ApiExt;
use sp_consensus::SyncOracle;
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature, KEY_TYPE};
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

/// Starts a node's mark, and in practice no block's hash.
const MARK: &[u8] = b"FRECmark";

const USED_ELSEWHERE: &str = "This node's GRANDPA key has been used elsewhere: it has run without this \
	ledger, on a spare, an earlier node or a later state of this disk. Stop any other node that has it. \
	This one votes, but counts as absent for a recovery until it has been alone while finality runs.";

const ALONE: &str =
	"Finality runs and its key is on no other node, so this one counts for a recovery again.";

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C>
where
	C::Api: FinalityHeartbeatApi<Block>,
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
		let mut follower = Follower::new(self, keystore, pool);
		let start = Instant::now();
		while imports.next().await.is_some() {
			let slot = start.elapsed().div_duration_f64(slot_duration) as Slot;
			let is_syncing = sync.is_major_syncing() && !follower.recovery.is_sync_in_vain();
			let due = follower.follow(slot, is_syncing);
			if let Err(error) = due.and_then(|due| follower.send(due)) {
				log::warn!(target: LOG_TARGET, "Could not send a heartbeat: {error}");
			}
		}
	}
}

pub(super) fn draw_mark<Hash: Default + AsMut<[u8]>>() -> Hash {
	let mut mark = Hash::default();
	let bytes = MARK.iter().copied().chain(std::iter::repeat_with(rand::random));
	mark.as_mut().iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
	mark
}

/// A signed heartbeat, and the best block that it answers.
pub(super) struct Answer<Hash> {
	pub at: Hash,
	pub key: AuthorityId,
	pub heartbeat: Heartbeat<Hash>,
	pub signature: AuthoritySignature,
}

pub(super) struct Follower<Block: BlockT, C> {
	recovery: Recovery<Block, C>,
	/// A validator's keys.
	keystore: Option<KeystorePtr>,
	pool: OffchainTransactionPoolFactory<Block>,
	watch: Watch,
	hearing: Hearing,
	/// The last best block that was answered.
	answered: Option<Block::Hash>,
	/// Each key's last heartbeat, so that news is logged once.
	sent: BTreeMap<AuthorityId, Heartbeat<Block::Hash>>,
}

impl<Block: BlockT, C: Client<Block>> Follower<Block, C>
where
	C::Api: FinalityHeartbeatApi<Block>,
{
	pub fn new(
		recovery: Recovery<Block, C>,
		keystore: Option<KeystorePtr>,
		pool: OffchainTransactionPoolFactory<Block>,
	) -> Self {
		if recovery.is_in_doubt() && keystore.is_some() {
			log::warn!(target: LOG_TARGET, "{USED_ELSEWHERE}");
		}
		let (watch, hearing, sent) = Default::default();
		Self { recovery, keystore, pool, watch, hearing, answered: None, sent }
	}

	/// Follows the best block's ballot, and returns the heartbeats that are due.
	pub fn follow(
		&mut self,
		slot: Slot,
		is_syncing: bool,
	) -> Result<Vec<Answer<Block::Hash>>, Error> {
		let shared = &self.recovery.0;
		let (info, set_id) = (shared.client.info(), shared.authority_set.set_id());
		let finalized = info.finalized_number.saturated_into();
		self.recovery.locate_ledger()?;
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
		let Some(keystore) = self.keystore.as_ref().filter(|_| is_voting) else {
			return Ok(Vec::new());
		};
		if self.answered.replace(info.best_hash) == Some(info.best_hash) {
			return Ok(Vec::new());
		}
		let Some(agenda) = agenda else { return Ok(Vec::new()) };

		let best = shared.client.expect_header(info.best_hash)?;
		let mut position = Position::new(point(&best), *best.parent_hash(), shared.mark, |it| {
			it.as_ref().starts_with(MARK)
		});
		(position.finalized, position.set_id) = (finalized, set_id);
		position.lag = self.watch.observe(position.best.0, finalized, slot, &agenda.settings);
		let voters = shared.authority_set.current_authorities();
		position.voters = voters.iter().map(|(key, _)| key.clone()).collect();
		let keys = keystore.ed25519_public_keys(KEY_TYPE);
		position.keys = keys.into_iter().map(AuthorityId::from).collect();
		// The set changed while it was being read.
		if shared.authority_set.set_id() != set_id {
			return Ok(Vec::new());
		}

		let asked = match agenda.is_urgent {
			true => position.keys.union(&position.voters).cloned().collect(),
			false => position.keys.iter().cloned().collect(),
		};
		let latest = shared.client.runtime_api().heartbeats(info.best_hash, asked)?;
		let voter_state = shared.voter_state().clone();
		if let Some(state) = voter_state.and_then(|it| it.voter_state()) {
			let (round, heard) = state.best_round;
			// Each voter has weight 1.
			let mut votes = Votes::new((set_id, round), heard.total_weight.get().saturated_into());
			(votes.prevotes, votes.precommits) =
				(heard.prevote_ids.len(), heard.precommit_ids.len());
			position.hears_too_few = self.hearing.observe(votes, &agenda, &latest, slot);
		}
		self.answer(keystore, &position, &agenda, &latest)
	}

	fn answer(
		&self,
		keystore: &KeystorePtr,
		position: &Position<AuthorityId, Block::Hash>,
		agenda: &Agenda<AuthorityId, Block::Hash>,
		latest: &[(AuthorityId, Heartbeat<Block::Hash>)],
	) -> Result<Vec<Answer<Block::Hash>>, Error> {
		let (client, at) = (&*self.recovery.0.client, position.best.1);
		let is_here = |block: &_| descends(client, position.parent, *block);
		let (was_in_doubt, keys) = (self.recovery.is_in_doubt(), position.keys.iter().cloned());
		// The finalized block may have no state yet, or a runtime without heartbeats. The doubt just lasts.
		let ask = || client.runtime_api().heartbeats(client.info().finalized_hash, keys.collect());
		let finalized = was_in_doubt.then(ask).and_then(Result::ok).unwrap_or_default();
		// Each heartbeat is recorded. So a node that could record no precommit is not taken for live.
		let due = self.recovery.0.ledger.edit(|ledger| {
			finalized.iter().for_each(|(_, it)| ledger.trail.settle(position.mark, it));
			position.reply(agenda, latest, ledger, is_here)
		})?;
		match (was_in_doubt, self.recovery.is_in_doubt()) {
			(false, true) => log::warn!(target: LOG_TARGET, "{USED_ELSEWHERE}"),
			(true, false) => log::info!(target: LOG_TARGET, "{ALONE}"),
			_ => {}
		}
		let mut answers = Vec::new();
		for (key, heartbeat) in due {
			let payload = heartbeat_payload(&client.info().genesis_hash, &heartbeat);
			if let Some(signature) = keystore.ed25519_sign(KEY_TYPE, key.as_ref(), &payload)? {
				answers.push(Answer { at, key, heartbeat, signature: signature.into() });
			}
		}
		Ok(answers)
	}

	fn send(&mut self, answers: Vec<Answer<Block::Hash>>) -> Result<(), Error> {
		for Answer { at, key, heartbeat, signature } in answers {
			log_news(self.sent.insert(key.clone(), heartbeat), &heartbeat);
			let mut api = self.recovery.0.client.runtime_api();
			api.register_extension(self.pool.offchain_transaction_pool(at));
			let taken = api.submit_heartbeat(at, key, heartbeat, signature)?;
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
