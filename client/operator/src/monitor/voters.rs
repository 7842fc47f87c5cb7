//! Each validator's part in finality.

use super::{
	client::Client,
	on_chain::{self, Key},
};
use crate::types::Hash;
use pallet_finality_recovery::Status;
use sp_consensus_grandpa::AuthorityId;
use sp_core::ed25519;
use sp_runtime::key_types::GRANDPA;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Voters {
	/// The chain forgets who owns a key as soon as it is replaced, though it stays in force for a while.
	owners: HashMap<Key, String>,
	present: HashSet<String>,
	/// After the change that is under way, or else the same.
	next: HashSet<String>,
	has_unknown: bool,
}

impl Voters {
	pub fn refresh(
		&mut self,
		client: &impl Client,
		at: Hash,
		status: &Status<Hash>,
	) -> anyhow::Result<()> {
		let bytes = |keys: &[AuthorityId]| -> Vec<Key> {
			keys.iter().map(|key| ed25519::Public::from(key.clone()).0).collect()
		};
		let present = bytes(&status.voters);
		let next = bytes(status.successor.as_ref().map_or(&status.voters, |(_, voters)| voters));

		let mut known = std::mem::take(&mut self.owners);
		for &key in present.iter().chain(&next) {
			if let Some(owner) = known.remove(&key) {
				self.owners.insert(key, owner);
			} else if !self.owners.contains_key(&key) {
				let owner = on_chain::owner(client, at, GRANDPA, &key)?;
				self.owners.extend(owner.map(|owner| (key, owner.to_string())));
			}
		}
		self.has_unknown = present.iter().any(|key| !self.owners.contains_key(key));
		[self.present, self.next] = [present, next]
			.map(|keys| keys.iter().filter_map(|key| self.owners.get(key).cloned()).collect());
		Ok(())
	}

	pub fn part_of(&self, account: &str) -> &'static str {
		match (self.present.contains(account), self.next.contains(account)) {
			(true, true) => "voter",
			(true, false) => "leaving",
			(false, true) => "joining",
			(false, false) if self.has_unknown => "unknown",
			(false, false) => "not a voter",
		}
	}
}
