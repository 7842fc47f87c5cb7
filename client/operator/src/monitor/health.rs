//! Tells a validator's operator when the node cannot author, finalize or vote, and what to do.

use super::{
	client::{Client, Runtime},
	keys::{Findings, Keys},
};
use crate::{display::LOG_TARGET, types::VOTING_API};
use sp_keystore::KeystorePtr;
use sp_runtime::{key_types::GRANDPA, KeyTypeId};
use std::time::{Duration, Instant};

const REPEAT_AFTER: Duration = Duration::from_secs(60);

const WORKERS_OFF: &str = "Off-chain workers are off, so this validator cannot vote and will be \
	suspended. Restart it without `--offchain-worker never`.";

pub struct Health {
	keys: Keys,
	workers_enabled: bool,
	last_check: Option<Instant>,
}

impl Health {
	pub fn new(keystore: KeystorePtr, workers_enabled: bool) -> Self {
		Self { keys: Keys::new(keystore), workers_enabled, last_check: None }
	}

	/// Logs what is wrong. `None` if the last check was too recent.
	pub fn check(&mut self, runtime: &Runtime<impl Client>) -> anyhow::Result<Option<Findings>> {
		if self.last_check.is_some_and(|time| time.elapsed() < REPEAT_AFTER) {
			return Ok(None);
		}
		self.last_check = Some(Instant::now());
		if !self.workers_enabled && runtime.has(VOTING_API)? {
			log::warn!(target: LOG_TARGET, "{WORKERS_OFF}");
		}
		let findings = self.keys.compare(runtime)?;
		for (kind, _) in findings.missing.iter().filter(|(_, is_missing)| **is_missing) {
			warn_of_missing(*kind);
		}
		if findings.grandpa_keys > 1 {
			log::warn!(
				target: LOG_TARGET,
				"This node holds the GRANDPA keys of {} validators, and GRANDPA votes with only one of \
				 them. Give each validator a node of its own.",
				findings.grandpa_keys,
			);
		}
		Ok(Some(findings))
	}
}

fn warn_of_missing(kind: KeyTypeId) {
	let (duty, scheme) = match kind {
		GRANDPA => ("finalize blocks", "ed25519"),
		pallet_weighted_voting::KEY_TYPE => ("vote", "sr25519"),
		_ => ("author blocks", "sr25519"),
	};
	let name = String::from_utf8_lossy(&kind.0);
	log::warn!(
		target: LOG_TARGET,
		"This validator's key of type `{name}` is not in its keystore, or is of the wrong scheme, so it \
		 cannot {duty}. Insert it with `key insert --key-type {name} --scheme {scheme}`, or make and register \
		 new keys with `rotate-keys`.",
	);
}
