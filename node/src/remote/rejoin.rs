//! `rejoin`.

use super::{
	connection::Node,
	signer::{Signer, SignerFlags},
	transaction::Sender,
};
use anyhow::Context;
use std::io::Write;

#[derive(Debug, clap::Args)]
pub struct RejoinCmd {
	#[command(flatten)]
	node: Node,
	#[command(flatten)]
	signer: SignerFlags,
}

impl RejoinCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let signer = self.signer.signer()?;
		let signer = signer.context("give the validator's account with --suri-file or --suri")?;
		let block = rejoin(&self.node, &signer).await?;
		Ok(writeln!(std::io::stdout(), "{} has rejoined, in block #{block}.", signer.account)?)
	}
}

/// Ends the signer's suspension, and returns the block that did.
pub async fn rejoin(node: &Node, signer: &Signer) -> anyhow::Result<u32> {
	let call = pallet_weighted_voting::Call::rejoin {}.into();
	Sender::connect(node).await?.send(signer, call).await
}
