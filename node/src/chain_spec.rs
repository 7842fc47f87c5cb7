//! What `--chain` can name.

use sc_service::{ChainType, GenericChainSpec, Properties};
use weighted_voting_runtime::{genesis_preset, LOCAL_PRESET, WASM_BINARY};

/// `dev`, `local` (also the default), or the path of a chain spec.
pub fn load(id: &str) -> Result<GenericChainSpec, String> {
	let (id, name, chain_type) = match id {
		"dev" => ("dev", "Weighted Voting Development", ChainType::Development),
		"" | LOCAL_PRESET => (LOCAL_PRESET, "Weighted Voting Local", ChainType::Local),
		path => return GenericChainSpec::from_json_file(path.into()),
	};
	let code = WASM_BINARY.ok_or("this node was built without its Wasm runtime")?;
	let token = [("tokenSymbol", "UNIT".into()), ("tokenDecimals", 12.into())];
	Ok(GenericChainSpec::builder(code, None)
		.with_id(id)
		.with_name(name)
		.with_chain_type(chain_type)
		.with_properties(Properties::from_iter(token.map(|(key, value)| (key.into(), value))))
		// Asking the Wasm for its preset would mean compiling it once more.
		.with_genesis_config_patch(genesis_preset(id).ok_or("the runtime lacks this preset")?)
		.build())
}
