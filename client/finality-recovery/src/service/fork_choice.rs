//! The block to build on and to vote for.

use crate::service::chain::{descends, point, Client};
use pallet_finality_recovery::{
	announced_set_id,
	decision::{node::Forks, Height, SetId},
};
use sc_client_api::Backend;
use sc_consensus_grandpa::find_forced_change;
use sp_blockchain::Backend as _;
use sp_consensus::{Error, SelectChain};
use sp_runtime::{
	traits::{Block as BlockT, Header, NumberFor},
	ConsensusEngineId, SaturatedConversion,
};
use std::{
	collections::HashSet,
	sync::{Arc, Mutex, PoisonError},
};

/// Marks the digest in which `pallet-weighted-voting`, on a chain that has it, names a confirmed block.
const VOTING: ConsensusEngineId = *b"WVOT";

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

/// The latest block of `header`'s fork that is confirmed or final. The runtime checks the digest.
pub(super) fn confirmed<H: Header>(header: &H, finalized: H::Number) -> Height {
	let named = header.digest().convert_first(|log| log.consensus_try_to(&VOTING));
	named.unwrap_or(0).max(finalized.saturated_into())
}

/// A `SelectChain` that prefers the fork of the highest [rank](Forks::rank) to a longer one. Among equals
/// it leaves the choice to `Inner`.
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
		let (forks, info) = (self.forks.get(), self.client.info());
		let rank = |tip: &Block::Header| {
			let contains = |block: &(_, _)| descends(&*self.client, tip.hash(), block.1);
			forks.rank(contains, confirmed(tip, info.finalized_number))
		};
		let usual = rank(&self.inner.best_chain().await?);
		// Finality may prune a leaf at any moment.
		let leaves = self.inner.leaves().await?.into_iter().filter_map(|it| self.header(it).ok());
		let better = leaves.map(|leaf| (rank(&leaf), leaf)).filter(|(rank, leaf)| {
			*rank > usual && descends(&*self.client, leaf.hash(), info.finalized_hash)
		});
		Ok(better.max_by_key(|(rank, leaf)| (*rank, point(leaf))).map(|(_, leaf)| leaf))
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
