//! `export-votes`.

use super::connection::Node;
use anyhow::{ensure, Context};
use jsonrpsee::{core::client::ClientT, rpc_params};
use pallet_weighted_voting_rpc::WeightedVotingRpcClient;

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
		let kept = client.kept_rounds(Some(best.clone())).await?;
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
