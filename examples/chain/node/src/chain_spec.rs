//! What `--chain` can name.

use sc_service::{ChainType, GenericChainSpec};
use serde_json::json;
use sp_keyring::{Ed25519Keyring as Ed, Sr25519Keyring as Sr};
use weighted_voting_example_runtime::WASM_BINARY;

const VALIDATORS: [(Sr, Ed); 5] = [
	(Sr::Alice, Ed::Alice),
	(Sr::Bob, Ed::Bob),
	(Sr::Charlie, Ed::Charlie),
	(Sr::Dave, Ed::Dave),
	(Sr::Eve, Ed::Eve),
];

/// `local`, which is also the default, or the path of a chain spec.
pub fn load(id: &str) -> Result<GenericChainSpec, String> {
	if !["", "local"].contains(&id) {
		return GenericChainSpec::from_json_file(id.into());
	}
	let accounts = VALIDATORS.map(|(sr, _)| sr.to_account_id());
	let keys = VALIDATORS.map(|(sr, ed)| {
		let keys = json!({"aura": sr.public(), "grandpa": ed.public(), "voting": sr.public()});
		(sr.to_account_id(), sr.to_account_id(), keys)
	});
	let genesis = json!({
		"balances": {"balances": accounts.each_ref().map(|who| (who, 1_000))},
		"sudo": {"key": accounts[0]},
		"session": {"keys": keys},
		"voting": {"priors": accounts.each_ref().map(|who| (who, "0.9"))},
	});
	let code = WASM_BINARY.ok_or("this node was built without its Wasm runtime")?;
	Ok(GenericChainSpec::builder(code, None)
		.with_id("example")
		.with_name("Example")
		.with_chain_type(ChainType::Local)
		.with_genesis_config_patch(genesis)
		.build())
}
