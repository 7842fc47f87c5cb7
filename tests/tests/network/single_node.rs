//! What one node shows its user.

use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::Alice;
use std::process::Command;
use tempfile::TempDir;
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn dev_commits_from_the_first_round_and_serves_real_clients() {
	let folder = TempDir::new().unwrap();
	let mut node = Node::new(folder.path(), &["--dev"]);
	node.start().await;
	node.reach("tallied", 1, 10).await;
	let first = node.round(1).await;
	assert_eq!((approvals(&first), &first["committed"]), (1, &json!(true)));
	assert!(!node.log().contains("cannot vote"));

	let alice = Alice.to_account_id().to_string();
	let profiles =
		|flags: &[&str]| output(binary("node").args(["profiles", "--url", &node.url]).args(flags));
	assert!(profiles(&[]).lines().nth(1).unwrap().contains(&format!("{alice}  0.99")));
	assert_eq!(profiles(&["--json"]).parse::<Value>().unwrap()[0]["account"], alice);

	output(Command::new("node").arg(project_file("tests/js/definitions.mjs")).arg(&node.url));
	let printed = output(
		Command::new("node").arg(project_file("examples/polkadot-js/tour.mjs")).arg(&node.url),
	);
	for line in [
		&format!("profile {alice} 0.99"),
		"by metadata alone: delta 0.001000000000000000",
		"calls weightedVoting.attestBatch",
		"event weightedVoting.RoundTallied",
		"committed with 1 of 1",
		"delta is now 0.002000000000000000",
	] {
		assert!(printed.contains(line), "no {line:?} in:\n{printed}");
	}

	node.stop();
	assert!(!node.log().contains("still running"), "a task outlived the node");
	let vouched = node.command(&["ledger", "vouch", "--dev"]).output().unwrap();
	assert_eq!(vouched.stdout, b"The ledger is vouched for.\n");
	assert!(!String::from_utf8_lossy(&vouched.stderr).contains("failed"));
}

#[tokio::test]
async fn a_subscriber_gets_each_new_round_once_and_no_old_one() {
	let folder = TempDir::new().unwrap();
	let mut node = Node::new(folder.path(), &["--dev"]);
	node.start().await;
	node.reach("tallied", 2, 10).await;
	let mut subscription = node.subscribe("weightedVoting_subscribeRounds").await;
	let mut rounds = Vec::<u32>::new();
	while rounds.len() < 4 {
		rounds.push(number(&subscription.next().await.unwrap().unwrap()["round"]));
	}
	assert!(rounds[0] > 2 && rounds == Vec::from_iter(rounds[0]..rounds[0] + 4), "{rounds:?}");
}

#[tokio::test]
async fn the_examples_for_subxt_and_polkadot_api_read_follow_and_send() {
	let folder = TempDir::new().unwrap();
	let mut node = Node::new(folder.path(), &["--dev"]);
	node.start().await;
	node.reach("finalized", 1, 10).await;
	let mut script = Command::new("node");
	script.arg(project_file("examples/polkadot-api/tour.mjs"));
	for mut example in [binary("subxt-example"), script] {
		let printed = output(example.arg(&node.url));
		for words in
			[&format!("profile {} 0.99", Alice.to_account_id()), " committed", "NotSuspended"]
		{
			assert!(printed.contains(words), "no {words:?} in:\n{printed}");
		}
	}
}

#[tokio::test]
async fn a_validator_that_cannot_vote_says_why_and_keeps_authoring() {
	let folder = TempDir::new().unwrap();
	let mut idle = Node::new(folder.path(), &["--dev", "--offchain-worker=never"]);
	let mut keyless = Node::new(folder.path(), &["--chain=local", "--validator"]);
	idle.start().await;
	keyless.start().await;
	idle.reach("tallied", 1, 10).await;
	assert_eq!(idle.round(1).await["votes"][0]["vote"], "absent");
	assert!(idle.log().contains("Restart it without `--offchain-worker never`"));
	assert!(keyless.log().contains("key insert --key-type wvot"));
}
