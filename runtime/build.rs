//! Compiles the runtime to Wasm. That inner build has no `std` and must not start another.

fn main() {
	#[cfg(feature = "std")]
	{
		// With a target folder elsewhere, as under `cargo install`, it would not find `Cargo.lock`.
		std::env::set_var("WASM_BUILD_WORKSPACE_HINT", concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
		substrate_wasm_builder::WasmBuilder::build_using_defaults();
	}
}
