//! What a node makes of a chain spec.

use serde_json::{json, Value};
use std::{fs, path::Path, process::Command};
use tempfile::TempDir;
use weighted_voting_tests::*;

fn refusal(command: &mut Command) -> String {
	let result = command.output().unwrap();
	let message = String::from_utf8_lossy(&result.stderr).into_owned();
	assert_eq!(result.status.code(), Some(1), "{message}");
	message
}

fn refusal_to_export(patch: Value) -> String {
	let folder = TempDir::new().unwrap();
	let spec = chain_spec(folder.path(), patch);
	refusal(binary("node").args(["export-chain-spec", "--raw", "--chain"]).arg(spec))
}

#[test]
fn a_value_out_of_range_is_refused_by_name() {
	for (patch, words) in [
		(json!({"weightedVoting": {"parameters": {"epsilon": "0.7"}}}), "epsilon must be at least"),
		(json!({"timing": {"slotMillis": 3_600_001}}), "slotMillis must be at least 100, and at"),
	] {
		let message = refusal_to_export(patch);
		assert!(message.contains(words), "{message}");
	}
}

#[test]
fn a_value_of_the_wrong_type_is_refused_in_one_line_with_its_field_and_the_cure() {
	let message = refusal_to_export(json!({"weightedVoting": {"parameters": {"delta": 0.01}}}));
	assert_eq!(message.lines().count(), 1, "{message}");
	assert!(message.contains("weightedVoting.parameters.delta: "), "{message}");
	assert!(message.ends_with("put the value in quotes\n"), "{message}");
}

#[test]
fn a_chain_with_no_session_keys_is_refused_by_name() {
	let folder = TempDir::new().unwrap();
	let spec = chain_spec(folder.path(), json!({"session": {"keys": []}}));
	let mut command = binary("node");
	command.args(["export-state", "--chain"]).arg(spec).arg("--base-path").arg(folder.path());
	let message = refusal(&mut command);
	assert!(message.contains("an entry in `session.keys`"), "{message}");
}

/// The best block of a new node, with `rules` in its chain spec, that was given `blocks`.
fn best_under(rules: Value, raw: &Value, blocks: &Path) -> u32 {
	let folder = TempDir::new().unwrap();
	let (mut spec, file) = (raw.clone(), folder.path().join("spec.json"));
	sc_chain_spec::json_merge(&mut spec, rules);
	fs::write(&file, spec.to_string()).unwrap();
	let command = |name| {
		let mut command = binary("node");
		command.args([name, "--chain"]).arg(&file).arg("--base-path").arg(folder.path());
		command
	};
	command("import-blocks").arg(blocks).output().unwrap();
	number(&output(&mut command("chain-info")).parse::<Value>().unwrap()["best_number"])
}

#[tokio::test]
async fn blocks_that_the_spec_rules_out_are_not_imported() {
	let folder = TempDir::new().unwrap();
	let mut node = Node::new(folder.path(), &["--dev"]);
	node.start().await;
	node.reach("finalized", 4, 10).await;
	let (second, third) = (node.hash(2).await, node.hash(3).await);
	node.stop();
	let blocks = folder.path().join("blocks");
	let exported =
		node.command(&["export-blocks", "--dev", "--to=4"]).arg(&blocks).output().unwrap();
	assert!(
		exported.status.success()
			&& !String::from_utf8_lossy(&exported.stderr).contains("Essential task")
	);
	let raw = output(binary("node").args(["export-chain-spec", "--chain=dev", "--raw"]));
	let best = |rules| best_under(rules, &raw.parse().unwrap(), &blocks);

	assert_eq!(best(json!({"badBlocks": [second]})), 1);
	assert_eq!(best(json!({"forkBlocks": [[2, second], [4, third]]})), 3);
}
