//! Compiles the runtime to Wasm. That inner build has no `std` and must not start another.

fn main() {
	#[cfg(feature = "std")]
	substrate_wasm_builder::WasmBuilder::build_using_defaults();
}
