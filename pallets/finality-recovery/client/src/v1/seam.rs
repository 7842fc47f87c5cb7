//! Runs version 1 beside today's protocol, for as long as the chain may need it.

use super::{ledger::Chain, reporter::Reporter, Guard};
use crate::{agenda, Client, Error};
use pallet_finality_recovery::{FinalityHeartbeatApi, FinalityRecoveryApi};
use sc_consensus_grandpa::{SharedAuthoritySet, VotingRule, VotingRuleResult, VotingRulesBuilder};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_keystore::KeystorePtr;
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::sync::{
	atomic::{AtomicBool, Ordering},
	Arc,
};

pub(crate) struct Version1<Block: BlockT, C> {
	guard: Guard<Block, C>,
	/// Whether finality has passed the end of version 1, so that there is nothing left to guard.
	is_retired: Arc<AtomicBool>,
}

impl<Block: BlockT, C: Client<Block>> Version1<Block, C>
where
	C::Api: FinalityRecoveryApi<Block>,
{
	pub fn new(
		client: Arc<C>,
		authority_set: SharedAuthoritySet<Block::Hash, NumberFor<Block>>,
	) -> Self {
		Self { guard: Guard::new(client, authority_set), is_retired: Arc::default() }
	}

	/// `rule`, followed by the guard until that is retired.
	pub fn guarded(
		&self,
		rule: impl VotingRule<Block, C> + Clone + 'static,
	) -> Arc<dyn VotingRule<Block, C>> {
		let guarded = VotingRulesBuilder::new().add(rule.clone()).add(self.guard.clone()).build();
		let is_retired = self.is_retired.clone();
		Arc::new(Retiring { plain: Arc::new(rule), guarded: Arc::new(guarded), is_retired })
	}

	/// Sends the reports and pledges that the best block calls for.
	pub fn report(
		&self,
		keystore: &KeystorePtr,
		pool: &OffchainTransactionPoolFactory<Block>,
	) -> Result<(), Error> {
		Reporter { guard: &self.guard, keystore, pool }.report()
	}

	/// Whether a pledge that may still force a change holds the node. Once none can again, the guard
	/// is retired.
	pub fn binds(&self) -> Result<bool, Error>
	where
		C::Api: FinalityHeartbeatApi<Block>,
	{
		if self.is_retired.load(Ordering::Relaxed) {
			return Ok(false);
		}
		let is_bound = self.guard.with_ledger(|ledger| ledger.binds(self.guard.set_id()))?;
		// While it warp-syncs, a node lacks the finalized block's state. The guard just stays longer.
		let at_finality = agenda(&*self.guard.client, self.guard.finalized().1).ok().flatten();
		let is_over = at_finality.is_some_and(|agenda| agenda.is_active);
		self.is_retired.store(is_over && !is_bound, Ordering::Relaxed);
		Ok(is_bound)
	}
}

struct Retiring<Block: BlockT, C> {
	plain: Arc<dyn VotingRule<Block, C>>,
	guarded: Arc<dyn VotingRule<Block, C>>,
	is_retired: Arc<AtomicBool>,
}

impl<Block: BlockT, C> Clone for Retiring<Block, C> {
	fn clone(&self) -> Self {
		let Self { plain, guarded, is_retired } = self;
		Self { plain: plain.clone(), guarded: guarded.clone(), is_retired: is_retired.clone() }
	}
}

impl<Block: BlockT, C: Client<Block>> VotingRule<Block, C> for Retiring<Block, C> {
	fn restrict_vote(
		&self,
		backend: Arc<C>,
		base: &Block::Header,
		best_target: &Block::Header,
		current_target: &Block::Header,
	) -> VotingRuleResult<Block> {
		let rule =
			if self.is_retired.load(Ordering::Relaxed) { &self.plain } else { &self.guarded };
		rule.restrict_vote(backend, base, best_target, current_target)
	}
}
