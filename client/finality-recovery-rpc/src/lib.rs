//! The `finalityRecovery_*` JSON-RPC methods. `finality-recovery-node` serves them, and a Rust client gets
//! them from [`FinalityRecoveryRpcClient`].

#![warn(missing_docs)]

mod runtime;
mod status;

pub use runtime::Runtime;
pub use status::{Attendee, Change, Report, Status, Wait};

use jsonrpsee::{core::RpcResult, proc_macros::rpc, types::ErrorObjectOwned};
use pallet_finality_recovery::decision::{Height, SetId};
use serde::{Deserialize, Serialize};
use sp_consensus_grandpa::AuthorityId;
use sp_core::Bytes;

/// Both answer as of the best block.
#[rpc(client, server, namespace = "finalityRecovery")]
pub trait FinalityRecoveryRpc {
	/// What recovery sees, what it has done, and why it is waiting.
	#[method(name = "status", blocking)]
	fn status(&self) -> RpcResult<Status>;

	/// The first eight forced changes that are finalized after block `after`, with their certificates.
	#[method(name = "certificates", blocking)]
	fn certificates(&self, after: Option<Height>) -> RpcResult<Vec<Handover>>;
}

/// A forced change that is finalized.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub struct Handover {
	pub number: Height,
	pub hash: Bytes,
	/// Of the new voters, if the header names it.
	pub set_id: Option<SetId>,
	pub voters: Vec<AuthorityId>,
	pub certificate: Option<Bytes>,
}

/// A finalized block and the voters after it, which a node takes on trust.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Checkpoint<Hash> {
	/// The chain's first block.
	pub genesis: Hash,
	/// The finalized block's number.
	pub number: Height,
	/// Its hash.
	pub hash: Hash,
	/// The set that finalizes its children.
	pub set_id: SetId,
	/// That set's voters, with their weights.
	pub voters: Vec<(AuthorityId, u64)>,
}

/// Why a request failed.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
	#[error("this block's runtime has no {0}: upgrade the runtime")]
	NoApi(String),
	#[error("the runtime could not answer {0}: {1}")]
	Runtime(String, String),
	#[error(transparent)]
	Database(#[from] sp_blockchain::Error),
	#[error("the node has not downloaded or read all old blocks yet")]
	NotReady,
}

impl From<Error> for ErrorObjectOwned {
	fn from(error: Error) -> Self {
		let code = match error {
			Error::NoApi(_) | Error::Runtime(..) => 9201,
			Error::Database(_) => 9202,
			Error::NotReady => 9203,
		};
		Self::owned(code, error.to_string(), None::<()>)
	}
}
