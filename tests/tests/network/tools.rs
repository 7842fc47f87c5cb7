//! The SDK's usual tools for test chains work with this one. `scripts/check-clients` runs these.

use codec::Decode;
use pallet_weighted_voting::Progress;
use serde_json::{json, Value};
use std::{fs, time::Duration};
use tempfile::TempDir;
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn chopsticks_forks_a_running_chain_and_its_blocks_tally_rounds() {
	let folder = TempDir::new().unwrap();
	let mut node = Node::new(folder.path(), &["--dev"]);
	node.start().await;
	node.reach("finalized", 6, 30).await;
	let (port, height) = (free_port(), node.height("finalized").await);
	let flags = format!("--endpoint={} --block={height} --host=127.0.0.1 --port={port}", node.url);
	let config = project_file("examples/chopsticks.yml");
	let arguments = flags.split(' ').chain(["--config", config.to_str().unwrap()]);
	let mut tool =
		Tool::start("tests/tools", "chopsticks", folder.path(), &Vec::from_iter(arguments));
	let fork = Rpc::connect(port, || tool.is_alive()).await;

	fork.call("dev_newBlock", json!([{"count": 6}])).await;
	let reply = fork.call("state_call", json!(["WeightedVotingApi_progress", "0x"])).await;
	let bytes = sp_core::bytes::from_hex(reply.as_str().unwrap()).unwrap();
	let progress = Progress::decode(&mut &bytes[..]).unwrap();
	// A round is tallied four blocks later. The fork has no validators, so nobody has voted since it began.
	assert_eq!((progress.opened, progress.tallied), (height + 6, height + 2));
	assert_eq!(progress.committed, height - 1);
}

#[tokio::test]
async fn zombienet_starts_five_that_vote_and_finalize() {
	let folder = TempDir::new().unwrap();
	let (file, base) = (project_file("examples/zombienet.toml"), folder.path().join("network"));
	let (file, dir) = (file.to_str().unwrap(), base.to_str().unwrap());
	let arguments = ["spawn", "--provider=native", "--dir", dir, file];
	let mut tool = Tool::start("tests/tools", "zombienet", folder.path(), &arguments);
	// There are no blocks to count before it has started. It gives up by itself.
	let started: Value = loop {
		match fs::read(base.join("zombie.json")).map(|text| serde_json::from_slice(&text)) {
			Ok(Ok(started)) => break started,
			_ => assert!(tool.is_alive(), "it has exited"),
		}
		tokio::time::sleep(Duration::from_millis(250)).await;
	};
	let url = started["relay"][0]["wsUri"].as_str().unwrap();
	let node = Rpc::connect(url.rsplit(':').next().unwrap().parse().unwrap(), || true).await;
	let is_full = async || approvals(&node.call("weightedVoting_round", json!([])).await) == 5;
	node.within(60, "a round has five approvals", is_full).await;
	node.reach("finalized", node.height("best").await + 1, 30).await;
}
