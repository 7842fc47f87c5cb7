//! What `--chain` can name.

use sc_service::{ChainType, GenericChainSpec, Properties};
use weighted_voting_runtime::{self as aura, LOCAL_PRESET};
use weighted_voting_runtime_babe as babe;

/// `dev`, `local` (also the default), `local-babe`, or the path of a chain spec.
pub fn load(id: &str) -> Result<GenericChainSpec, String> {
	// Asking the Wasm for its preset would mean compiling it once more.
	let on_aura = |preset| (aura::WASM_BINARY, aura::genesis_preset(preset));
	let on_babe = |preset| (babe::WASM_BINARY, babe::genesis_preset(preset));
	let (id, name, chain_type, (code, patch)) = match id {
		"dev" => (id, "Development", ChainType::Development, on_aura(id)),
		"" | LOCAL_PRESET => (LOCAL_PRESET, "Local", ChainType::Local, on_aura(LOCAL_PRESET)),
		"local-babe" => (id, "Local BABE", ChainType::Local, on_babe(LOCAL_PRESET)),
		path => return GenericChainSpec::from_json_file(path.into()),
	};
	let code = code.ok_or("this node was built without its Wasm runtime")?;
	let token = [("tokenSymbol", "UNIT".into()), ("tokenDecimals", 12.into())];
	Ok(GenericChainSpec::builder(code, None)
		.with_id(id)
		.with_name(&format!("Weighted Voting {name}"))
		.with_chain_type(chain_type)
		.with_properties(Properties::from_iter(token.map(|(key, value)| (key.into(), value))))
		.with_genesis_config_patch(patch.ok_or("the runtime lacks this preset")?)
		.build())
}
