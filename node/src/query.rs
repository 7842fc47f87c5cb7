//! Subcommands that read a running chain over RPC.

use anyhow::{ensure, Context};
use comfy_table::{presets::NOTHING, Table};
use jsonrpsee::{
	core::{client::ClientT, ClientError},
	rpc_params,
	types::error::METHOD_NOT_FOUND_CODE,
	ws_client::{WsClient, WsClientBuilder},
};
use pallet_weighted_voting::MAX_PROFILES_PER_PAGE;
use pallet_weighted_voting_rpc::{
	Profile, Standing, VotingPolicyRpcClient, WeightedVotingRpcClient,
};
use std::io::Write;

#[derive(Debug, clap::Args)]
struct Node {
	/// The node's RPC address.
	#[arg(long, default_value = "ws://127.0.0.1:9944")]
	url: String,
}

impl Node {
	/// A connection and the best block's hash, so that all requests can see one state.
	async fn connect(&self) -> anyhow::Result<(WsClient, String)> {
		// A node serves HTTP and WebSocket on the same port.
		let url =
			self.url.strip_prefix("http").map_or(self.url.clone(), |rest| format!("ws{rest}"));
		let client = WsClientBuilder::new().build(url).await;
		let client = client.with_context(|| format!("no node answers at --url {}", self.url))?;
		let best = client.request("chain_getBlockHash", rpc_params![]).await?;
		Ok((client, best))
	}
}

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
		let mut profiles: Vec<Profile> = Vec::new();
		loop {
			let after = profiles.last().map(|profile| profile.account.clone());
			let page = client.profiles(after, None, Some(at.clone())).await?;
			let is_last = page.len() < MAX_PROFILES_PER_PAGE as usize;
			profiles.extend(page);
			if is_last {
				break;
			}
		}
		let text =
			if self.json { serde_json::to_string_pretty(&profiles)? } else { table(&profiles) };
		Ok(writeln!(std::io::stdout(), "{text}")?)
	}
}

fn table(profiles: &[Profile]) -> String {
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
			profile.account.clone(),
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

/// For showing only.
pub fn to_float(value: impl Into<pallet_weighted_voting::rules::Decimal>) -> f64 {
	value.into().parts() as f64 / 1e18
}

#[derive(Debug, clap::Args)]
pub struct ExportVotesCmd {
	#[command(flatten)]
	node: Node,
	/// The first round [default: the oldest that the chain keeps]. Older ones need an archive node.
	#[arg(long)]
	from: Option<u32>,
	/// The last round [default: the latest tallied].
	#[arg(long)]
	to: Option<u32>,
}

impl ExportVotesCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let (client, best) = self.node.connect().await?;
		let latest = client.round(None, Some(best.clone())).await?;
		let latest = latest.context("no round has been tallied yet")?.round;
		let to = self.to.unwrap_or(latest);
		ensure!(to <= latest, "--to {to} is not tallied yet: the latest round is {latest}");
		let kept = match client.kept_rounds(Some(best.clone())).await {
			// The chain of such a node has a round in every block.
			Err(ClientError::Call(error)) if error.code() == METHOD_NOT_FOUND_CODE => {
				(latest.saturating_sub(weighted_voting_runtime::HISTORY_DEPTH) + 1..=latest)
					.collect()
			}
			kept => kept?,
		};
		let oldest = kept.first().copied().unwrap_or(latest);
		let from = self.from.unwrap_or(oldest).max(1);
		ensure!(from <= to, "--from {from} is after the last round to export, {to}");

		let mut csv = csv::Writer::from_writer(std::io::stdout());
		csv.write_record(["round", "validator", "vote", "profile"])?;
		for number in (from..oldest).chain(kept).filter(|number| (from..=to).contains(number)) {
			let tallied_by = number + pallet_weighted_voting::MAX_VOTE_WINDOW;
			let at = if number >= oldest || tallied_by > latest {
				best.clone()
			} else {
				client.request("chain_getBlockHash", rpc_params![tallied_by]).await?
			};
			let round = client.round(Some(number), Some(at)).await.with_context(|| {
				format!("cannot read round {number}; those before {oldest} need an archive node")
			})?;
			for member in round.into_iter().flat_map(|round| round.votes) {
				let (number, profile) = (number.to_string(), member.profile.to_string());
				csv.write_record([&number, &member.account, member.vote.as_str(), &profile])?;
			}
		}
		Ok(csv.flush()?)
	}
}
