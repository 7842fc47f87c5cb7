//! `profiles`.

use super::connection::Node;
use crate::display::to_float;
use comfy_table::{presets::NOTHING, Table};
use jsonrpsee::ws_client::WsClient;
use pallet_weighted_voting::MAX_PROFILES_PER_PAGE;
use pallet_weighted_voting_rpc::{Profile, Standing, WeightedVotingRpcClient};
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
	let mut profiles: Vec<Profile> = Vec::new();
	loop {
		let after = profiles.last().map(|profile| profile.account.clone());
		let page = client.profiles(after, None, Some(at.into())).await?;
		let is_last = page.len() < MAX_PROFILES_PER_PAGE as usize;
		profiles.extend(page);
		if is_last {
			return Ok(profiles);
		}
	}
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
