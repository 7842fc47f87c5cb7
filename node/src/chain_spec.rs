//! What `--chain` can name.

use sc_chain_spec::ChainSpecExtension;
use sc_client_api::{BadBlocks, ForkBlocks};
use sc_service::{ChainType, GenericChainSpec, Properties};
use serde::{Deserialize, Serialize};
use weighted_voting_runtime::{self as aura, OpaqueBlock as Block, LOCAL_PRESET};
use weighted_voting_runtime_babe as babe;

/// The blocks that a node must refuse. The SDK's client finds these fields by their types.
#[derive(Clone, Default, Serialize, Deserialize, ChainSpecExtension)]
#[serde(rename_all = "camelCase")]
pub struct BlockRules {
	/// Hashes of blocks that are never imported.
	#[serde(skip_serializing_if = "Option::is_none")]
	bad_blocks: BadBlocks<Block>,
	/// Heights, each with the only hash that is imported there.
	#[serde(skip_serializing_if = "Option::is_none")]
	fork_blocks: ForkBlocks<Block>,
}

/// `dev`, `local` (also the default), `local-babe`, or the path of a chain spec.
pub fn load(id: &str) -> Result<GenericChainSpec<BlockRules>, String> {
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
	Ok(GenericChainSpec::builder(code, BlockRules::default())
		.with_id(id)
		.with_name(&format!("Weighted Voting {name}"))
		.with_chain_type(chain_type)
		.with_properties(Properties::from_iter(token.map(|(key, value)| (key.into(), value))))
		.with_genesis_config_patch(patch.ok_or("the runtime lacks this preset")?)
		.build())
}

/// Cuts off the whole genesis config, which the SDK appends to a runtime's reason for refusing it.
pub fn without_config(error: &str) -> &str {
	error.split_once(" for blob:\n").map_or(error, |(reason, _)| reason)
}
