//! The flags and steps that all commands share which send a call.

use super::{
	built_in::BuiltIn,
	calls::{Call, Calls, SUDO},
	connection::Node,
	signer::{Signer, SignerFlags},
	transaction::{Sender, SEND_TIMEOUT},
};
use crate::types::AccountId;
use anyhow::{ensure, Context};
use jsonrpsee::ws_client::WsClient;
use sp_keyring::Sr25519Keyring;
use sp_runtime::Weight;
use std::io::Write;

#[derive(Debug, clap::Args)]
pub struct Sending {
	#[command(flatten)]
	pub node: Node,
	/// Print the encoded call instead of sending it, for a wallet or a chain's governance to send.
	#[arg(long)]
	pub print_call: bool,
	#[command(flatten)]
	pub signer: SignerFlags,
}

pub fn print(line: impl std::fmt::Display) -> anyhow::Result<()> {
	Ok(writeln!(std::io::stdout(), "{line}")?)
}

pub fn print_call(calls: &Calls, call: &Call) -> anyhow::Result<()> {
	print(sp_core::bytes::to_hex(&calls.encode(call)?.0, false))
}

impl Sending {
	/// A connection that is as patient as the command, and the best block's hash.
	pub async fn connect(&self) -> anyhow::Result<(WsClient, String)> {
		self.node.connect_with(SEND_TIMEOUT).await
	}

	pub fn validator(&self) -> anyhow::Result<Signer> {
		self.signer.signer()?.context("give the validator's account with --suri-file or --suri")
	}

	/// Prints `call` as the node's chain encodes it or, if that cannot say, as the built-in runtime does.
	pub async fn print(&self, call: &Call, built_in: &BuiltIn) -> anyhow::Result<()> {
		let on_chain = Sender::connect(&self.node).await.map(|sender| sender.metadata.calls);
		match on_chain.and_then(|calls| calls.encode(call).map(|_| calls)) {
			Ok(calls) => print_call(&calls, call),
			Err(cause) => {
				print_call(&Calls::of(built_in.calls), call)?;
				let note =
					format!("That is for the runtime built into this program, since {cause}.");
				Ok(writeln!(std::io::stderr(), "{note}")?)
			}
		}
	}

	/// Prints `call`, or else sends it as the validator and prints that it `has_done` it.
	pub async fn as_validator(
		&self,
		call: Call,
		has_done: &str,
		built_in: &BuiltIn,
	) -> anyhow::Result<()> {
		if self.print_call {
			return self.print(&call, built_in).await;
		}
		let signer = self.validator()?;
		let landing = Sender::connect(&self.node).await?.send(&signer, &call).await?;
		print(format!("{} {has_done}, in {landing}.", signer.account))
	}

	/// Prints `call`, or else sends it by sudo and prints the `news`.
	pub async fn as_governance(
		&self,
		call: Call,
		news: &str,
		built_in: &BuiltIn,
	) -> anyhow::Result<()> {
		if self.print_call {
			return self.print(&call, built_in).await;
		}
		let (given, sender) = (self.signer.signer()?, Sender::connect(&self.node).await?);
		let signer = sudoer(&sender, given).await?;
		let landing = sender.send(&signer, &by_sudo(&sender.metadata.calls, &call)?).await?;
		print(format!("{news}, in {landing}."))
	}
}

pub fn by_sudo(calls: &Calls, call: &Call) -> anyhow::Result<Call> {
	let encoded = calls.encode(call)?;
	Ok(match call.is_upgrade() {
		// Its declared weight does not fit a block that has votes.
		true => Call::new(SUDO, "sudo_unchecked_weight", (encoded, Weight::zero())),
		false => Call::new(SUDO, "sudo", encoded),
	})
}

/// `given`, or else the development account that has the sudo key.
pub async fn sudoer(sender: &Sender, given: Option<Signer>) -> anyhow::Result<Signer> {
	let owner: Option<AccountId> = match sender.metadata.calls.has(SUDO) {
		true => sender.read(&sender.best, (SUDO, "Key"), None).await?,
		false => None,
	};
	let owner = owner
		.context("this chain has no sudo key: give its governance what --print-call prints")?;
	let well_known = || Sr25519Keyring::from_account_id(&owner).map(|it| Signer::new(it.pair()));
	let signer = given.or_else(well_known).with_context(|| {
		format!("give the secret of the sudo key, {owner}, with --suri-file or --suri")
	})?;
	ensure!(signer.account == owner, "the sudo key is {owner}, not the signer {}", signer.account);
	Ok(signer)
}
