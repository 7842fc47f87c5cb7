//! Selects BABE in the shared source, and compiles that to Wasm. A cargo feature would not do: one
//! build cannot have a crate both with it and without it.

fn main() {
	println!("cargo::rustc-cfg=babe");
	// The Wasm builder watches this crate's own folder alone.
	println!("cargo::rerun-if-changed=../src");
	#[cfg(feature = "std")]
	{
		// With a target folder elsewhere, as under `cargo install`, it would not find `Cargo.lock`.
		let workspace = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
		std::env::set_var("WASM_BUILD_WORKSPACE_HINT", workspace);
		substrate_wasm_builder::WasmBuilder::build_using_defaults();
	}
}
