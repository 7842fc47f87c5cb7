//! Chain specs and runtimes, made as a user would make them.

use crate::{binary, output};
use codec::Encode;
use sc_chain_spec::json_merge;
use serde_json::{json, Value};
use sp_core::{ed25519, sr25519, Pair};
use std::{
	path::{Path, PathBuf},
	process::Command,
};
use weighted_voting_runtime::{UNIT, VERSION, WASM_BINARY};

/// A patch that makes the holders of these secrets the validators, as `local` does its five, with
/// `patch` on top.
pub(crate) fn with_validators(secrets: &[String], patch: Value) -> Value {
	let each = |entry: &dyn Fn(Value, Value) -> Value| -> Vec<Value> {
		let one = |secret: &String| {
			let key = sr25519::Pair::from_string(secret, None).expect("a secret").public();
			let grandpa = ed25519::Pair::from_string(secret, None).expect("a secret").public();
			entry(json!(key), json!({"aura": key, "grandpa": grandpa, "weighted_voting": key}))
		};
		secrets.iter().map(one).collect()
	};
	let mut genesis = json!({
		"balances": {"balances": each(&|who, _| json!([who, 1_000_000 * UNIT]))},
		"session": {"keys": each(&|who, keys| json!([who, who, keys]))},
		"staking": {"stakers": each(&|who, _| json!([who, who, 100_000 * UNIT, "Validator"]))},
		"weightedVoting": {"priors": each(&|who, _| json!([who, "0.9"]))},
	});
	json_merge(&mut genesis, patch);
	genesis
}

/// Writes `local` to `folder`, with slots of 1 s and `patch` on top of its genesis.
pub fn chain_spec(folder: &Path, patch: Value) -> PathBuf {
	spec_of(binary("node"), "local", folder, patch, "Local")
}

/// The same from any `node` and `preset`, with any type of chain.
pub(crate) fn spec_of(
	mut node: Command,
	preset: &str,
	folder: &Path,
	patch: Value,
	chain_type: &str,
) -> PathBuf {
	let local = output(node.args(["export-chain-spec", "--chain", preset]));
	let mut spec: Value = serde_json::from_str(&local).expect("a chain spec is JSON");
	let has_fixed_slots = spec["id"] == "example";
	let genesis = &mut spec["genesis"]["runtimeGenesis"]["patch"];
	if !has_fixed_slots {
		json_merge(genesis, json!({"timing": {"slotMillis": 1_000}}));
	}
	json_merge(genesis, patch);
	spec["chainType"] = json!(chain_type);
	let path = folder.join("spec.json");
	std::fs::write(&path, spec.to_string()).expect("the folder is writable");
	path
}

/// The Aura runtime with the next `spec_version`.
pub fn next_runtime() -> Vec<u8> {
	// The node reads a runtime's version from a section that starts with these bytes.
	let marker = |version: u32| (VERSION.impl_name, VERSION.authoring_version, version).encode();
	edited_runtime(&marker(VERSION.spec_version), &marker(VERSION.spec_version + 1))
}

/// The Aura runtime, which does not list the API with this name. To a node, it lacks that pallet.
pub fn runtime_without(api: &str) -> Vec<u8> {
	edited_runtime(&sp_crypto_hashing::blake2_64(api.as_bytes()), &[0; 8])
}

/// The sections that describe a runtime come last.
fn edited_runtime(old: &[u8], new: &[u8]) -> Vec<u8> {
	const LIMIT: usize = 50 << 20;
	let mut code = sp_maybe_compressed_blob::decompress(WASM_BINARY.expect("it is built"), LIMIT)
		.expect("it is Wasm")
		.into_owned();
	let at = code.windows(old.len()).rposition(|bytes| bytes == old).expect("it has those bytes");
	code[at..at + new.len()].copy_from_slice(new);
	sp_maybe_compressed_blob::compress_weakly(&code, LIMIT).expect("it is within the limit")
}
