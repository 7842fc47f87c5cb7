//! Governance's switch for passing over silent authors.

use super::{
	built_in::BuiltIn,
	calls::{Call, AUTHORS},
	sending::Sending,
};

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
		let news =
			if self.enabled { "Silent authors are passed over" } else { "All take equal turns" };
		self.sending
			.as_governance(Call::new(AUTHORS, "set_enabled", self.enabled), news, built_in)
			.await
	}
}
