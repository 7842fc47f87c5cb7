//! What the node reads from a block's state, whichever engine the runtime has.

use crate::types::Client;
use sp_api::{ApiError, ApiExt, ProvideRuntimeApi};
use sp_consensus_aura::AuraApi;
use sp_consensus_babe::BabeApi;
use sp_core::sr25519;
use sp_runtime::{key_types, KeyTypeId};
use weighted_voting_runtime::{Hash, OpaqueBlock as Block};

pub fn has_babe(client: &Client, at: Hash) -> Result<bool, ApiError> {
	client.runtime_api().has_api::<dyn BabeApi<Block>>(at)
}

/// The type of the keys that author blocks after `at`, and those keys.
pub fn authors(client: &Client, at: Hash) -> Result<(KeyTypeId, Vec<sr25519::Public>), ApiError> {
	let api = client.runtime_api();
	Ok(if has_babe(client, at)? {
		let authorities = api.current_epoch(at)?.authorities;
		(key_types::BABE, authorities.into_iter().map(|(key, _)| key.into()).collect())
	} else {
		(key_types::AURA, api.authorities(at)?.into_iter().map(Into::into).collect())
	})
}
