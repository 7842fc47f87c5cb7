//! The runtimes that a node was built with.

use scale_info::{MetaType, TypeInfo};

/// What a node's own runtime lets its [`Command`](super::Command)s do with no chain to ask.
#[derive(Debug)]
pub struct BuiltIn {
	pub(super) calls: MetaType,
	runtimes: Vec<(String, &'static [u8])>,
}

impl BuiltIn {
	/// With the runtime's `RuntimeCall`, by which `--print-call` goes when no node answers.
	pub fn new<RuntimeCall: TypeInfo + 'static>() -> Self {
		Self { calls: MetaType::new::<RuntimeCall>(), runtimes: Vec::new() }
	}

	/// Gives `set-code --built-in` a runtime's `WASM_BINARY`, for chains that have this `spec_name`.
	pub fn with_code(mut self, spec_name: &str, code: Option<&'static [u8]>) -> Self {
		self.runtimes.extend(code.map(|code| (spec_name.into(), code)));
		self
	}

	pub(super) fn code(&self, spec_name: &str) -> Option<&'static [u8]> {
		self.runtimes.iter().find(|(name, _)| name == spec_name).map(|(_, code)| *code)
	}
}
