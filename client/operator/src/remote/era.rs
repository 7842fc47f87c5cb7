//! The length of an era, on a chain that has this project's `Timing` pallet.

use super::{
	built_in::BuiltIn,
	calls::{Call, SYSTEM},
	connection::{clock, storage},
	sending::Sending,
};
use crate::{
	condition::{short_eras, Problem},
	types::storage_prefix,
};
use anyhow::Context;
use codec::Encode;
use jsonrpsee::{core::client::ClientT, rpc_params, ws_client::WsClient};
use serde_json::Value;

async fn timing(client: &WsClient, at: &str, item: &str) -> anyhow::Result<Option<u32>> {
	storage(client, at, storage_prefix("Timing", item)).await
}

/// Chains for development may have short eras.
pub async fn problem(client: &WsClient, at: &str) -> anyhow::Result<Option<Problem>> {
	let kind: Value = client.request("system_chainType", rpc_params![]).await?;
	let (blocks, sessions) =
		(timing(client, at, "SessionBlocks").await?, timing(client, at, "EraSessions").await?);
	let Some((blocks, sessions)) = blocks.zip(sessions).filter(|_| kind == "Live") else {
		return Ok(None);
	};
	Ok(short_eras(clock(client, at).await?.slot.saturating_mul(blocks), sessions))
}

#[derive(Debug, clap::Args)]
pub struct SetEraCmd {
	/// The sessions in an era, from the present one on.
	#[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
	sessions: u32,
	#[command(flatten)]
	sending: Sending,
}

impl SetEraCmd {
	pub async fn run(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let (client, at) = self.sending.connect().await?;
		timing(&client, &at, "EraSessions")
			.await?
			.context("this chain's runtime fixes its eras")?;
		let items = vec![(storage_prefix("Timing", "EraSessions"), self.sessions.encode())];
		let news = format!("An era has {} sessions", self.sessions);
		self.sending.as_governance(Call::new(SYSTEM, "set_storage", items), &news, built_in).await
	}
}
