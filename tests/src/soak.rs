//! Runs that are too long for CI. Each panics if it misses its target, and returns its figures.

use crate::{checks::*, crowd, Network, Node};
use codec::Decode;
use serde_json::json;
use sp_core::Bytes;
use sp_keyring::Sr25519Keyring::Alice;
use tempfile::TempDir;
use weighted_voting_runtime::{RuntimeCall, UncheckedExtrinsic};

const LEAST_PERCENT: f64 = 99.0;

/// Five validators of `local-babe`, at its own slots of 2 s, for 500 blocks with no faults.
pub async fn calm_babe() -> String {
	let mut network = Network::on_babe(json!({"timing": {"slotMillis": 2_000}}));
	network.start_the_rest().await;
	for node in network.running() {
		node.pass(1).await;
	}
	let first = network[Alice].height("best").await + 1;
	let turnout = Turnout::of(&network[Alice], first..=first + 499).await;
	let figures =
		format!("{:.2}% approve: {turnout:?}, {} reorgs", turnout.percent(), reorgs(&network));
	assert!(turnout.percent() >= LEAST_PERCENT && turnout.conflicts == 0, "{figures}");
	figures
}

/// A [`crowd`] of 200 validators, for 300 unfinalized blocks.
pub async fn stall() -> String {
	let folder = TempDir::new().expect("a temporary folder");
	// Unoptimized, the two nodes take over 3 s of CPU for a round of 200.
	let timing = json!({"slotMillis": 6_000, "sessionBlocks": 600});
	let nodes = crowd(folder.path(), 200, json!({"timing": timing})).await;

	let node = &nodes[0];
	node.pass(2).await;
	let first = node.height("best").await;
	for target in (first..=first + 300).step_by(30) {
		node.reach("best", target, 30).await;
		node.transfer(Alice).await;
	}
	let turnout = Turnout::of(node, first..=first + 299).await;
	let heartbeats = count_heartbeats(node, first + 270..first + 300).await;
	let figures = format!(
		"{:.2}% approve: {turnout:?}, every transfer, {heartbeats} heartbeats in the last 30 blocks",
		turnout.percent()
	);
	assert_eq!(node.height("finalized").await, 0);
	assert!(turnout.percent() >= LEAST_PERCENT && heartbeats >= 10, "{figures}");
	figures
}

async fn count_heartbeats(node: &Node, blocks: std::ops::Range<u32>) -> usize {
	let mut count = 0;
	for number in blocks {
		let mut block = node.call("chain_getBlock", json!([node.hash(number).await])).await;
		let body: Vec<Bytes> =
			serde_json::from_value(block["block"]["extrinsics"].take()).expect("hex");
		for bytes in body {
			let call = UncheckedExtrinsic::decode(&mut &bytes[..]).expect("our extrinsic").function;
			count += usize::from(matches!(
				call,
				RuntimeCall::FinalityRecovery(pallet_finality_recovery::Call::heartbeat { .. })
			));
		}
	}
	count
}
