//! Compiles the runtime to Wasm.

fn main() {
	#[cfg(feature = "std")]
	{
		// With a target folder elsewhere, it would not find `Cargo.lock`.
		let workspace = concat!(env!("CARGO_MANIFEST_DIR"), "/../../..");
		std::env::set_var("WASM_BUILD_WORKSPACE_HINT", workspace);
		substrate_wasm_builder::WasmBuilder::build_using_defaults();
	}
}
