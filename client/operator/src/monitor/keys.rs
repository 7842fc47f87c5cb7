//! Compares the keystore with the session keys that are registered on chain.

use super::{
	client::{Client, Runtime},
	on_chain::{self, Key},
};
use sp_keystore::KeystorePtr;
use sp_runtime::{
	key_types::{AURA, BABE, GRANDPA},
	KeyTypeId,
};
use std::collections::{BTreeMap, BTreeSet};

/// What a comparison has found.
pub struct Findings {
	/// For each type of key, whether one that this node needs is missing or cannot sign.
	pub missing: BTreeMap<KeyTypeId, bool>,
	/// How many validators' GRANDPA keys the node holds.
	pub grandpa_keys: u32,
}

pub struct Keys {
	keystore: KeystorePtr,
	/// Those that have signed. Deriving a key from its phrase is slow.
	proven: BTreeSet<(KeyTypeId, Key)>,
}

impl Keys {
	pub fn new(keystore: KeystorePtr) -> Self {
		Self { keystore, proven: BTreeSet::new() }
	}

	/// A keystore files any secret under any public key, so only a signature shows that they match.
	fn can_sign(&mut self, kind: KeyTypeId, key: Key) -> bool {
		const PROBE: &[u8] = b"weighted-voting/key-check";
		let signs = self.proven.contains(&(kind, key))
			|| match kind {
				GRANDPA => {
					matches!(self.keystore.ed25519_sign(kind, &key.into(), PROBE), Ok(Some(_)))
				}
				_ => matches!(self.keystore.sr25519_sign(kind, &key.into(), PROBE), Ok(Some(_))),
			};
		self.proven.extend(signs.then_some((kind, key)));
		signs
	}

	/// Whether there is a GRANDPA key, and no key at all can sign. The voter would then stop the node.
	pub fn are_locked(&mut self) -> bool {
		let keystore = self.keystore.clone();
		let of =
			|kind| keystore.sr25519_public_keys(kind).into_iter().map(move |key| (kind, key.0));
		let mut all =
			[GRANDPA, AURA, BABE, pallet_weighted_voting::KEY_TYPE].into_iter().flat_map(of);
		of(GRANDPA).next().is_some() && !all.any(|(kind, key)| self.can_sign(kind, key))
	}

	/// The node is taken to run every validator of which it holds any key.
	pub fn compare(&mut self, runtime: &Runtime<impl Client>) -> anyhow::Result<Findings> {
		let kinds = on_chain::key_types(runtime)?;
		let mut held = Vec::new();
		for &kind in &kinds {
			held.extend(self.keystore.keys(kind)?.into_iter().map(|key| (kind, key)));
		}
		let holds = |kind, key: Key| held.contains(&(kind, key.to_vec()));

		let mut owners = BTreeSet::from_iter(on_chain::queued_with(runtime, &held)?);
		for (kind, key) in &held {
			owners.extend(on_chain::owner(runtime, *kind, key)?);
		}

		// A node that has a key of each type and no owner is only waiting to be registered.
		let has_none = |&kind| (kind, held.iter().all(|(other, _)| *other != kind));
		let mut findings =
			Findings { missing: kinds.iter().map(has_none).collect(), grandpa_keys: 0 };
		for owner in owners {
			let keys = on_chain::registered_keys(runtime, &owner)?;
			for (kind, key) in keys.into_iter().filter(|(kind, _)| kinds.contains(kind)) {
				if !(holds(kind, key) && self.can_sign(kind, key)) {
					findings.missing.insert(kind, true);
				} else if kind == GRANDPA {
					findings.grandpa_keys += 1;
				}
			}
		}
		Ok(findings)
	}
}
