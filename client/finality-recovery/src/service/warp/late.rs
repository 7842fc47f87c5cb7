//! Stores a late justification with its block, where the SDK's sync and RPC look for one.

use super::change::Change;
use codec::Encode;
use pallet_finality_recovery::certificate::Log;
use sc_client_api::{Backend, BlockImportOperation, NewBlockState};
use sp_blockchain::{Backend as _, Result};
use sp_consensus_grandpa::GRANDPA_ENGINE_ID;
use sp_runtime::{
	traits::{Block as BlockT, Header, NumberFor},
	ConsensusEngineId, Justification, Justifications,
};

/// The engine of a justification that holds only the hash of the block that was justified in its place.
pub const STAND_IN: ConsensusEngineId = *b"FREC";

/// Stores the justification that the finalized `header` holds, if any. `changes` are the earlier blocks
/// that signal one.
pub fn store<Block: BlockT>(
	backend: &impl Backend<Block>,
	changes: &[NumberFor<Block>],
	header: &Block::Header,
) -> Result<()> {
	for log in Log::<Block::Hash>::all(header.digest()) {
		let Log::LatePrecommits(precommits) = log else { continue };
		let (number, hash) = precommits.block;
		let change = Change::read(backend.blockchain(), number.into())?;
		// The SDK downloads no old block that signals a change unless it has a justification. It does not
		// look at which, since a warp proof has already taken it past that block.
		if let Some(twin) = change.twin(backend.blockchain(), changes)? {
			put(backend, twin.header, (STAND_IN, hash.encode()))?;
		}
		let justification = precommits.into_justification::<Block::Header>().encode();
		put(backend, change.header, (GRANDPA_ENGINE_ID, justification))?;
	}
	Ok(())
}

/// `append_justification` would not replace one. The new set often finalizes just the handover's block,
/// and GRANDPA may have stored that justification, which no verifier in the old set can use.
fn put<Block: BlockT>(
	backend: &impl Backend<Block>,
	header: Block::Header,
	(engine, bytes): Justification,
) -> Result<()> {
	let _importing = backend.get_import_lock().write();
	let stored = backend.blockchain().justifications(header.hash())?;
	let mut all = stored.unwrap_or_else(|| Justifications::new(Vec::new()));
	if all.get(engine) == Some(&bytes) {
		return Ok(());
	}
	all.remove(engine);
	all.append((engine, bytes));
	// For a block that is there already, this writes the justifications and keeps the rest.
	let mut operation = backend.begin_operation()?;
	operation.set_block_data(header, None, None, Some(all), NewBlockState::Normal, false)?;
	backend.commit_operation(operation)
}
