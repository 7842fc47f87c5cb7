//! Who gets a handover: only those whose GRANDPA voter runs, and whoever is live if governance asks.

use serde_json::json;
use sp_keyring::{Ed25519Keyring, Sr25519Keyring::*};
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn validators_that_run_no_voter_are_not_let_back_in() {
	let mut network = Network::new(json!({}));
	for who in [Dave, Eve] {
		network[who].flags.push("--no-grandpa".into());
	}
	network.start_the_rest().await;
	let voters = || [Alice, Bob, Charlie].map(|who| &network[who]);
	finalize_and_agree(voters(), RECOVERY_BLOCKS).await;
	network[Alice].pass(30).await;
	assert_eq!(approvals(&network[Alice].call("weightedVoting_round", json!([])).await), 5);
	assert_eq!(network[Alice].recovery().await["setId"], 1);
	finalize_and_agree(voters(), 10).await;

	// Dave has imported the handover, and has not seen it finalized.
	network.kill(&[Dave]);
	let refusal = network[Dave].command(&["revert", "1000"]).output().unwrap();
	let message = String::from_utf8_lossy(&refusal.stderr);
	assert!(!refusal.status.success() && message.contains("hands finality over"), "{message}");
}

#[tokio::test]
async fn a_node_with_two_voters_keys_counts_once() {
	let mut network = Network::new(json!({}));
	network.start(&[Alice, Charlie]).await;
	let key = json!(["gran", "//Bob", sp_core::Bytes(Ed25519Keyring::Bob.to_raw_public_vec())]);
	network[Alice].call("author_insertKey", key).await;
	network[Alice].pass(28).await;
	assert_eq!(network[Alice].recovery().await["waiting"], "tooFewReports");
	forced_changes_are(&network[Alice], 0).await;

	network.start(&[Dave]).await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	voters_become(&network[Alice], 3, 0).await;
	forced_changes_are(&network[Alice], 1).await;
}

#[tokio::test]
async fn governance_hands_over_to_the_live_whatever_its_hint() {
	let settings = json!({"settings": {"stallWindow": 1_800}});
	let timing = json!({"sessionBlocks": 4, "eraSessions": 1});
	let mut network =
		Network::launch(json!({"timing": timing, "finalityRecovery": settings})).await;

	// With GRANDPA in full flow, the voters must withhold precommits and live on.
	let alice = &network[Alice];
	alice.sudo(pallet_finality_recovery::Call::hand_over {}).await;
	alice.within(15, "it is forced", async || alice.recovery().await["forcedChanges"] == 1).await;
	all_five_take_part(&network).await;
	assert!(network.running().any(|node| node.log().contains("Withholding a vote")));

	// With recovery on, a rotation is held back once the chain knows of the stall.
	alice.run("set-recovery --enabled false");
	network.kill(&[Charlie, Eve]);
	let alice = &network[Alice];
	alice.sudo(pallet_staking::Call::set_validator_count { new: 4 }).await;
	let is_rotating = async || !alice.recovery().await["successor"].is_null();
	alice.within(20, "a rotation is in flight", is_rotating).await;
	alice.run("set-recovery --enabled true");
	alice.pass(SILENT_BLOCKS).await;
	let best_finalized_block_number = alice.height("best").await;
	alice.sudo(pallet_grandpa::Call::note_stalled { delay: 2, best_finalized_block_number }).await;
	finalize_and_agree(network.running(), 25).await;
	assert_eq!(alice.recovery().await["lastForced"]["byGovernance"], true);

	network.start_the_rest().await;
	finalize_and_agree(network.running(), 30).await;
	set_ids_agree(&network).await;
}
