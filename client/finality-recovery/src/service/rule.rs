//! The node's voting rule, with what recovery adds to it.

use super::Recovery;
use crate::service::chain::{descends, Client};
use futures::FutureExt;
use pallet_finality_recovery::decision::Height;
use sc_consensus_grandpa::{VotingRule, VotingRuleResult};
use sp_runtime::{
	traits::{Block as BlockT, Header},
	SaturatedConversion,
};
use std::sync::{Arc, Mutex, PoisonError};

/// The block that GRANDPA last offered for a prevote, and the one that the rule made of it.
#[derive(Clone, Default)]
pub(super) struct LastPrevote(Arc<Mutex<Option<(Height, Height)>>>);

impl LastPrevote {
	/// Puts `prevote` in place of the last, and returns that.
	pub fn replace(&self, prevote: Option<(Height, Height)>) -> Option<(Height, Height)> {
		std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), prevote)
	}
}

/// The voting rule that [`Recovery::voter`] gives to GRANDPA.
pub struct RecoveryRule<Block: BlockT, C> {
	recovery: Recovery<Block, C>,
	inner: Arc<dyn VotingRule<Block, C>>,
}

impl<Block: BlockT, C> Clone for RecoveryRule<Block, C> {
	fn clone(&self) -> Self {
		Self { recovery: self.recovery.clone(), inner: self.inner.clone() }
	}
}

impl<Block: BlockT, C: Client<Block>> RecoveryRule<Block, C> {
	pub(super) fn new(
		recovery: Recovery<Block, C>,
		rule: impl VotingRule<Block, C> + 'static,
	) -> Self {
		Self { inner: Arc::new(rule), recovery }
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
		let handover = shared.forks.get().handover(shared.authority_set.set_id(), |block| {
			descends(&*backend, current_target.hash(), block.1)
		});
		let raise = move |(hash, number)| match handover {
			Some((height, handover)) if number < height.into() => (handover, height.into()),
			_ => (hash, number),
		};
		let restricted = self.inner.restrict_vote(backend, base, best_target, current_target);
		let (offered, last) = (*current_target.number(), shared.last_prevote.clone());
		Box::pin(restricted.map(move |target| {
			let target = target.map(raise);
			let chosen = target.map_or(offered, |(_, number)| number);
			last.replace(Some((offered.saturated_into(), chosen.saturated_into())));
			target
		}))
	}
}
