//! A ledger that moves with its keys, and one that was left behind.

use super::{
	migration,
	store::{failure, read, seal, unseal},
	Recovery,
};
use crate::service::chain::Client;
use pallet_finality_recovery::decision::Height;
use sp_blockchain::Result;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::{fs::File, io::Write, path::Path, sync::Arc};

/// Starts an exported ledger. The chain's genesis hash follows, and then the ledger.
const EXPORT: &[u8] = b"finality-recovery-export/2\n";

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C> {
	/// Writes the ledger to the new file `path`, for the node that takes over this one's keys. The voter
	/// must not be running. If this node starts again, it doubts its own ledger.
	pub fn export_ledger(&self, path: &Path) -> Result<()> {
		let bytes = seal(EXPORT, (self.0.client.info().genesis_hash, self.0.ledger.get()));
		File::create_new(path)
			.and_then(|mut file| file.write_all(&bytes).and_then(|()| file.sync_all()))
			.map_err(|cause| failure("export", path, cause))?;
		self.0.ledger.abandon(self.best())
	}

	/// Adds the ledger that [`export_ledger`](Self::export_ledger) wrote to `path` to the node's own.
	pub fn import_ledger(&self, path: &Path) -> Result<()> {
		let bytes = read(path).map_err(|cause| failure("import", path, cause))?;
		let export =
			migration::export(&bytes, self.best()).unwrap_or_else(|| unseal(EXPORT, &bytes));
		let (genesis, imported) = export.map_err(|cause| failure("import", path, cause))?;
		if genesis != self.0.client.info().genesis_hash {
			return Err(failure("import", path, "it is of another chain"));
		}
		self.0.ledger.edit(|ledger| ledger.merge(imported))
	}

	/// Takes the operator's word that the node's keys have promised and precommitted nothing in the set in
	/// force that its ledger lacks. If that is false, two forks may both be finalized.
	pub fn vouch_for_ledger(&self) -> Result<()> {
		self.0.ledger.edit(|ledger| {
			ledger.trail.vouch(self.best());
			ledger.vouch(self.0.authority_set.set_id());
		})
	}

	/// Answers whether the node's GRANDPA key has been used without its ledger, so that it takes no part
	/// in a recovery. It does not keep the node from stopping.
	pub fn doubt(&self) -> impl Fn() -> bool + Clone + Send + Sync + 'static {
		let shared = Arc::downgrade(&self.0);
		move || shared.upgrade().is_some_and(|shared| Self(shared).is_in_doubt())
	}

	pub fn is_in_doubt(&self) -> bool {
		self.0.ledger.get().trail.is_in_doubt()
	}

	/// Takes in the ledger's copy, if the node has turned out to be on the history that it is of.
	pub(super) fn locate_ledger(&self) -> Result<()> {
		let client = &self.0.client;
		let finalized = client.info().finalized_number.saturated_into();
		self.0.ledger.locate(finalized, |number| client.hash(number.into()))
	}

	fn best(&self) -> Height {
		self.0.client.info().best_number.saturated_into()
	}
}
