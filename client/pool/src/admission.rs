//! Which votes come too late to enter the pool, by the best block. The [gate](crate::gate) orders the rest.

use crate::{
	gate::{TooLate, Turn},
	vote_pool::{PoolClient, VotePool},
};
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::VotePoolApi;
use sc_transaction_pool_api::error::Error as PoolError;
use sp_runtime::{traits::Block as BlockT, transaction_validity::InvalidTransaction, Saturating};
use std::sync::PoisonError;

/// An off-chain worker whose block is this far behind the best has been overtaken by later ones, which
/// vote in every round that is still open.
const OVERTAKEN: u32 = 2;

impl<Block: BlockT, C: PoolClient<Block>> VotePool<Block, C> {
	/// `None` if the runtime cannot tell, and then its own check of a vote decides.
	fn last_closed_round(&self) -> Option<RoundIndex> {
		let best = self.client.info().best_hash;
		// Only whole values are stored.
		let mut closed = self.closed.lock().unwrap_or_else(PoisonError::into_inner);
		if closed.0 != best {
			let ask = || self.client.runtime_api().last_closed_round(best).ok();
			*closed = (best, self.has_api(best).unwrap_or(false).then(ask).flatten());
		}
		closed.1
	}

	/// Waits for the turn of a transaction from outside. A late vote gets the runtime's own answer to one.
	pub(crate) async fn admit(
		&self,
		transaction: &Block::Extrinsic,
	) -> Result<Option<Turn<'_>>, PoolError> {
		let turn = self.gate.pass((self.round_of)(transaction), || self.last_closed_round());
		turn.await.map_err(|TooLate| PoolError::InvalidTransaction(InvalidTransaction::Stale))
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
		let turn = futures::executor::block_on(self.gate.pass_own());
		let best = self.client.info().best_number;
		let is_overtaken = |block| best.saturating_sub(block) >= OVERTAKEN.into();
		match self.client.number(at).ok().flatten().is_some_and(is_overtaken) {
			true => Err(PoolError::InvalidTransaction(InvalidTransaction::Stale)),
			false => Ok(Some(turn)),
		}
	}
}
