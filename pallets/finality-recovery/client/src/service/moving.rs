//! A ledger that moves with its keys, and one that was left behind.

use super::{
	store::{failure, read, seal, unseal, Contents},
	Recovery,
};
use crate::{Client, Error, LOG_TARGET};
use pallet_finality_recovery::{
	decision::{node::Doubt, Heartbeat, SetId},
	FinalityHeartbeatApi,
};
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::traits::{Block as BlockT, Hash, HashingFor};
use std::{fs::File, io::Write, path::Path};

/// Starts an exported ledger. The chain's genesis hash follows, and then the ledger and any doubt.
const EXPORT: &[u8] = b"finality-recovery-export/1\n";

pub(super) fn nonce<Block: BlockT>() -> Block::Hash {
	<HashingFor<Block> as Hash>::hash(&rand::random::<[u8; 32]>())
}

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C> {
	/// Writes the ledger to the new file `path`, for the node that takes over this one's keys. The voter
	/// must not be running. If this node starts again, it doubts its own ledger.
	pub fn export_ledger(&self, path: &Path) -> sp_blockchain::Result<()> {
		let bytes = seal(EXPORT, (self.0.client.info().genesis_hash, self.0.ledger.contents()));
		File::create_new(path)
			.and_then(|mut file| file.write_all(&bytes).and_then(|()| file.sync_all()))
			.map_err(|cause| failure("export", path, cause))?;
		self.0.ledger.edit_contents(|it| it.doubt = Some(Doubt::with_past(nonce::<Block>())))
	}

	/// Takes the ledger that [`export_ledger`](Self::export_ledger) wrote to `path`. It is refused if this
	/// node has signed anything, which would be forgotten.
	pub fn import_ledger(&self, path: &Path) -> sp_blockchain::Result<()> {
		let refusal = |cause| failure("import", path, cause);
		let bytes = read(path).map_err(|cause| failure("import", path, cause))?;
		let (genesis, imported): (Block::Hash, Contents<_>) =
			unseal(EXPORT, &bytes).map_err(refusal)?;
		if genesis != self.0.client.info().genesis_hash {
			return Err(refusal("it is of another chain"));
		}
		self.0.ledger.edit_contents(|own| match own.ledger.is_blank() {
			true => {
				*own = imported;
				Ok(())
			}
			false => Err(refusal("this node has voted already, and that would be forgotten")),
		})?
	}

	/// Takes the operator's word that the node's keys have promised and precommitted nothing in the set in
	/// force that its ledger lacks. If that is false, two forks may both be finalized.
	pub fn vouch_for_ledger(&self) -> sp_blockchain::Result<()> {
		self.0.ledger.edit_contents(|contents| trust(contents, self.0.authority_set.set_id()))
	}

	/// The node's doubt, after what its best and finalized blocks show. `latest` is as of the best.
	pub(super) fn review_doubt(
		&self,
		keys: Vec<AuthorityId>,
		latest: &[(AuthorityId, Heartbeat<Block::Hash>)],
		set_id: SetId,
	) -> Result<Option<Doubt<Block::Hash>>, Error>
	where
		C::Api: FinalityHeartbeatApi<Block>,
	{
		let (client, contents) = (&self.0.client, self.0.ledger.contents());
		let Some(before) = contents.doubt else { return Ok(None) };
		let mut doubt = before;
		doubt.observe(latest.iter().filter(|(key, _)| keys.contains(key)).map(|(_, it)| it));
		// The finalized block may have no state yet, or a runtime without heartbeats. The doubt just lasts.
		let finalized = client.runtime_api().heartbeats(client.info().finalized_hash, keys);
		let is_lifted = finalized.is_ok_and(|all| all.iter().any(|(_, it)| doubt.is_lifted_by(it)))
			// Keys that were taken to be new have to go on with the ballots that they have answered.
			|| (!before.forbids_promises() && contents.ledger.has_promised(set_id));

		self.0.ledger.edit_contents(|contents| match is_lifted {
			true => trust(contents, set_id),
			false => contents.doubt = Some(doubt),
		})?;
		if is_lifted && before.forbids_promises() {
			log::info!(target: LOG_TARGET, "Finality runs, so this node counts for a recovery again.");
		} else if !is_lifted && doubt != before {
			log::warn!(
				target: LOG_TARGET,
				"This node's GRANDPA key has run without this ledger. It votes, but counts as absent for a \
				recovery until a new block is finalized."
			);
		}
		Ok((!is_lifted).then_some(doubt))
	}
}

fn trust<Hash: Ord + Copy>(contents: &mut Contents<Hash>, set_id: SetId) {
	contents.doubt = None;
	contents.ledger.vouch(set_id);
}
