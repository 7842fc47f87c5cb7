//! Chain specs, made as a user would make them.

use crate::{binary, output};
use serde_json::{json, Value};
use std::path::{Path, PathBuf};

fn merge(base: &mut Value, patch: Value) {
	match patch {
		Value::Object(fields) => {
			fields.into_iter().for_each(|(key, value)| merge(&mut base[key], value))
		}
		value => *base = value,
	}
}

/// Writes `local` to `folder`, with slots of 1 s and `patch` on top of its genesis.
pub fn chain_spec(folder: &Path, patch: Value) -> PathBuf {
	let local = output(binary("node").args(["export-chain-spec", "--chain", "local"]));
	let mut spec: Value = serde_json::from_str(&local).expect("a chain spec is JSON");
	let genesis = &mut spec["genesis"]["runtimeGenesis"]["patch"];
	merge(genesis, json!({"timing": {"slotMillis": 1_000}}));
	merge(genesis, patch);
	let path = folder.join("spec.json");
	std::fs::write(&path, spec.to_string()).expect("the folder is writable");
	path
}
