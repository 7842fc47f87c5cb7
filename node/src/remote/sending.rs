//! The flags and steps that all commands share which send a call.

use super::{
	connection::{storage, Node},
	signer::{Signer, SignerFlags},
	transaction::Sender,
};
use anyhow::{ensure, Context};
use codec::Encode;
use sp_keyring::Sr25519Keyring;
use std::io::Write;
use weighted_voting_runtime_babe::{AccountId, Runtime, RuntimeCall};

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

pub fn print_call(call: &impl Encode) -> anyhow::Result<()> {
	print(sp_core::bytes::to_hex(&call.encode(), false))
}

impl Sending {
	pub fn validator(&self) -> anyhow::Result<Signer> {
		self.signer.signer()?.context("give the validator's account with --suri-file or --suri")
	}

	/// Prints `call`, or else sends it as the validator and prints that it `has_done` it.
	pub async fn as_validator(&self, call: RuntimeCall, has_done: &str) -> anyhow::Result<()> {
		if self.print_call {
			return print_call(&call);
		}
		let signer = self.validator()?;
		let landing = Sender::connect(&self.node).await?.send(&signer, call).await?;
		print(format!("{} {has_done}, in {landing}.", signer.account))
	}

	/// Prints `call`, or else sends it by sudo and prints the `news`.
	pub async fn as_governance(&self, call: RuntimeCall, news: &str) -> anyhow::Result<()> {
		if self.print_call {
			return print_call(&call);
		}
		let (given, sender) = (self.signer.signer()?, Sender::connect(&self.node).await?);
		let landing = sender.send(&sudoer(&sender, given).await?, by_sudo(call)).await?;
		print(format!("{news}, in {landing}."))
	}
}

pub fn by_sudo(call: RuntimeCall) -> RuntimeCall {
	let is_upgrade = matches!(call, RuntimeCall::System(frame_system::Call::set_code { .. }));
	let call = Box::new(call);
	match is_upgrade {
		// Its declared weight does not fit a block that has votes.
		true => {
			pallet_sudo::Call::sudo_unchecked_weight { call, weight: Default::default() }.into()
		}
		false => pallet_sudo::Call::sudo { call }.into(),
	}
}

/// `given`, or else the development account that has the sudo key.
pub async fn sudoer(sender: &Sender, given: Option<Signer>) -> anyhow::Result<Signer> {
	let key = pallet_sudo::Key::<Runtime>::hashed_key().into();
	let owner = storage::<AccountId>(&sender.client, &sender.best, key).await?;
	let owner = owner
		.context("this chain has no sudo key: give its governance what --print-call prints")?;
	let well_known = || Sr25519Keyring::from_account_id(&owner).map(|it| Signer::new(it.pair()));
	let signer = given.or_else(well_known).with_context(|| {
		format!("give the secret of the sudo key, {owner}, with --suri-file or --suri")
	})?;
	ensure!(signer.account == owner, "the sudo key is {owner}, not the signer {}", signer.account);
	Ok(signer)
}
