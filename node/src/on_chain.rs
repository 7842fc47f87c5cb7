//! What the node reads from a block's state, whichever engine the runtime has.

use crate::types::Client;
use codec::DecodeAll;
use pallet_session::{KeyOwner, NextKeys, QueuedKeys};
use sc_client_api::{StorageKey, StorageProvider};
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_consensus_babe::BabeApi;
use sp_crypto_hashing::twox_128;
use sp_runtime::{key_types, KeyTypeId};
use weighted_voting_runtime::{AccountId, Hash, OpaqueBlock as Block, Runtime};

/// The public half of a session key.
pub type Key = [u8; 32];

/// A validator's keys, in the order of [`key_types()`].
pub type SessionKeys = [Key; 3];

pub fn has_babe(client: &Client, at: Hash) -> Result<bool, ApiError> {
	client.runtime_api().has_api::<dyn BabeApi<Block>>(at)
}

/// The types of the keys that author, finalize and vote.
pub fn key_types(client: &Client, at: Hash) -> Result<[KeyTypeId; 3], ApiError> {
	let author = if has_babe(client, at)? { key_types::BABE } else { key_types::AURA };
	Ok([author, key_types::GRANDPA, pallet_weighted_voting::KEY_TYPE])
}

fn read<T: DecodeAll>(client: &Client, at: Hash, key: Vec<u8>) -> anyhow::Result<Option<T>> {
	let value = client.storage(at, &StorageKey(key))?;
	Ok(value.map(|value| T::decode_all(&mut &value.0[..])).transpose()?)
}

/// The account that has registered `key`, and no other since.
pub fn owner(
	client: &Client,
	at: Hash,
	kind: KeyTypeId,
	key: &[u8],
) -> anyhow::Result<Option<AccountId>> {
	read(client, at, KeyOwner::<Runtime>::hashed_key_for((kind, key.to_vec())))
}

/// The latest keys that `account` has registered.
pub fn registered_keys(
	client: &Client,
	at: Hash,
	account: &AccountId,
) -> anyhow::Result<Option<SessionKeys>> {
	read(client, at, NextKeys::<Runtime>::hashed_key_for(account))
}

/// The next session's validators, with the keys that they will have in it.
pub fn queued_keys(client: &Client, at: Hash) -> anyhow::Result<Vec<(AccountId, SessionKeys)>> {
	Ok(read(client, at, QueuedKeys::<Runtime>::hashed_key().into())?.unwrap_or_default())
}

/// Where a block keeps its time, in milliseconds since 1970.
pub fn timestamp_key() -> Vec<u8> {
	[twox_128(b"Timestamp"), twox_128(b"Now")].concat()
}

/// When block `at` was made. Genesis does not say.
pub fn timestamp(client: &Client, at: Hash) -> anyhow::Result<Option<u64>> {
	read(client, at, timestamp_key())
}
