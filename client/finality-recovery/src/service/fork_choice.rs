//! The block to build on and to vote for.

use crate::service::chain::{descends, point, Client};
use pallet_finality_recovery::{
	announced_set_id,
	decision::{node::Forks, SetId},
};
use sc_client_api::Backend;
use sc_consensus_grandpa::find_forced_change;
use sp_blockchain::Backend as _;
use sp_consensus::{Error, SelectChain};
use sp_runtime::traits::{Block as BlockT, Header, NumberFor};
use std::{
	collections::HashSet,
	sync::{Arc, Mutex, PoisonError},
};

/// The node's one [`Forks`]. Nobody holds its lock while reading the database.
pub(super) struct SharedForks<Block: BlockT>(Arc<Mutex<Forks<Block::Hash>>>);

impl<Block: BlockT> Clone for SharedForks<Block> {
	fn clone(&self) -> Self {
		Self(self.0.clone())
	}
}

impl<Block: BlockT> SharedForks<Block> {
	pub fn edit<R>(&self, edit: impl FnOnce(&mut Forks<Block::Hash>) -> R) -> R {
		edit(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
	}

	pub fn get(&self) -> Forks<Block::Hash> {
		self.edit(|forks| forks.clone())
	}
}

/// The set that `header` hands over to, if it does.
pub(super) fn handover<Block: BlockT>(header: &Block::Header) -> Option<SetId> {
	announced_set_id(header.digest()).filter(|_| find_forced_change::<Block>(header).is_some())
}

/// A `SelectChain` that prefers a fork with a handover, or one that a ballot asks for, to a longer
/// one. Among equals it leaves the choice to `Inner`.
pub struct ForkChoice<Block: BlockT, C, Inner> {
	pub(super) client: Arc<C>,
	pub(super) forks: SharedForks<Block>,
	inner: Inner,
}

impl<Block: BlockT, C, Inner: Clone> Clone for ForkChoice<Block, C, Inner> {
	fn clone(&self) -> Self {
		Self { client: self.client.clone(), forks: self.forks.clone(), inner: self.inner.clone() }
	}
}

impl<Block: BlockT, C: Client<Block>, Inner: SelectChain<Block>> ForkChoice<Block, C, Inner> {
	/// Wraps `inner`, and finds the handovers in `backend` that are not finalized yet.
	pub fn new(
		client: Arc<C>,
		backend: &impl Backend<Block>,
		inner: Inner,
	) -> sp_blockchain::Result<Self> {
		let finalized = client.info().finalized_number;
		let (mut forks, mut seen) = (Forks::default(), HashSet::new());
		let mut blocks = backend.blockchain().leaves()?;
		while let Some(hash) = blocks.pop() {
			let header = client.header(hash)?.filter(|header| *header.number() > finalized);
			if let Some(header) = header.filter(|_| seen.insert(hash)) {
				if let Some(set_id) = handover::<Block>(&header) {
					forks.note_handover(set_id, point(&header));
				}
				blocks.push(*header.parent_hash());
			}
		}
		Ok(Self { client, forks: SharedForks(Arc::new(Mutex::new(forks))), inner })
	}

	fn header(&self, hash: Block::Hash) -> Result<Block::Header, Error> {
		self.client.expect_header(hash).map_err(|error| Error::ChainLookup(error.to_string()))
	}

	/// The longest fork of the highest rank, if that is above the rank of the inner choice.
	async fn overrule(&self) -> Result<Option<Block::Header>, Error> {
		let forks = self.forks.get();
		if forks.is_indifferent() {
			return Ok(None);
		}
		let rank = |tip| forks.rank(|block| descends(&*self.client, tip, block.1));
		let usual = rank(self.inner.best_chain().await?.hash());
		let finalized = self.client.info().finalized_hash;
		let mut better = Vec::new();
		for leaf in self.inner.leaves().await? {
			let rank = rank(leaf);
			if rank > usual && descends(&*self.client, leaf, finalized) {
				better.push((rank, self.header(leaf)?));
			}
		}
		Ok(better.into_iter().max_by_key(|(rank, leaf)| (*rank, point(leaf))).map(|(_, leaf)| leaf))
	}
}

#[async_trait::async_trait]
impl<Block: BlockT, C: Client<Block>, Inner: SelectChain<Block>> SelectChain<Block>
	for ForkChoice<Block, C, Inner>
{
	async fn leaves(&self) -> Result<Vec<Block::Hash>, Error> {
		self.inner.leaves().await
	}

	async fn best_chain(&self) -> Result<Block::Header, Error> {
		match self.overrule().await? {
			Some(header) => Ok(header),
			None => self.inner.best_chain().await,
		}
	}

	async fn finality_target(
		&self,
		base: Block::Hash,
		limit: Option<NumberFor<Block>>,
	) -> Result<Block::Hash, Error> {
		let Some(mut target) = self.overrule().await? else {
			return self.inner.finality_target(base, limit).await;
		};
		while limit.is_some_and(|limit| *target.number() > limit) {
			target = self.header(*target.parent_hash())?;
		}
		match descends(&*self.client, target.hash(), base) {
			true => Ok(target.hash()),
			false => Err(Error::ChainLookup(format!("{base} is not on the best chain"))),
		}
	}
}
