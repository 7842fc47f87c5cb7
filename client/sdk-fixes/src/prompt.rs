//! Has GRANDPA vote for a block as soon as it arrives.
//!
//! The SDK's voter stays two blocks behind the best, and runs its rounds on timers that know nothing of
//! blocks. But a prevote may come as late as it likes. So here a voter with nothing to vote for holds its
//! prevote until it has. The round's timers run out meanwhile, and the precommit follows the prevotes at once.

use crate::gossip::Gossip;
use futures::StreamExt;
use futures_timer::Delay;
use sc_client_api::{BlockchainEvents, HeaderBackend, PreCommitActions};
use sc_consensus_grandpa::GrandpaParams;
use sp_consensus::{Error, SelectChain};
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::{
	collections::VecDeque,
	sync::{Arc, Mutex, OnceLock, PoisonError},
	time::Duration,
};

/// With no block for this long a round goes on without one, since returning voters catch up by rounds.
const PATIENCE_SLOTS: u32 = 3;

/// A voter precommits no sooner than 4 periods of gossip into a round, which must be over when a block
/// comes. After 7.5 it passes every vote on to more peers, which should not be.
const PERIODS_A_SLOT: u32 = 7;

/// The latest imports that stay readable, even if finality has discarded them.
const PINNED: usize = 16;

/// A `SelectChain` with which a block is final two message delays after its import. It needs nothing of the
/// runtime, and other voters need not have it.
///
/// Use it in place of the chain that it wraps, and pass the voter's parameters through [`voter`](Self::voter):
///
/// ```
/// # use sc_consensus::LongestChain;
/// # use sc_consensus_grandpa::GrandpaParams;
/// # use std::{sync::Arc, time::Duration};
/// # fn start<B: sp_runtime::traits::Block, C: sc_client_api::PreCommitActions<B>, N, S, SC, VR>(
/// # backend: Arc<sc_service::TFullBackend<B>>, client: Arc<C>,
/// # grandpa_params: GrandpaParams<B, C, N, S, SC, VR>, slot_duration: Duration) {
/// let select_chain = substrate_node_fixes::Prompt::new(LongestChain::new(backend), client.clone());
/// // …
/// let grandpa_params = select_chain.voter(grandpa_params, slot_duration);
/// # }
/// ```
pub struct Prompt<Chain, C> {
	chain: Chain,
	client: Arc<C>,
	patience: Arc<OnceLock<Duration>>,
}

impl<Chain: Clone, C> Clone for Prompt<Chain, C> {
	fn clone(&self) -> Self {
		Self {
			chain: self.chain.clone(),
			client: self.client.clone(),
			patience: self.patience.clone(),
		}
	}
}

impl<Chain, C> Prompt<Chain, C> {
	/// Wraps `chain`, which still chooses among forks.
	pub fn new(chain: Chain, client: Arc<C>) -> Self {
		Self { chain, client, patience: Arc::default() }
	}

	/// Fits GRANDPA's voter to blocks that come once in a `slot`. It drops the voting rule, shortens the
	/// timers if need be, and sends the voter's own votes straight to all peers.
	pub fn voter<Block: BlockT, N, S, SC, Rule>(
		&self,
		params: GrandpaParams<Block, C, N, S, SC, Rule>,
		slot: Duration,
	) -> GrandpaParams<Block, C, N, S, SC, ()>
	where
		C: PreCommitActions<Block>,
	{
		pin_latest(&*self.client);
		self.patience.get_or_init(|| PATIENCE_SLOTS * slot);
		let mut config = params.config;
		// A longer period would slow a set that has stock voters too. GRANDPA panics below a millisecond.
		let period = (slot / PERIODS_A_SLOT).max(Duration::from_millis(1));
		config.gossip_duration = config.gossip_duration.min(period);
		let (gossip, keystore) = (params.notification_service, config.keystore.clone());
		GrandpaParams {
			config,
			voting_rule: (),
			notification_service: Gossip::<NumberFor<Block>>::around(gossip, keystore),
			link: params.link,
			network: params.network,
			sync: params.sync,
			prometheus_registry: params.prometheus_registry,
			shared_voter_state: params.shared_voter_state,
			telemetry: params.telemetry,
			offchain_tx_pool_factory: params.offchain_tx_pool_factory,
		}
	}
}

/// Finality deletes an orphan at once, which is now before a peer's request for it can arrive. That peer would
/// take the empty answer for a lie, and ask for no block for a minute. A notification pins its block.
fn pin_latest<Block: BlockT>(client: &impl PreCommitActions<Block>) {
	let latest = Mutex::new(VecDeque::new());
	client.register_import_action(Box::new(move |import| {
		let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
		latest.push_front(import.clone());
		latest.truncate(PINNED);
		Vec::new()
	}));
}

#[async_trait::async_trait]
impl<Block: BlockT, Chain, C> SelectChain<Block> for Prompt<Chain, C>
where
	Chain: SelectChain<Block>,
	C: BlockchainEvents<Block> + HeaderBackend<Block>,
{
	async fn leaves(&self) -> Result<Vec<Block::Hash>, Error> {
		self.chain.leaves().await
	}

	async fn best_chain(&self) -> Result<Block::Header, Error> {
		self.chain.best_chain().await
	}

	/// A voter asks this with no `limit`. The import asks with one, and must not wait.
	async fn finality_target(
		&self,
		base: Block::Hash,
		limit: Option<NumberFor<Block>>,
	) -> Result<Block::Hash, Error> {
		let Some(patience) = self.patience.get().filter(|_| limit.is_none()) else {
			return self.chain.finality_target(base, limit).await;
		};
		let mut imports =
			self.client.every_import_notification_stream().take_until(Delay::new(*patience));
		loop {
			let target = self.chain.finality_target(base, None).await?;
			if target != self.client.info().finalized_hash || imports.next().await.is_none() {
				return Ok(target);
			}
		}
	}
}
