//! Faults that strike in the middle of a recovery.

use codec::Encode;
use serde_json::json;
use sp_crypto_hashing::twox_64;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_runtime::Hash;
use weighted_voting_tests::{checks::*, *};

async fn logs(node: &Node, words: &str) {
	checks::logs(node, words, node).await;
}

#[tokio::test]
async fn random_faults_heal() {
	chaos::run(4, 3).await;
}

#[tokio::test]
async fn a_third_dies_as_the_recovery_completes_and_the_first_two_return() {
	let mut network = Network::launch(json!({})).await;
	network.kill(&[Dave, Eve]);
	logs(&network[Charlie], "Pledged to ballot").await;
	network.kill(&[Charlie]);
	network.start(&[Dave, Eve]).await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	voters_become(&network[Alice], 4, 40).await;
	set_ids_agree(&network).await;
}

#[tokio::test]
async fn a_voter_changes_sides_with_a_promise_out_which_survives_a_revert() {
	let mut network = Network::launch_with_links(json!({})).await;
	network.split(&[Dave, Eve]);
	logs(&network[Charlie], "Promised to ballot").await;
	network.kill(&[Charlie]);
	network.split(&[Alice, Bob]);
	let set_id = number(&network[Dave].recovery().await["setId"]);
	assert!(network[Charlie].ledger().has_promised(set_id));
	output(&mut network[Charlie].command(&["revert", "10"]));
	assert!(network[Charlie].ledger().has_promised(set_id));

	network.start(&[Charlie]).await;
	network[Dave].pass(20).await;
	network.mend().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	all_five_take_part(&network).await;
	set_ids_agree(&network).await;
}

#[tokio::test]
async fn the_majority_moves_to_a_shorter_fork_that_may_have_been_finalized() {
	let mut network = Network::launch_with_links(json!({})).await;
	network.kill(&[Eve]);
	network.split(&[Alice, Bob]);
	network[Alice].pass(4).await;
	let height = network[Bob].height("best").await - 1;
	let hash: Hash = network[Bob].decode("chain_getBlockHash", json!([height])).await;
	let set_id = number(&network[Bob].recovery().await["setId"]);
	network.kill(&[Alice, Bob]);

	// No test can stop a voter between its precommit and the commit, so the precommit is planted.
	for who in [Alice, Bob] {
		let mut ledger = network[who].ledger();
		assert!(ledger.precommit(set_id, 1 << 20, (height, hash)));
		let body = (ledger, None::<()>).encode();
		let file = [b"finality-recovery-ledger/4\n", &body[..], &twox_64(&body)].concat();
		std::fs::write(network[who].ledger_file(), file).unwrap();
	}
	// After a much longer pause, that fork would need a quorum.
	network[Charlie].pass(8).await;
	assert_ne!(network[Charlie].hash(height).await, json!(hash));

	network.kill(&[Dave]);
	network.split(&[]);
	network.start(&[Alice, Bob]).await;
	logs(&network[Charlie], &format!("Moving to #{height}")).await;
	network[Charlie].reach("finalized", height, RECOVERY_BLOCKS).await;
	assert_eq!(network[Charlie].hash(height).await, json!(hash));
	network.mend().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
}

#[tokio::test]
async fn a_minority_follows_from_a_longer_fork_that_is_too_deep_for_sync() {
	/// The most blocks that the SDK's sync fetches of a fork that is not the longest.
	const SYNC_DEPTH: u32 = 128;
	let mut network = Network::with_links(
		3,
		json!({
			"timing": {"slotMillis": 500, "sessionBlocks": 4},
			"finalityRecovery": {"settings": {"minVoters": 2}},
			"votingPolicy": {"minTurnout": null},
		}),
	);
	network.start_the_rest().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	// Each side soon suspends the other, and then fills every slot.
	let harsh = json!({"delta": "0.05", "lossReject": "3", "lossAccept": "3", "gracePeriod": 0});
	network[Alice].set_parameters(harsh).await;
	network.split(&[Charlie]);
	finalize_and_agree([&network[Alice], &network[Bob]], RECOVERY_BLOCKS).await;
	network[Alice].pass(SYNC_DEPTH).await;
	let height = network[Alice].height("best").await;
	network.kill(&[Alice, Bob]);
	network[Charlie].reach("best", height + 30, 2 * SYNC_DEPTH).await;

	network.split(&[]);
	network.start_the_rest().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	assert!(network[Charlie].log().contains("Fetching a fork"));
	forced_changes_are(&network[Charlie], 1).await;
}

/// A minority that has moved to a shorter fork can leave its peers with such a claim.
#[tokio::test]
async fn validators_go_on_beside_a_peer_whose_greater_height_never_comes() {
	let mut network = Network::with_links(2, json!({"timing": {"slotMillis": 500}}));
	network.start_the_rest().await;
	let mut witness = network.add_full_node(&["--no-grandpa"]).await;
	witness.reach("best", 70, 80).await;
	witness.kill();
	network.kill(&[Alice, Bob]);
	for who in [Alice, Bob] {
		std::fs::remove_dir_all(network[who].chain_folder()).unwrap();
	}

	network.start_the_rest().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	witness.join(network.running().collect()).await;
	for node in network.running() {
		let has_both = async || node.call("system_health", json!([])).await["peers"] == 2;
		node.within(60, "the witness is a peer", has_both).await;
	}
	network[Alice].pass(20).await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
}
