//! What a node stored in an earlier format, converted once as it is loaded.

use super::store::Store;
use crate::{descends, Client};
use codec::Decode;
use pallet_finality_recovery::decision::{Height, SetId};
use sp_blockchain::Error;
use sp_runtime::traits::Block as BlockT;

/// Where the database held the node's prevotes and its pledge, before there were ballots.
const PLEDGE_KEY: &[u8] = b"finality_recovery_ledger_v1";

/// The prevotes, and the set and anchor of the pledge.
type Pledged<Hash> = (Vec<(Height, Hash)>, Option<(SetId, (Height, Hash))>);

/// Moves a pledge from the database into the ledger, unless finality has passed its anchor.
pub(super) fn inherit_pledge<Block: BlockT>(
	client: &impl Client<Block>,
	ledger: &Store<Block::Hash>,
) -> Result<(), Error> {
	let Some(bytes) = client.get_aux(PLEDGE_KEY)? else { return Ok(()) };
	let (_, pledge) = Pledged::decode(&mut &bytes[..])
		.map_err(|cause| Error::Backend(format!("the stored pledge cannot be read: {cause}")))?;
	let finalized = client.info().finalized_hash;
	if let Some((set_id, anchor)) = pledge.filter(|(_, (_, it))| descends(client, *it, finalized)) {
		ledger.edit(|ledger| ledger.inherit_pledge(set_id, anchor))?;
	}
	client.insert_aux(&[], &[PLEDGE_KEY])
}
