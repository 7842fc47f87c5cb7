//! Governance's switch for passing over silent authors.

use super::{
	connection::storage,
	sending::{print, print_call, sudoer, Sending},
	transaction::Sender,
};
use anyhow::ensure;
use sp_crypto_hashing::twox_128;
use weighted_voting_runtime::RuntimeCall;

#[derive(Debug, clap::Args)]
pub struct SetLiveAuthorsCmd {
	/// Whether the slots of silent validators go to the live.
	#[arg(long, required = true, action = clap::ArgAction::Set)]
	enabled: bool,
	#[command(flatten)]
	sending: Sending,
}

impl SetLiveAuthorsCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let Self { enabled, sending } = self;
		let call = RuntimeCall::from(pallet_weighted_voting_authors::Call::set_enabled { enabled });
		if sending.print_call {
			return print_call(&call);
		}
		let (given, sender) = (sending.signer.signer()?, Sender::connect(&sending.node).await?);
		ensure!(!sender.has_babe, "this chain runs BABE, which fixes its authors an epoch ahead");
		// FRAME writes this for every pallet, at genesis or in the upgrade that adds it.
		let key = [twox_128(b"LiveAuthors"), twox_128(b":__STORAGE_VERSION__:")].concat();
		ensure!(
			storage::<u16>(&sender.client, &sender.best, key).await?.is_some(),
			"this chain's runtime cannot pass over authors yet: run `set-code --built-in` first",
		);
		let call = RuntimeCall::from(pallet_sudo::Call::sudo { call: Box::new(call) });
		let landing = sender.send(&sudoer(&sender, given).await?, call).await?;
		let news = if enabled { "Silent authors are passed over" } else { "All take equal turns" };
		print(format!("{news}, from {landing}."))
	}
}
