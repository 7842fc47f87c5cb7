//! What the monitor reads from a block's state. The pallets must be named `Session` and `Timestamp`.

use super::client::Client;
use crate::types::{storage_prefix, timestamp_key, AccountId, Block, Hash};
use anyhow::Context;
use codec::{Compact, Decode, DecodeAll, Encode};
use sc_client_api::StorageKey;
use sp_api::{ApiError, ApiExt};
use sp_consensus_babe::BabeApi;
use sp_crypto_hashing::twox_64;
use sp_runtime::{key_types, KeyTypeId};
use sp_session::SessionKeys;

/// The public half of a session key.
pub type Key = [u8; 32];

/// The types of the keys that author, finalize and vote.
pub fn key_types(client: &impl Client, at: Hash) -> Result<[KeyTypeId; 3], ApiError> {
	let has_babe = client.runtime_api().has_api::<dyn BabeApi<Block>>(at)?;
	let author = if has_babe { key_types::BABE } else { key_types::AURA };
	Ok([author, key_types::GRANDPA, pallet_weighted_voting::KEY_TYPE])
}

fn bytes(client: &impl Client, at: Hash, key: Vec<u8>) -> anyhow::Result<Option<Vec<u8>>> {
	Ok(client.storage(at, &StorageKey(key))?.map(|value| value.0))
}

fn read<T: DecodeAll>(client: &impl Client, at: Hash, key: Vec<u8>) -> anyhow::Result<Option<T>> {
	Ok(bytes(client, at, key)?.map(|value| T::decode_all(&mut &value[..])).transpose()?)
}

fn session_entry(map: &str, key: impl Encode) -> Vec<u8> {
	let key = key.encode();
	[storage_prefix("Session", map), twox_64(&key).into(), key].concat()
}

/// Only the runtime knows which keys a validator has, and in what order.
fn split(client: &impl Client, at: Hash, keys: &[u8]) -> anyhow::Result<Vec<(KeyTypeId, Key)>> {
	let keys = client.runtime_api().decode_session_keys(at, keys.into())?;
	let keys = keys.context("the runtime cannot read its own session keys")?.into_iter();
	Ok(keys.filter_map(|(key, kind)| Some((kind, key.try_into().ok()?))).collect())
}

/// The account that has registered `key`, and no other since.
pub fn owner(
	client: &impl Client,
	at: Hash,
	kind: KeyTypeId,
	key: &[u8],
) -> anyhow::Result<Option<AccountId>> {
	read(client, at, session_entry("KeyOwner", (kind, key)))
}

/// The latest keys that `account` has registered.
pub fn registered_keys(
	client: &impl Client,
	at: Hash,
	account: &AccountId,
) -> anyhow::Result<Vec<(KeyTypeId, Key)>> {
	let keys = bytes(client, at, session_entry("NextKeys", account))?;
	keys.map_or(Ok(Vec::new()), |keys| split(client, at, &keys))
}

/// The next session's validators that will have one of `keys` in it.
pub fn queued_with(
	client: &impl Client,
	at: Hash,
	keys: &[(KeyTypeId, Vec<u8>)],
) -> anyhow::Result<Vec<AccountId>> {
	let Some(queue) = bytes(client, at, storage_prefix("Session", "QueuedKeys"))? else {
		return Ok(Vec::new());
	};
	let mut entries = &queue[..];
	let Compact(count) = Compact::<u32>::decode(&mut entries)?;
	// Every entry is an account and its keys, and as long as every other.
	let length = entries.len().checked_div(count as usize).unwrap_or(0);
	let mut found = Vec::new();
	for mut entry in entries.chunks_exact(length.max(1)) {
		let account = AccountId::decode(&mut entry)?;
		// This spares the runtime a call for each of the other validators.
		let is_among = |part: &[u8]| keys.iter().any(|(_, key)| key == part);
		if entry.windows(size_of::<Key>()).any(is_among)
			&& split(client, at, entry)?
				.iter()
				.any(|(kind, key)| keys.contains(&(*kind, key.into())))
		{
			found.push(account);
		}
	}
	Ok(found)
}

/// When block `at` was made. Genesis does not say.
pub fn timestamp(client: &impl Client, at: Hash) -> anyhow::Result<Option<u64>> {
	read(client, at, timestamp_key())
}
