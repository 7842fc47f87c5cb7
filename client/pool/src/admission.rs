//! Which votes come too late to enter the pool, by the best block. The [gate](crate::gate) orders the rest.

use crate::{
	gate::{TooLate, Turn},
	vote_pool::{lock, PoolClient, VotePool},
};
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::VotePoolApi;
use sc_transaction_pool_api::error::Error as PoolError;
use sp_runtime::{
	traits::Block as BlockT, transaction_validity::InvalidTransaction::Stale, Saturating,
};

/// An off-chain worker whose block is this far behind the best has been overtaken by later ones, which
/// vote in every round that is still open.
const OVERTAKEN: u32 = 2;

/// Whether an honest peer may have sent a vote that is refused so: a block has spent it, or a copy has
/// replaced it. The network would punish that peer, unless it hears that the pool has the vote.
pub(crate) fn is_outrun(error: &PoolError) -> bool {
	use PoolError::*;
	matches!(error, InvalidTransaction(Stale) | TemporarilyBanned | TooLowPriority { .. })
}

impl<Block: BlockT, C: PoolClient<Block>> VotePool<Block, C> {
	/// `None` if the runtime cannot tell, and then its own check of a vote decides.
	fn last_closed_round(&self) -> Option<RoundIndex> {
		let best = self.client.info().best_hash;
		let mut closed = lock(&self.shared.closed);
		if closed.0 != best {
			let ask = || self.client.runtime_api().last_closed_round(best).ok();
			*closed = (best, self.has_api(best).unwrap_or(false).then(ask).flatten());
		}
		closed.1
	}

	/// Waits for the turn of a transaction from outside. A late vote gets the runtime's own answer to one.
	pub(crate) async fn admit(
		&self,
		round: Option<RoundIndex>,
	) -> Result<Option<Turn<'_>>, PoolError> {
		let turn = self.shared.gate.pass(round, || self.last_closed_round());
		turn.await.map_err(|TooLate| PoolError::InvalidTransaction(Stale))
	}

	/// Blocks until the turn of a vote from the off-chain worker of block `at`, and refuses it if that has
	/// been overtaken. Such a worker has a thread of its own.
	pub(crate) fn admit_local(
		&self,
		at: Block::Hash,
		transaction: &Block::Extrinsic,
	) -> Result<Option<Turn<'_>>, PoolError> {
		if (self.round_of)(transaction).is_none() {
			return Ok(None);
		}
		let turn = futures::executor::block_on(self.shared.gate.pass_own());
		let best = self.client.info().best_number;
		let is_overtaken = |block| best.saturating_sub(block) >= OVERTAKEN.into();
		match self.client.number(at).ok().flatten().is_some_and(is_overtaken) {
			true => Err(PoolError::InvalidTransaction(Stale)),
			false => Ok(Some(turn)),
		}
	}
}
