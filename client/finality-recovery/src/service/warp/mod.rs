//! Warp sync that crosses handovers.

mod certificates;
mod change;
mod commit;
mod finality_proof;
mod index;
mod late;
mod proof;
mod serve;
#[cfg(test)]
mod tests;
mod verify;

pub(super) use change::Signal;
pub(super) use verify::Proven;
pub use verify::Trust;

use super::Recovery;
use crate::{service::chain::Client, LOG_TARGET};
use futures::StreamExt;
use index::Index;
use sc_client_api::Backend;
use sc_consensus_grandpa::{
	best_justification, warp_proof::NetworkProvider, BlockNumberOps, SharedAuthoritySet,
};
use sc_network_sync::strategy::warp::{EncodedProof, Verifier, WarpSyncProvider};
use sp_blockchain::HeaderBackend;
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::{future::Future, sync::Arc};
use verify::ProofVerifier;

/// The SDK's type for the errors of warp sync.
type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// Makes and checks warp proofs, and serves certificates over RPC. See [`Recovery::warp_sync`].
///
/// A proof is the SDK's own, byte for byte, unless it crosses a handover that is not justified yet.
pub struct WarpSync<Block: BlockT, B> {
	backend: Arc<B>,
	authority_set: SharedAuthoritySet<Block::Hash, NumberFor<Block>>,
	index: Arc<Index<Block>>,
	proven: Proven<Block>,
	trust: Trust<Block::Hash>,
}

impl<Block: BlockT, B> Clone for WarpSync<Block, B> {
	fn clone(&self) -> Self {
		Self {
			backend: self.backend.clone(),
			authority_set: self.authority_set.clone(),
			index: self.index.clone(),
			proven: self.proven.clone(),
			trust: self.trust.clone(),
		}
	}
}

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C> {
	/// Returns the provider for `WarpSyncConfig::WithProvider`, and a blocking task to spawn, which
	/// keeps the list of changes that proofs are made from, and stores late justifications with their
	/// blocks. It fails for another chain's checkpoint.
	pub fn warp_sync<B: Backend<Block> + 'static>(
		&self,
		backend: Arc<B>,
		trust: Trust<Block::Hash>,
	) -> sp_blockchain::Result<(WarpSync<Block, B>, impl Future<Output = ()> + Send + 'static)> {
		if let Some(checkpoint) = &trust.checkpoint {
			let checked = verify::check_checkpoint(checkpoint, self.0.client.info().genesis_hash);
			checked.map_err(|cause| sp_blockchain::Error::Application(cause.into()))?;
		}
		let warp = WarpSync {
			index: Arc::new(Index::load(&*backend)?),
			backend,
			authority_set: self.0.authority_set.clone(),
			proven: self.0.proven.clone(),
			trust,
		};
		let finality = self.0.client.finality_notification_stream();
		let mut cues = futures::stream::iter([()]).chain(finality.map(drop)).ready_chunks(1_024);
		let (index, backend) = (warp.index.clone(), warp.backend.clone());
		let keep_up = async move {
			while cues.next().await.is_some() {
				loop {
					match index.advance(&*backend) {
						// An old database takes minutes, in which the node may have to stop.
						Ok(index::Progress::Behind) => {
							futures_timer::Delay::new(Default::default()).await
						}
						Ok(_) => break,
						Err(error) => {
							break log::warn!(target: LOG_TARGET, "Cannot list the changes of voters: {error}")
						}
					}
				}
			}
		};
		Ok((warp, keep_up))
	}
}

impl<Block: BlockT, B: Backend<Block>> WarpSync<Block, B> {
	/// The finalized blocks that signal a change, or `None` while old blocks are missing or unread.
	fn changes(&self) -> sp_blockchain::Result<Option<Vec<NumberFor<Block>>>> {
		let progress = self.index.advance(&*self.backend)?;
		Ok((progress == index::Progress::Done).then(|| self.index.changes()))
	}
}

impl<Block: BlockT, B: Backend<Block>> WarpSyncProvider<Block> for WarpSync<Block, B>
where
	NumberFor<Block>: BlockNumberOps,
{
	fn generate(&self, start: Block::Hash) -> Result<EncodedProof, AnyError> {
		// First, so that the list reaches at least as far.
		let latest = best_justification(&*self.backend)?;
		let Some(changes) = self.changes()? else {
			let (backend, authority_set) = (self.backend.clone(), self.authority_set.clone());
			return NetworkProvider::new(backend, authority_set, Vec::new()).generate(start);
		};
		let chain = self.backend.blockchain();
		Ok(serve::prove(chain, &changes, start, latest, proof::MAX_SIZE)?.into())
	}

	fn create_verifier(&self) -> Box<dyn Verifier<Block>> {
		let voters = self.authority_set.current_authorities();
		let voters = voters.iter().map(|(key, info)| (key.clone(), info.weight().get())).collect();
		let first = (self.authority_set.set_id(), voters);
		let genesis = self.backend.blockchain().info().genesis_hash;
		Box::new(ProofVerifier::new(genesis, first, self.trust.clone(), self.proven.clone()))
	}
}
