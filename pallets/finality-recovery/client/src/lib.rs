//! The node's side of `pallet-finality-recovery`.
//!
//! A validator's node makes one [`Guard`], adds it as the *last* of GRANDPA's voting rules, and
//! spawns [`report_finality`] with a clone of it. Reports without the voting rule are unsafe: the
//! rule is what keeps the promises of a pledge. Any node can serve [`FinalityRecovery`] over RPC.

#![warn(missing_docs)]

mod guard;
mod ledger;
mod reporter;
mod rpc;

pub use guard::Guard;
pub use reporter::report_finality;
pub use rpc::{FinalityRecovery, FinalityRecoveryRpcServer};

use pallet_finality_recovery::decision::Height;
use sc_client_api::{AuxStore, BlockchainEvents};
use sp_api::ProvideRuntimeApi;
use sp_blockchain::{HeaderBackend, HeaderMetadata};
use sp_runtime::traits::Block as BlockT;

const LOG_TARGET: &str = "finality-recovery";

/// What this crate needs of a client. A full node's has it all.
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
type Point<Block> = (Height, <Block as BlockT>::Hash);

#[derive(Debug, thiserror::Error)]
enum Error {
	#[error(transparent)]
	Database(#[from] sp_blockchain::Error),
	#[error(transparent)]
	Runtime(#[from] sp_api::ApiError),
	#[error(transparent)]
	Keystore(#[from] sp_keystore::Error),
	#[error("the stored pledge cannot be read: {0}")]
	Ledger(#[from] codec::Error),
}
