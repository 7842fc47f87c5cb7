//! `profiles`.

use super::connection::Node;
use crate::display::{state, to_float};
use comfy_table::{presets::NOTHING, Table};
use itertools::Itertools;
use jsonrpsee::ws_client::WsClient;
use pallet_weighted_voting_rpc::{all_pages, Profile, WeightedVotingRpcClient};
use std::{collections::HashMap, io::Write};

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
		let text = if self.json {
			serde_json::to_string_pretty(&all_profiles(&client, &at).await?)?
		} else {
			profile_table(&client, &at, str::to_string).await?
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

/// `label` gives what to show for an account. The rows are in its order.
pub async fn profile_table(
	client: &WsClient,
	at: &str,
	label: fn(&str) -> String,
) -> anyhow::Result<String> {
	let standings = client.standings(Some(at.into())).await?;
	let standings: HashMap<_, _> = standings.iter().map(|it| (&it.account, it)).collect();
	let mut table = Table::new();
	let titles = ["account", "profile", "weight", "status", "last fault", "standing"];
	table.load_preset(NOTHING).set_header(titles);
	for profile in all_profiles(client, at).await?.iter().sorted_by_key(|it| label(&it.account)) {
		let standing = standings.get(&profile.account);
		table.add_row([
			label(&profile.account),
			format!("{:.6}", to_float(profile.profile)),
			format!("{:.4}", to_float(profile.weight)),
			state(profile, standing.is_some_and(|it| it.stepped_out)).into(),
			profile.last_fault.as_ref().map_or("none".into(), |fault| {
				format!("{} in round {}", fault.vote.as_str(), fault.round)
			}),
			format!("{:.6}", to_float(standing.map_or(profile.profile, |it| it.standing))),
		]);
	}
	Ok(table.trim_fmt())
}
