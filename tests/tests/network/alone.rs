//! On a chain with one of the pallets, the commands, the metrics and the page have that pallet's part alone.

use serde_json::{json, Value};
use sp_core::Bytes;
use tempfile::TempDir;
use weighted_voting_tests::*;

/// The node, and what its page shows.
async fn start_without(api: &str, folder: &TempDir) -> (Node, Value) {
	let dev = output(binary("node").args(["export-chain-spec", "--chain=dev"]));
	let (mut spec, file) = (dev.parse::<Value>().unwrap(), folder.path().join("spec.json"));
	spec["genesis"]["runtimeGenesis"]["code"] = json!(Bytes(runtime_without(api)));
	std::fs::write(&file, spec.to_string()).unwrap();
	let page = format!("127.0.0.1:{}", free_port());
	let flags = [format!("--chain={}", file.display()), format!("--dashboard={page}")];
	let mut node =
		Node::new(folder.path(), &[&flags[0], &flags[1], "--alice", "--force-authoring"]);
	node.has_metrics = true;
	node.start().await;
	node.pass(8).await;
	let state = http_get(&page, "/state.json");
	(node, state[state.find('{').unwrap()..].parse().unwrap())
}

#[tokio::test]
async fn weighted_voting_is_usable_alone() {
	let folder = TempDir::new().unwrap();
	let (node, page) = start_without("FinalityRecoveryApi", &folder).await;
	let status = node.run("status");
	assert!(status.contains("rounds commit") && !status.contains("Recovery"), "{status}");
	node.assert_prints("status alice", &["nothing to do"]);
	let shown = ["commit_lag_blocks", "recoveries"].map(|it| node.metrics().ours(it, "").is_some());
	assert_eq!((shown, &page["hasRecovery"]), ([true, false], &json!(false)));
	assert_eq!(page["validators"][0]["name"], "Alice");
	let refusal = node.try_call("finalityRecovery_status", json!([])).await.unwrap_err();
	assert!(refusal.contains("has no FinalityRecoveryApi"), "{refusal}");
}

#[tokio::test]
async fn finality_recovery_is_usable_alone() {
	let folder = TempDir::new().unwrap();
	let (node, page) = start_without("WeightedVotingApi", &folder).await;
	let status = node.run("status");
	assert!(
		status.contains("well: blocks are finalized") && !status.contains("Policy"),
		"{status}"
	);
	node.assert_prints("set-recovery --leave-after 30", &["went from 12 to 30"]);
	node.assert_refused("profiles", "has no WeightedVotingApi");
	let shown = ["commit_lag_blocks", "recoveries"].map(|it| node.metrics().ours(it, "").is_some());
	assert_eq!((shown, &page["policy"]), ([false, true], &Value::Null));
	assert_eq!(page["validators"][0]["finality"], "voter");
}
