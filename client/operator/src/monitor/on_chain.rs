//! What the monitor reads from a block's state. The pallets must be named `Session` and `Timestamp`.

use super::client::{Client, Runtime};
use crate::types::{storage_prefix, timestamp_key, AccountId, VOTING_API};
use anyhow::Context;
use codec::{Compact, Decode, DecodeAll, Encode};
use sc_client_api::StorageKey;
use sp_crypto_hashing::twox_64;
use sp_runtime::{key_types, KeyTypeId};

/// The public half of a session key.
pub type Key = [u8; 32];

/// The types of the keys that author, finalize and, if the chain does, vote.
pub fn key_types(runtime: &Runtime<impl Client>) -> anyhow::Result<Vec<KeyTypeId>> {
	let author = if runtime.has("BabeApi")? { key_types::BABE } else { key_types::AURA };
	let voter = runtime.has(VOTING_API)?.then_some(pallet_weighted_voting::KEY_TYPE);
	Ok([author, key_types::GRANDPA].into_iter().chain(voter).collect())
}

fn bytes(runtime: &Runtime<impl Client>, key: Vec<u8>) -> anyhow::Result<Option<Vec<u8>>> {
	Ok(runtime.client.storage(runtime.at, &StorageKey(key))?.map(|value| value.0))
}

fn read<T: DecodeAll>(runtime: &Runtime<impl Client>, key: Vec<u8>) -> anyhow::Result<Option<T>> {
	Ok(bytes(runtime, key)?.map(|value| T::decode_all(&mut &value[..])).transpose()?)
}

fn session_entry(map: &str, key: impl Encode) -> Vec<u8> {
	let key = key.encode();
	[storage_prefix("Session", map), twox_64(&key).into(), key].concat()
}

/// Only the runtime knows which keys a validator has, and in what order.
fn split(runtime: &Runtime<impl Client>, keys: &[u8]) -> anyhow::Result<Vec<(KeyTypeId, Key)>> {
	let keys: Option<Vec<(Vec<u8>, KeyTypeId)>> =
		runtime.call("SessionKeys", "decode_session_keys", keys)?;
	let keys = keys.context("the runtime cannot read its own session keys")?.into_iter();
	Ok(keys.filter_map(|(key, kind)| Some((kind, key.try_into().ok()?))).collect())
}

/// The account that has registered `key`, and no other since.
pub fn owner(
	runtime: &Runtime<impl Client>,
	kind: KeyTypeId,
	key: &[u8],
) -> anyhow::Result<Option<AccountId>> {
	read(runtime, session_entry("KeyOwner", (kind, key)))
}

/// The latest keys that `account` has registered.
pub fn registered_keys(
	runtime: &Runtime<impl Client>,
	account: &AccountId,
) -> anyhow::Result<Vec<(KeyTypeId, Key)>> {
	let keys = bytes(runtime, session_entry("NextKeys", account))?;
	keys.map_or(Ok(Vec::new()), |keys| split(runtime, &keys))
}

/// The next session's validators that will have one of `keys` in it.
pub fn queued_with(
	runtime: &Runtime<impl Client>,
	keys: &[(KeyTypeId, Vec<u8>)],
) -> anyhow::Result<Vec<AccountId>> {
	let Some(queue) = bytes(runtime, storage_prefix("Session", "QueuedKeys"))? else {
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
			&& split(runtime, entry)?.iter().any(|(kind, key)| keys.contains(&(*kind, key.into())))
		{
			found.push(account);
		}
	}
	Ok(found)
}

/// When the block was made. Genesis does not say.
pub fn timestamp(runtime: &Runtime<impl Client>) -> anyhow::Result<Option<u64>> {
	read(runtime, timestamp_key())
}
