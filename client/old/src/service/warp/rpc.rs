//! The `finalityRecovery_certificates` method.

use super::{change::Change, WarpSync};
use jsonrpsee::{core::RpcResult, proc_macros::rpc, types::ErrorObjectOwned};
use pallet_finality_recovery::{
	announced_set_id,
	decision::{Height, SetId},
};
use sc_client_api::Backend;
use serde::Serialize;
use sp_consensus_grandpa::AuthorityId;
use sp_core::Bytes;
use sp_runtime::{
	traits::{Block as BlockT, Header},
	SaturatedConversion,
};

const DATABASE_ERROR: i32 = 9202;
const NOT_READY: i32 = 9203;

/// That many certificates of 2,000 voters fit into a node's default limit for a reply.
const PAGE: usize = 8;

/// An entry in the reply of `finalityRecovery_certificates`.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct HandoverReply {
	number: Height,
	hash: Bytes,
	set_id: Option<SetId>,
	voters: Vec<AuthorityId>,
	certificate: Option<Bytes>,
}

/// The `finalityRecovery_certificates` method.
#[rpc(server, namespace = "finalityRecovery")]
pub trait CertificatesRpc {
	/// The first eight forced changes that are finalized after block `after`, with their certificates.
	#[method(name = "certificates", blocking)]
	fn certificates(&self, after: Option<Height>) -> RpcResult<Vec<HandoverReply>>;
}

impl<Block: BlockT, B: Backend<Block> + 'static> CertificatesRpcServer for WarpSync<Block, B> {
	fn certificates(&self, after: Option<Height>) -> RpcResult<Vec<HandoverReply>> {
		let unread = |error: sp_blockchain::Error| {
			ErrorObjectOwned::owned(DATABASE_ERROR, error.to_string(), None::<()>)
		};
		let changes = self.changes().map_err(unread)?.ok_or_else(|| {
			let message = "the node has not downloaded or read all old blocks yet";
			ErrorObjectOwned::owned(NOT_READY, message, None::<()>)
		})?;
		let (chain, after) = (self.backend.blockchain(), after.unwrap_or(0).into());
		let mut page = Vec::new();
		for number in changes.into_iter().filter(|number| *number > after) {
			let change = Change::read(chain, number).map_err(unread)?;
			if change.signal.hint.is_some() {
				page.push(HandoverReply {
					number: number.saturated_into(),
					hash: change.header.hash().as_ref().to_vec().into(),
					set_id: announced_set_id(change.header.digest()),
					certificate: change.certificate(chain).map_err(unread)?.map(Bytes),
					voters: change.signal.voters.into_iter().map(|(key, _)| key).collect(),
				});
			}
			if page.len() == PAGE {
				break;
			}
		}
		Ok(page)
	}
}
