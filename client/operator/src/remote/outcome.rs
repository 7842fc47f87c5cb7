//! What came of a transaction that is in a block.

use super::{
	calls::{SUDO, SYSTEM},
	connection::storage_bytes,
	metadata::Metadata,
};
use crate::types::Hash;
use anyhow::{bail, Context};
use codec::{Compact, Decode};
use frame_system::Phase;
use jsonrpsee::ws_client::WsClient;
use sp_runtime::{DispatchError, DispatchResult, ModuleError};

/// Fails, with the chain's reason, if transaction `index` of block `at` did or the call that it made by sudo.
pub async fn check(
	client: &WsClient,
	metadata: &Metadata,
	at: &str,
	index: usize,
) -> anyhow::Result<()> {
	let events = storage_bytes(client, at, metadata.key(SYSTEM, "Events", ())?).await?;
	let failure = events.map(|events| failure(metadata, &events, index as u32)).transpose();
	match failure.context("its events cannot be read")?.flatten() {
		Some(error) => bail!("refused: {}", explain(metadata, error)),
		None => Ok(()),
	}
}

/// The two bytes with which a pallet's event starts, if the chain has it.
fn start_of(metadata: &Metadata, pallet: &str, event: &str) -> Option<[u8; 2]> {
	let pallet = metadata.pallet(pallet).ok()?;
	let mut events = metadata.calls.variants(pallet.event.as_ref()?.ty.id).iter();
	Some([pallet.index, events.find(|it| it.name == event)?.index])
}

fn failure(
	metadata: &Metadata,
	mut events: &[u8],
	index: u32,
) -> anyhow::Result<Option<DispatchError>> {
	let failed = start_of(metadata, SYSTEM, "ExtrinsicFailed");
	let by_sudo = start_of(metadata, SUDO, "Sudid");
	for _ in 0..Compact::<u32>::decode(&mut events)?.0 {
		let phase = Phase::decode(&mut events)?;
		let event = metadata.calls.take(metadata.event, &mut events)?;
		let _topics = Vec::<Hash>::decode(&mut events)?;
		let (start, mut fields) = event.split_first_chunk().context("an event has no name")?;
		let outcome = match Some(*start) {
			_ if phase != Phase::ApplyExtrinsic(index) => continue,
			start if start == failed => Err(DispatchError::decode(&mut fields)?),
			start if start == by_sudo => DispatchResult::decode(&mut fields)?,
			_ => continue,
		};
		if let Err(error) = outcome {
			return Ok(Some(error));
		}
	}
	Ok(None)
}

/// A pallet's error by its name and its documentation.
fn explain(metadata: &Metadata, error: DispatchError) -> String {
	let known = || {
		let DispatchError::Module(ModuleError { index, error, .. }) = error else { return None };
		let errors = metadata.pallets.iter().find(|it| it.index == index)?.error.as_ref()?;
		let found = metadata.calls.variants(errors.ty.id).iter().find(|it| it.index == error[0])?;
		Some(format!("{} ({})", found.docs.join(" "), found.name))
	};
	known().unwrap_or_else(|| format!("{error:?}"))
}
