//! Reports BABE authors who make two blocks in one slot.
//!
//! `sc-consensus-babe` 0.60 notices them too, but takes the seals off the headers before it reports
//! them, so that its reports prove nothing.

use crate::types::{Client, Pool};
use futures::StreamExt;
use sc_client_api::BlockchainEvents;
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_consensus_babe::{digests::PreDigest, BabeApi, EquivocationProof};
use std::{collections::BTreeMap, sync::Arc};
use weighted_voting_runtime::{Header, OpaqueBlock as Block};

/// The latest blocks that a new one is compared with.
const REMEMBERED: usize = 1_024;

/// Runs until the node stops.
pub async fn report(client: Arc<Client>, pool: Arc<Pool>) {
	let pool = OffchainTransactionPoolFactory::new(pool);
	let mut seen = BTreeMap::<_, Header>::new();
	let mut imports = client.import_notification_stream();
	while let Some(block) = imports.next().await {
		// BABE's import has refused any block without one.
		let Ok(claim) = sc_consensus_babe::find_pre_digest::<Block>(&block.header) else {
			continue;
		};
		let earlier = seen.insert((claim.slot(), claim.authority_index()), block.header.clone());
		if let Some(earlier) = earlier.filter(|earlier| *earlier != block.header) {
			if let Err(error) = submit(&client, &pool, &claim, [earlier, block.header.clone()]) {
				log::warn!(target: "babe", "Cannot report slot {}: {error}", claim.slot());
			}
		}
		if seen.len() > REMEMBERED {
			seen.pop_first();
		}
	}
}

fn submit(
	client: &Client,
	pool: &OffchainTransactionPoolFactory<Block>,
	claim: &PreDigest,
	[first_header, second_header]: [Header; 2],
) -> Result<(), ApiError> {
	// The block's own state is in the session of its slot.
	let (at, best, slot) = (second_header.hash(), client.chain_info().best_hash, claim.slot());
	let authors = client.runtime_api().current_epoch(at)?.authorities;
	let Some((offender, _)) = authors.into_iter().nth(claim.authority_index() as usize) else {
		return Ok(());
	};
	if let Some(owner) =
		client.runtime_api().generate_key_ownership_proof(at, slot, offender.clone())?
	{
		let mut api = client.runtime_api();
		api.register_extension(pool.offchain_transaction_pool(best));
		let proof = EquivocationProof { offender, slot, first_header, second_header };
		api.submit_report_equivocation_unsigned_extrinsic(best, proof, owner)?;
	}
	Ok(())
}
