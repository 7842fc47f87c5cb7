//! Governance's commands that take an account or a runtime.

use super::{
	built_in::BuiltIn,
	calls::{Call, SYSTEM, VOTING},
	sending::Sending,
	signer::parse_account,
	transaction::Sender,
};
use crate::types::AccountId;
use anyhow::{ensure, Context};
use std::{
	fs::File,
	io::Read,
	path::{Path, PathBuf},
};

/// A block holds 5 MiB, and the transaction has more than the code.
const MAX_CODE_BYTES: u64 = 5_000_000;

/// How Wasm begins, and the SDK's compressed form of it.
const MAGICS: [&[u8]; 2] = [b"\0asm", &[82, 188, 83, 118, 70, 219, 142, 5]];

#[derive(Debug, clap::Args)]
pub struct ValidatorCmd {
	/// The validator's address.
	#[arg(value_parser = parse_account)]
	account: AccountId,
	#[command(flatten)]
	sending: Sending,
}

impl ValidatorCmd {
	pub async fn suspend(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let news = format!("{} is suspended", self.account);
		self.sending
			.as_governance(Call::new(VOTING, "suspend", self.account), &news, built_in)
			.await
	}

	pub async fn reinstate(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let news = format!("{} is reinstated", self.account);
		self.sending
			.as_governance(Call::new(VOTING, "reinstate", self.account), &news, built_in)
			.await
	}
}

#[derive(Debug, clap::Args)]
pub struct SetCodeCmd {
	/// The runtime, as Wasm or compressed, of at most 5,000,000 bytes.
	#[arg(required_unless_present = "built_in")]
	file: Option<PathBuf>,
	/// Take the runtime that this program was built with, for the chain's engine.
	#[arg(long, conflicts_with = "file")]
	built_in: bool,
	#[command(flatten)]
	sending: Sending,
}

impl SetCodeCmd {
	pub async fn run(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let code = match &self.file {
			Some(file) => {
				read_code(file).with_context(|| format!("cannot use {}", file.display()))?
			}
			None => {
				let name = Sender::connect(&self.sending.node).await?.spec_name;
				let lacking = || format!("this program was built without a runtime named {name:?}");
				built_in.code(&name).with_context(lacking)?.into()
			}
		};
		let call = Call::new(SYSTEM, "set_code", code);
		self.sending.as_governance(call, "The runtime is upgraded", built_in).await
	}
}

fn read_code(path: &Path) -> anyhow::Result<Vec<u8>> {
	let mut code = Vec::new();
	File::open(path)?.take(MAX_CODE_BYTES + 1).read_to_end(&mut code)?;
	ensure!(MAGICS.iter().any(|magic| code.starts_with(magic)), "it is not a runtime in Wasm");
	ensure!(
		code.len() as u64 <= MAX_CODE_BYTES,
		"it has more than {MAX_CODE_BYTES} bytes; take the one that ends in .compressed.wasm",
	);
	Ok(code)
}
