//! Reports BABE authors who make two blocks in one slot.

use futures::StreamExt;
use sc_client_api::{BlockchainEvents, HeaderBackend};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_consensus_babe::{digests::PreDigest, BabeApi, EquivocationProof};
use sp_runtime::traits::{Block as BlockT, Header};
use std::{collections::BTreeMap, sync::Arc};

/// The latest blocks that a new one is compared with.
const REMEMBERED: usize = 1_024;

/// A blocking task for a BABE validator, which reports authors who make two blocks in one slot.
///
/// `sc-consensus-babe` 0.60 notices them too, but takes the seals off the headers before it reports
/// them, so that its reports prove nothing.
pub async fn report_babe_equivocations<Block: BlockT, C>(
	client: Arc<C>,
	pool: OffchainTransactionPoolFactory<Block>,
) where
	C: ProvideRuntimeApi<Block, Api: BabeApi<Block>>
		+ HeaderBackend<Block>
		+ BlockchainEvents<Block>,
{
	let mut seen = BTreeMap::<_, Block::Header>::new();
	let mut imports = client.import_notification_stream();
	while let Some(block) = imports.next().await {
		// BABE's import has refused any block without one.
		let Ok(claim) = sc_consensus_babe::find_pre_digest::<Block>(&block.header) else {
			continue;
		};
		let earlier = seen.insert((claim.slot(), claim.authority_index()), block.header.clone());
		if let Some(earlier) = earlier.filter(|earlier| *earlier != block.header) {
			if let Err(error) = submit(&*client, &pool, &claim, [earlier, block.header.clone()]) {
				log::warn!(target: "babe", "Cannot report slot {}: {error}", claim.slot());
			}
		}
		if seen.len() > REMEMBERED {
			seen.pop_first();
		}
	}
}

fn submit<Block: BlockT>(
	client: &(impl ProvideRuntimeApi<Block, Api: BabeApi<Block>> + HeaderBackend<Block>),
	pool: &OffchainTransactionPoolFactory<Block>,
	claim: &PreDigest,
	[first_header, second_header]: [Block::Header; 2],
) -> Result<(), ApiError> {
	// The block's own state is in the session of its slot.
	let (at, best, slot) = (second_header.hash(), client.info().best_hash, claim.slot());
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
