//! Chain specs, made as a user would make them.

use crate::{binary, output};
use serde_json::{json, Value};
use sp_core::{ed25519, Pair};
use sp_keyring::Sr25519Keyring;
use std::{
	path::{Path, PathBuf},
	process::Command,
};
use weighted_voting_runtime::UNIT;

fn merge(base: &mut Value, patch: Value) {
	match patch {
		Value::Object(fields) => {
			fields.into_iter().for_each(|(key, value)| merge(&mut base[key], value))
		}
		value => *base = value,
	}
}

/// A patch that makes these the validators, as `local` does its five, with `patch` on top.
pub(crate) fn with_validators(validators: &[Sr25519Keyring], patch: Value) -> Value {
	let each = |entry: &dyn Fn(Value, Value) -> Value| -> Vec<Value> {
		let keys = |who: &Sr25519Keyring| {
			let grandpa =
				ed25519::Pair::from_string(&who.to_seed(), None).expect("a seed").public();
			json!({"aura": who.public(), "grandpa": grandpa, "weighted_voting": who.public()})
		};
		validators.iter().map(|who| entry(json!(who.to_account_id()), keys(who))).collect()
	};
	let mut genesis = json!({
		"balances": {"balances": each(&|who, _| json!([who, 1_000_000 * UNIT]))},
		"session": {"keys": each(&|who, keys| json!([who, who, keys]))},
		"staking": {"stakers": each(&|who, _| json!([who, who, 100_000 * UNIT, "Validator"]))},
		"weightedVoting": {"priors": each(&|who, _| json!([who, "0.9"]))},
	});
	merge(&mut genesis, patch);
	genesis
}

/// Writes `local` to `folder`, with slots of 1 s and `patch` on top of its genesis.
pub fn chain_spec(folder: &Path, patch: Value) -> PathBuf {
	spec_of(binary("node"), folder, patch, "Local")
}

/// The same from any `node`, with any type of chain.
pub(crate) fn spec_of(mut node: Command, folder: &Path, patch: Value, chain_type: &str) -> PathBuf {
	let local = output(node.args(["export-chain-spec", "--chain", "local"]));
	let mut spec: Value = serde_json::from_str(&local).expect("a chain spec is JSON");
	let genesis = &mut spec["genesis"]["runtimeGenesis"]["patch"];
	merge(genesis, json!({"timing": {"slotMillis": 1_000}}));
	merge(genesis, patch);
	spec["chainType"] = json!(chain_type);
	let path = folder.join("spec.json");
	std::fs::write(&path, spec.to_string()).expect("the folder is writable");
	path
}
