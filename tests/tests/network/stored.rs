//! A node starts on what it finds on its disk.

use codec::Encode;
use serde_json::json;
use sp_keyring::Sr25519Keyring::Alice;
use std::process::Command;
use tempfile::TempDir;
use weighted_voting_runtime::{Hash, VERSION};
use weighted_voting_tests::{checks::*, *};

/// Each is the folder `chains` of a released node that ran `--dev` past block 20, and from version 2 on made a
/// handover. The paths in its runtime were blanked first. They are never made again.
async fn opens_and_upgrades(version: u32) {
	let folder = TempDir::new().unwrap();
	let mut node = Node::new(folder.path(), &["--dev"]);
	let archive = project_file(&format!("tests/databases/version-{version}.tar.gz"));
	output(Command::new("tar").arg("-xzf").arg(archive).arg("-C").arg(node.base_path()));
	node.start().await;
	assert!(node.height("finalized").await > 15);
	finalize_and_agree([&node], 10).await;
	let first = node.round(1).await;
	assert_eq!(approvals(&first), 1);

	node.run("set-code --built-in");
	finalize_and_agree([&node], 10).await;
	let runtime = node.call("state_getRuntimeVersion", json!([])).await;
	assert_eq!(
		(&runtime["specVersion"], node.round(1).await),
		(&json!(VERSION.spec_version), first)
	);
	forced_changes_are(&node, (version > 1).into()).await;
	assert_eq!(node.recovery().await["keyUsedElsewhere"], false);
	node.assert_prints("status", &["The chain is well", "--min-turnout 1/2"]);
}

#[tokio::test]
async fn a_database_of_version_1_opens_and_upgrades() {
	opens_and_upgrades(1).await
}

#[tokio::test]
async fn a_database_of_version_2_opens_and_upgrades() {
	opens_and_upgrades(2).await
}

#[tokio::test]
async fn a_database_of_version_3_opens_and_upgrades() {
	opens_and_upgrades(3).await
}

#[tokio::test]
async fn grandpa_outlives_a_withheld_precommit_and_finalizes_in_the_next_set() {
	let patch = json!({"weightedVoting": {"parameters": {"minValidators": 1}}});
	let mut network = Network::with_links(1, patch);
	network.start_the_rest().await;
	finalize_and_agree(network.running(), 10).await;
	let genesis = network[Alice].genesis().await;
	network[Alice].stop();

	// In set 0, nothing but a promise to ballot 1; and no marks.
	let (none, ballot) = (None::<()>, Some((1u64, Hash::zero())));
	let sets = vec![(0u64, false, false, none, ballot, none, none, false)];
	let body = (genesis, 0u64, sets, Vec::<()>::new(), 0u32, none).encode();
	let file = network.folder.path().join("promise");
	let sealed = [&b"finality-recovery-export/2\n"[..], &body, &sp_crypto_hashing::twox_64(&body)];
	std::fs::write(&file, sealed.concat()).unwrap();
	output(network[Alice].command(&["ledger", "import"]).arg(file));

	network.start_the_rest().await;
	logs(&network[Alice], "Withholding a vote", &network[Alice]).await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	forced_changes_are(&network[Alice], 1).await;
}
