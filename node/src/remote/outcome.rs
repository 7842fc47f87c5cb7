//! What came of a transaction that is in a block.

use super::connection::storage;
use anyhow::{bail, Context};
use frame_system::{EventRecord, Phase};
use jsonrpsee::ws_client::WsClient;
use scale_info::{MetaType, TypeDef, Variant};
use sp_crypto_hashing::twox_128;
use sp_runtime::{DispatchError, ModuleError};
// It has every error of the Aura runtime, at the same indices.
use weighted_voting_runtime_babe::RuntimeError;

type EventOf<R> = <R as frame_system::Config>::RuntimeEvent;

/// Fails, with the chain's reason, if transaction `index` of block `at` did or the call that it made by sudo.
/// Each runtime has events that the other lacks, so `R` must be the chain's.
pub async fn check<R: pallet_sudo::Config>(
	client: &WsClient,
	at: &str,
	index: usize,
) -> anyhow::Result<()>
where
	EventOf<R>: TryInto<frame_system::Event<R>> + TryInto<pallet_sudo::Event<R>>,
{
	let key = [twox_128(b"System"), twox_128(b"Events")].concat();
	let events = storage::<Vec<EventRecord<EventOf<R>, R::Hash>>>(client, at, key).await;
	let events = events.context("its events cannot be read")?.into_iter().flatten();
	for record in events.filter(|record| record.phase == Phase::ApplyExtrinsic(index as u32)) {
		if let (Ok(pallet_sudo::Event::Sudid { sudo_result: Err(error) }), _)
		| (_, Ok(frame_system::Event::ExtrinsicFailed { dispatch_error: error, .. })) =
			(record.event.clone().try_into(), record.event.try_into())
		{
			bail!("refused: {}", explain(error));
		}
	}
	Ok(())
}

/// A pallet's error by its name and its documentation.
fn explain(error: DispatchError) -> String {
	let variant = |kind: MetaType, index: u8| -> Option<Variant> {
		let TypeDef::Variant(kind) = kind.type_info().type_def else { return None };
		kind.variants.into_iter().find(|variant| variant.index == index)
	};
	let known = || {
		let DispatchError::Module(ModuleError { index, error, .. }) = error else { return None };
		let pallet = variant(MetaType::new::<RuntimeError>(), index)?;
		let Variant { name, docs, .. } = variant(pallet.fields.first()?.ty, error[0])?;
		Some(format!("{} ({name})", docs.join(" ")))
	};
	known().unwrap_or_else(|| format!("{error:?}"))
}
