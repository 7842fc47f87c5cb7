//! Governance's switch for passing over silent authors.

use super::{
	built_in::BuiltIn,
	calls::{Call, AUTHORS},
	sending::{by_sudo, print, sudoer, Sending},
	transaction::Sender,
};
use anyhow::ensure;

#[derive(Debug, clap::Args)]
pub struct SetLiveAuthorsCmd {
	/// Whether the slots of silent validators go to the live.
	#[arg(long, required = true, action = clap::ArgAction::Set)]
	enabled: bool,
	#[command(flatten)]
	sending: Sending,
}

impl SetLiveAuthorsCmd {
	pub async fn run(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let Self { enabled, sending } = self;
		let call = Call::new(AUTHORS, "set_enabled", enabled);
		if sending.print_call {
			return sending.print(&call, built_in).await;
		}
		let (given, sender) = (sending.signer.signer()?, Sender::connect(&sending.node).await?);
		let calls = &sender.metadata.calls;
		ensure!(
			!calls.has("pallet_babe"),
			"this chain runs BABE, which fixes its authors an epoch ahead"
		);
		ensure!(
			calls.has(AUTHORS),
			"this chain's runtime cannot pass over authors yet: run `set-code` first, with one that has \
			{AUTHORS}",
		);
		let landing = sender.send(&sudoer(&sender, given).await?, &by_sudo(calls, &call)?).await?;
		let news = if enabled { "Silent authors are passed over" } else { "All take equal turns" };
		print(format!("{news}, from {landing}."))
	}
}
