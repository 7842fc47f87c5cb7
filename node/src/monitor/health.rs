//! Tells a validator's operator when the node cannot vote, and what to do.

use crate::{display::LOG_TARGET, on_chain::authors, types::Client};
use sp_api::ApiError;
use sp_keystore::KeystorePtr;
use std::time::{Duration, Instant};
use weighted_voting_runtime::Hash;

const REPEAT_AFTER: Duration = Duration::from_secs(60);

const WORKERS_OFF: &str = "Off-chain workers are off, so this validator cannot vote and will be \
	suspended. Restart it without `--offchain-worker never`.";

const KEY_MISSING: &str =
	"This validator's voting key (type `wvot`) is not in its keystore, so it \
	cannot vote. Insert it with `key insert --key-type wvot --scheme sr25519`, or make new keys with \
	`author_rotateKeysWithOwner` and register them with `session.setKeys`.";

pub struct Health {
	workers_enabled: bool,
	last_warning: Option<Instant>,
}

impl Health {
	pub fn new(workers_enabled: bool) -> Self {
		Self { workers_enabled, last_warning: None }
	}

	/// `has_seat` says whether the keystore has a validator's latest voting key.
	pub fn check(
		&mut self,
		client: &Client,
		keystore: &KeystorePtr,
		at: Hash,
		has_seat: bool,
	) -> Result<(), ApiError> {
		if self.last_warning.is_some_and(|time| time.elapsed() < REPEAT_AFTER) {
			return Ok(());
		}
		// A node that has a key and authors no blocks is only waiting to be elected.
		let lacks_key = !has_seat
			&& (keystore.sr25519_public_keys(pallet_weighted_voting::KEY_TYPE).is_empty() || {
				let (kind, authors) = authors(client, at)?;
				keystore.sr25519_public_keys(kind).iter().any(|key| authors.contains(key))
			});
		for (applies, warning) in [(!self.workers_enabled, WORKERS_OFF), (lacks_key, KEY_MISSING)] {
			if applies {
				log::warn!(target: LOG_TARGET, "{warning}");
				self.last_warning = Some(Instant::now());
			}
		}
		Ok(())
	}
}
