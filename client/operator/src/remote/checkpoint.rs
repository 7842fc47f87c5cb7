//! `checkpoint`.

use super::connection::{finalized_header, runtime_call, Node};
use crate::types::Hash;
use anyhow::ensure;
use jsonrpsee::{core::client::ClientT, rpc_params};
use pallet_finality_recovery::Status;
use pallet_finality_recovery_rpc::Checkpoint;
use sp_consensus_grandpa::AuthorityList;
use std::io::Write;

#[derive(Debug, clap::Args)]
pub struct CheckpointCmd {
	#[command(flatten)]
	node: Node,
}

impl CheckpointCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let (client, best) = self.node.connect().await?;
		let header = finalized_header(&client).await?;
		let (at, number) = (format!("{:?}", header.hash()), header.number);

		let status: Status<Hash> =
			runtime_call(&client, &best, "FinalityRecoveryApi_status", ()).await?;
		// Up to there, a block's state may name other voters than those who finalize its children.
		let forced = status.last_forced.map_or(0, |forced| forced.enacted_at);
		ensure!(
			number >= forced,
			"that node has finalized #{number}, and not yet the forced change in #{forced}: try again \
			once it has"
		);
		let voters: AuthorityList =
			runtime_call(&client, &at, "GrandpaApi_grandpa_authorities", ()).await?;
		let checkpoint = Checkpoint::<Hash> {
			genesis: client.request("chain_getBlockHash", rpc_params![0]).await?,
			number,
			hash: header.hash(),
			set_id: runtime_call(&client, &at, "GrandpaApi_current_set_id", ()).await?,
			voters,
		};
		Ok(writeln!(std::io::stdout(), "{}", serde_json::to_string(&checkpoint)?)?)
	}
}
