//! `profiles`.

use super::connection::Node;
use crate::display::to_float;
use comfy_table::{presets::NOTHING, Table};
use jsonrpsee::ws_client::WsClient;
use pallet_weighted_voting_rpc::{all_pages, Profile, Standing, WeightedVotingRpcClient};
use std::io::Write;

#[derive(Debug, clap::Args)]
pub struct ProfilesCmd {
	#[command(flatten)]
	node: Node,
	/// Print JSON at full precision instead of a table.
	#[arg(long)]
	json: bool,
}

impl ProfilesCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let (client, at) = self.node.connect().await?;
		let profiles = all_profiles(&client, &at).await?;
		let text = if self.json {
			serde_json::to_string_pretty(&profiles)?
		} else {
			profile_table(&profiles, str::to_string)
		};
		Ok(writeln!(std::io::stdout(), "{text}")?)
	}
}

pub async fn all_profiles(client: &WsClient, at: &str) -> anyhow::Result<Vec<Profile>> {
	let page_after = |last: Option<&Profile>| {
		client.profiles(last.map(|last| last.account.clone()), None, Some(at.into()))
	};
	Ok(all_pages(page_after).await?)
}

/// `label` gives what to show for an account.
pub fn profile_table(profiles: &[Profile], label: fn(&str) -> String) -> String {
	let mut table = Table::new();
	table.load_preset(NOTHING).set_header(["account", "profile", "weight", "status", "last fault"]);
	for profile in profiles {
		let status = match profile.status {
			Standing::Suspended => "suspended",
			_ if !profile.in_session => "away",
			Standing::Grace => "grace",
			Standing::Active => "active",
		};
		table.add_row([
			label(&profile.account),
			format!("{:.6}", to_float(profile.profile)),
			format!("{:.4}", to_float(profile.weight)),
			status.into(),
			profile.last_fault.as_ref().map_or("none".into(), |fault| {
				format!("{} in round {}", fault.vote.as_str(), fault.round)
			}),
		]);
	}
	table.trim_fmt()
}
