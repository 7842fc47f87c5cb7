//! The node's voting rule, with what recovery adds to it.

use super::Recovery;
use crate::{descends, Client};
use futures::FutureExt;
use pallet_finality_recovery::FinalityRecoveryApi;
use sc_consensus_grandpa::{VotingRule, VotingRuleResult, VotingRulesBuilder};
use sp_runtime::traits::{Block as BlockT, Header};
use std::sync::{atomic::Ordering, Arc};

/// The voting rule that [`Recovery::voter`] gives to GRANDPA.
pub struct RecoveryRule<Block: BlockT, C> {
	recovery: Recovery<Block, C>,
	plain: Arc<dyn VotingRule<Block, C>>,
	/// The same, followed by the guard of version 1.
	guarded: Arc<dyn VotingRule<Block, C>>,
}

impl<Block: BlockT, C> Clone for RecoveryRule<Block, C> {
	fn clone(&self) -> Self {
		let Self { recovery, plain, guarded } = self;
		Self { recovery: recovery.clone(), plain: plain.clone(), guarded: guarded.clone() }
	}
}

impl<Block: BlockT, C: Client<Block>> RecoveryRule<Block, C>
where
	C::Api: FinalityRecoveryApi<Block>,
{
	pub(super) fn new(
		recovery: Recovery<Block, C>,
		rule: impl VotingRule<Block, C> + Clone + 'static,
	) -> Self {
		let guarded = VotingRulesBuilder::new().add(rule.clone()).add(recovery.0.guard.clone());
		Self { recovery, plain: Arc::new(rule), guarded: Arc::new(guarded.build()) }
	}
}

impl<Block: BlockT, C: Client<Block>> VotingRule<Block, C> for RecoveryRule<Block, C> {
	fn restrict_vote(
		&self,
		backend: Arc<C>,
		base: &Block::Header,
		best_target: &Block::Header,
		current_target: &Block::Header,
	) -> VotingRuleResult<Block> {
		let shared = &self.recovery.0;
		let floor = shared.forks.get().floor(shared.authority_set.set_id(), |block| {
			descends(&*backend, current_target.hash(), block.1)
		});
		let is_retired = shared.is_guard_retired.load(Ordering::Relaxed);
		let rule = if is_retired { &self.plain } else { &self.guarded };
		let raise = move |(hash, number)| match floor {
			Some((height, floor)) if number < height.into() => (floor, height.into()),
			_ => (hash, number),
		};
		let restricted = rule.restrict_vote(backend, base, best_target, current_target);
		Box::pin(restricted.map(move |target| target.map(raise)))
	}
}
