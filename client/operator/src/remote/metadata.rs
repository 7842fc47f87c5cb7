//! What a chain says of its own runtime.

use super::{calls::Calls, connection::runtime_call};
use crate::types::storage_prefix;
use anyhow::{bail, Context};
use codec::{Decode, Encode};
use frame_metadata::{
	v15::{ExtrinsicMetadata, PalletMetadata, StorageEntryType, StorageHasher},
	RuntimeMetadata, RuntimeMetadataPrefixed,
};
use jsonrpsee::ws_client::WsClient;
use scale_info::form::PortableForm;
use sp_crypto_hashing::{blake2_128, twox_64};

pub struct Metadata {
	pub calls: Calls,
	pub pallets: Vec<PalletMetadata<PortableForm>>,
	pub extrinsic: ExtrinsicMetadata<PortableForm>,
	/// The id of `RuntimeEvent`.
	pub event: u32,
}

impl Metadata {
	pub async fn fetch(client: &WsClient, at: &str) -> anyhow::Result<Self> {
		let bytes: Option<Vec<u8>> =
			runtime_call(client, at, "Metadata_metadata_at_version", 15u32).await?;
		let prefixed = bytes.map(|it| RuntimeMetadataPrefixed::decode(&mut &it[..])).transpose();
		let Some(RuntimeMetadataPrefixed(_, RuntimeMetadata::V15(all))) =
			prefixed.context("cannot read the chain's metadata")?
		else {
			bail!("this chain's runtime has no metadata of version 15");
		};
		Ok(Self {
			calls: Calls { types: all.types, root: all.extrinsic.call_ty.id },
			pallets: all.pallets,
			extrinsic: all.extrinsic,
			event: all.outer_enums.event_enum_ty.id,
		})
	}

	/// The pallet from this crate.
	pub fn pallet(&self, pallet: &str) -> anyhow::Result<&PalletMetadata<PortableForm>> {
		let (index, _) = self.calls.pallet(pallet)?;
		let found = self.pallets.iter().find(|it| it.index == index);
		found.with_context(|| format!("the chain's metadata has only the calls of {pallet}"))
	}

	/// What the places of all entries of a pallet's map `item` start with.
	pub fn prefix(&self, pallet: &str, item: &str) -> anyhow::Result<Vec<u8>> {
		let storage = self.pallet(pallet)?.storage.as_ref();
		let storage = storage.with_context(|| format!("this chain's {pallet} stores nothing"))?;
		Ok(storage_prefix(&storage.prefix, item))
	}

	/// Where a pallet keeps the entry `key` of its map `item`, or with `()` the value `item`.
	pub fn key(&self, pallet: &str, item: &str, key: impl Encode) -> anyhow::Result<Vec<u8>> {
		let storage = self.pallet(pallet)?.storage.as_ref();
		let entry =
			storage.and_then(|it| Some((it, it.entries.iter().find(|it| it.name == item)?)));
		let (storage, entry) =
			entry.with_context(|| format!("this chain's {pallet} stores no `{item}`"))?;
		let key = key.encode();
		let hash = match &entry.ty {
			StorageEntryType::Plain(_) => Vec::new(),
			StorageEntryType::Map { hashers, .. } => match hashers[..] {
				[StorageHasher::Twox64Concat] => twox_64(&key).into(),
				[StorageHasher::Blake2_128Concat] => blake2_128(&key).into(),
				_ => bail!("this chain's {pallet} hashes the keys of `{item}` in an unknown way"),
			},
		};
		Ok([storage_prefix(&storage.prefix, item), hash, key].concat())
	}
}
