//! Takes the SDK's bridge pallet from a chain's genesis to its next finalized block, and prints as JSON
//! how far it came. It reads what the SDK's relayer reads, and like that one it submits every header
//! that schedules a change, with the justification that `chain_getBlock` gives for it.

mod runtime;

use anyhow::{anyhow, Context};
use bp_header_chain::{
	justification::GrandpaJustification, ConsensusLogReader, GrandpaConsensusLogReader,
};
use clap::Parser;
use codec::{Decode, DecodeAll};
use jsonrpsee::{
	core::client::{ClientT, SubscriptionClientT},
	rpc_params,
	ws_client::{WsClient, WsClientBuilder},
};
use runtime::{Bridge, Header};
use serde_json::json;
use sp_consensus_grandpa::GRANDPA_ENGINE_ID;
use sp_core::{Bytes, H256};
use sp_runtime::{generic, OpaqueExtrinsic};

type SignedBlock = generic::SignedBlock<generic::Block<Header, OpaqueExtrinsic>>;

#[derive(Parser)]
struct Arguments {
	/// A node's RPC address.
	url: String,
	/// Leave this block out, which the SDK's relayer would not do.
	#[arg(long)]
	skip: Option<u32>,
}

async fn block(node: &WsClient, number: u32) -> anyhow::Result<SignedBlock> {
	let hash: H256 = node.request("chain_getBlockHash", rpc_params![number]).await?;
	Ok(node.request("chain_getBlock", rpc_params![hash]).await?)
}

async fn next_justification(node: &WsClient) -> anyhow::Result<GrandpaJustification<Header>> {
	let (on, off) = ("grandpa_subscribeJustifications", "grandpa_unsubscribeJustifications");
	let mut all = node.subscribe::<Bytes, _>(on, rpc_params![], off).await?;
	let bytes = all.next().await.context("the node has gone")??;
	Ok(Decode::decode(&mut &bytes[..])?)
}

/// Returns the block at which it had to stop, and why.
async fn relay(
	node: &WsClient,
	bridge: &mut Bridge,
	skip: Option<u32>,
) -> anyhow::Result<Option<(u32, String)>> {
	let latest = next_justification(node).await?;
	let last = latest.commit.target_number;
	for number in (1..=last).filter(|number| Some(*number) != skip) {
		let SignedBlock { block, justifications } = block(node, number).await?;
		let stored = justifications.and_then(|all| all.into_justification(GRANDPA_ENGINE_ID));
		let is_mandatory =
			GrandpaConsensusLogReader::<u32>::schedules_authorities_change(&block.header.digest);
		let justification = match stored {
			Some(bytes) if is_mandatory => DecodeAll::decode_all(&mut &bytes[..])?,
			None if is_mandatory => return Ok(Some((number, "it has no justification".into()))),
			_ if number == last => latest.clone(),
			_ => continue,
		};
		if let Err(error) = bridge.submit(block.header, justification) {
			return Ok(Some((number, format!("{error:?}"))));
		}
	}
	Ok(None)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
	let Arguments { url, skip } = Arguments::parse();
	let node = WsClientBuilder::new().build(url).await?;
	let genesis = block(&node, 0).await?.block.header;
	let params = rpc_params!["GrandpaApi_grandpa_authorities", "0x", genesis.hash()];
	let voters: Bytes = node.request("state_call", params).await?;
	let mut bridge = Bridge::initialize(genesis, Decode::decode(&mut &voters[..])?)
		.map_err(|error| anyhow!("the bridge does not start: {error:?}"))?;

	let (stopped_at, cause) = relay(&node, &mut bridge, skip).await?.unzip();
	let (number, hash) = bridge.finalized();
	let set_id = bridge.set_id();
	let outcome = json!({
		"finalized": number, "hash": hash, "setId": set_id, "stoppedAt": stopped_at, "cause": cause,
	});
	println!("{outcome}");
	Ok(())
}
