//! What every part asks of the node's chain.

use pallet_finality_recovery::{
	decision::{chain::Agenda, Height},
	FinalityHeartbeatApi,
};
use sc_client_api::{AuxStore, BlockchainEvents};
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_blockchain::{HeaderBackend, HeaderMetadata};
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::{
	traits::{Block as BlockT, Header},
	SaturatedConversion,
};

/// What they need of a client. A full node's has it all.
pub trait Client<Block: BlockT>:
	ProvideRuntimeApi<Block>
	+ HeaderBackend<Block>
	+ HeaderMetadata<Block, Error = sp_blockchain::Error>
	+ BlockchainEvents<Block>
	+ AuxStore
	+ 'static
{
}

impl<Block: BlockT, C> Client<Block> for C where
	C: ProvideRuntimeApi<Block>
		+ HeaderBackend<Block>
		+ HeaderMetadata<Block, Error = sp_blockchain::Error>
		+ BlockchainEvents<Block>
		+ AuxStore
		+ 'static
{
}

/// A block's number and hash.
pub type Point<Block> = (Height, <Block as BlockT>::Hash);

pub fn point<H: Header>(header: &H) -> (Height, H::Hash) {
	((*header.number()).saturated_into(), header.hash())
}

/// Whether `block` is `ancestor` or descends from it. The lookup fails for a block that has not come
/// yet or was pruned with its fork, and such a block is on no chain that the node can follow.
pub fn descends<Block: BlockT>(
	client: &impl Client<Block>,
	block: Block::Hash,
	ancestor: Block::Hash,
) -> bool {
	sp_blockchain::lowest_common_ancestor(client, block, ancestor)
		.is_ok_and(|common| common.hash == ancestor)
}

/// `None` while the runtime takes no heartbeats.
pub fn agenda<Block: BlockT, C: Client<Block>>(
	client: &C,
	at: Block::Hash,
) -> Result<Option<Agenda<AuthorityId, Block::Hash>>, ApiError>
where
	C::Api: FinalityHeartbeatApi<Block>,
{
	let api = client.runtime_api();
	api.has_api::<dyn FinalityHeartbeatApi<Block>>(at)?.then(|| api.agenda(at)).transpose()
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
	#[error(transparent)]
	Database(#[from] sp_blockchain::Error),
	#[error(transparent)]
	Runtime(#[from] ApiError),
	#[error(transparent)]
	Keystore(#[from] sp_keystore::Error),
}
