//! The `finalityRecovery_certificates` method.

use super::{change::Change, WarpSync};
use pallet_finality_recovery::{announced_set_id, decision::Height};
use pallet_finality_recovery_rpc::{Error, Handover};
use sc_client_api::Backend;
use sp_core::Bytes;
use sp_runtime::{
	traits::{Block as BlockT, Header},
	SaturatedConversion,
};

/// That many certificates of 2,000 voters fit into a node's default limit for a reply.
const PAGE: usize = 8;

impl<Block: BlockT, B: Backend<Block>> WarpSync<Block, B> {
	pub fn certificates(&self, after: Option<Height>) -> Result<Vec<Handover>, Error> {
		let changes = self.changes()?.ok_or(Error::NotReady)?;
		let (chain, after) = (self.backend.blockchain(), after.unwrap_or(0).into());
		let mut page = Vec::new();
		for number in changes.into_iter().filter(|number| *number > after) {
			let change = Change::read(chain, number)?;
			if change.signal.hint.is_some() {
				page.push(Handover {
					number: number.saturated_into(),
					hash: change.header.hash().as_ref().to_vec().into(),
					set_id: announced_set_id(change.header.digest()),
					certificate: change.certificate(chain)?.map(Bytes),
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
