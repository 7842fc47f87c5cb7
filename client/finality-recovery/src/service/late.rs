//! Precommits to each handover that this node has finalized, with its keys of the set that it ended.

use super::Recovery;
use crate::{
	service::chain::{Client, Error},
	LOG_TARGET,
};
use futures::StreamExt;
use pallet_finality_recovery::{
	certificate::late_precommit_payload,
	decision::{Height, SetId},
	FinalityJustificationApi, Unjustified,
};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::ApiExt;
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature, KEY_TYPE};
use sp_keystore::KeystorePtr;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};

/// The blocks that a precommit gets to land before it is sent again.
const INTERVAL: Height = 4;

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C>
where
	C::Api: FinalityJustificationApi<Block>,
{
	/// Signs this validator's part of the justifications by which unchanged light clients and bridges
	/// cross handovers. It blocks on the runtime, until the node stops.
	pub async fn justify_handovers(
		self,
		keystore: KeystorePtr,
		pool: OffchainTransactionPoolFactory<Block>,
	) {
		let mut imports = self.0.client.import_notification_stream();
		let mut last_tried: Height = 0;
		while imports.next().await.is_some() {
			let info = self.0.client.info();
			let best: Height = info.best_number.saturated_into();
			if best.abs_diff(last_tried) >= INTERVAL {
				last_tried = best;
				if let Err(error) = self.send_late_precommits(info.best_hash, &keystore, &pool) {
					log::warn!(target: LOG_TARGET, "Could not precommit to a handover: {error}");
				}
			}
		}
	}

	fn send_late_precommits(
		&self,
		at: Block::Hash,
		keystore: &KeystorePtr,
		pool: &OffchainTransactionPoolFactory<Block>,
	) -> Result<(), Error> {
		for (set_id, key, signature) in self.late_precommits(at, keystore)? {
			let mut api = self.0.client.runtime_api();
			api.register_extension(pool.offchain_transaction_pool(at));
			let taken = api.submit_late_precommit(at, set_id, key, signature)?;
			log::debug!(target: LOG_TARGET, "Precommitted late in set {set_id}; the pool took it: {taken}");
		}
		Ok(())
	}

	/// Those that block `at` still lacks. The ledger has no say in them: a promise keeps a voter from
	/// finalizing anything beside the handover, and this block is final already.
	pub(super) fn late_precommits(
		&self,
		at: Block::Hash,
		keystore: &KeystorePtr,
	) -> Result<Vec<(SetId, AuthorityId, AuthoritySignature)>, Error> {
		let (client, mut signed) = (&self.0.client, Vec::new());
		let api = client.runtime_api();
		if !api.has_api::<dyn FinalityJustificationApi<Block>>(at)? {
			return Ok(signed);
		}
		for Unjustified { set_id, block, absent, .. } in api.unjustified(at)? {
			// In this order, since a block above the finalized one can still be replaced.
			let is_final = client.info().finalized_number >= block.0.into()
				&& client.hash(block.0.into())? == Some(block.1);
			if !is_final {
				continue;
			}
			let payload = late_precommit_payload::<Block::Header>(set_id, block);
			let held = keystore.ed25519_public_keys(KEY_TYPE);
			for key in absent.into_iter().filter(|key| held.contains(key.as_ref())) {
				let signature = keystore.ed25519_sign(KEY_TYPE, key.as_ref(), &payload)?;
				signed.extend(signature.map(|signature| (set_id, key, signature.into())));
			}
		}
		Ok(signed)
	}
}
