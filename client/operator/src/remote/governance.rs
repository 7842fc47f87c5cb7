//! Governance's commands that take an account or a runtime.

use super::{
	built_in::BuiltIn,
	calls::{Call, SYSTEM, VOTING},
	code,
	sending::Sending,
	signer::parse_account,
	transaction::Sender,
};
use crate::types::AccountId;
use anyhow::Context;
use std::path::PathBuf;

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
	/// The runtime, as Wasm or compressed. Wasm of over 4,000,000 bytes is compressed first, and must
	/// then be within that.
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
			Some(file) => code::read(file)
				.and_then(code::fit_into_a_block)
				.with_context(|| format!("cannot use {}", file.display()))?,
			None => {
				let name = Sender::connect(&self.sending.node).await?.metadata.spec_name;
				let lacking = || format!("this program was built without a runtime named {name:?}");
				code::fit_into_a_block(built_in.code(&name).with_context(lacking)?.into())?
			}
		};
		let call = Call::new(SYSTEM, "set_code", code);
		self.sending.as_governance(call, "The runtime is upgraded", built_in).await
	}
}
