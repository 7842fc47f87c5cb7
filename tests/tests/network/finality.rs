//! Finality recovery after crashes.

use pallet_finality_recovery::{decision::Report, report_payload};
use serde_json::json;
use sp_keyring::{Ed25519Keyring, Sr25519Keyring::*};
use weighted_voting_runtime::{tx_extension, UncheckedExtrinsic};
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn only_a_real_stall_forces_a_change_and_the_dead_come_back() {
	let mut network = Network::launch(json!({})).await;
	for who in [Bob, Charlie, Dave, Eve, Alice] {
		network.kill(&[who]);
		network.start(&[who]).await;
		finalize_and_agree(network.running(), 30).await;
	}
	network.kill(&[Dave, Eve]);
	network[Alice].pass(5).await;
	network.start(&[Dave, Eve]).await;
	all_five_take_part(&network).await;
	eve_reports_a_stall_that_is_not_there(&network[Alice]).await;
	forced_changes_are(&network[Alice], 0).await;

	network.kill(&[Dave, Eve]);
	finalize_and_agree(network.running(), 30).await;
	forced_changes_are(&network[Alice], 1).await;
	no_stake_is_lost(&network[Alice]).await;

	network.start(&[Dave, Eve]).await;
	all_five_take_part(&network).await;
	forced_changes_are(&network[Alice], 1).await;
	let newcomer = network.add_full_node(&[]).await;
	finalize_and_agree([&network[Alice], &newcomer], 60).await;
}

async fn eve_reports_a_stall_that_is_not_there(node: &Rpc) {
	let status = node.recovery().await;
	let finalized = (1, node.decode("chain_getBlockHash", json!([1])).await);
	let report = Report {
		at: number(&status["best"]),
		set_id: number(&status["setId"]),
		finalized,
		pledge: None,
	};
	let signature =
		Ed25519Keyring::Eve.sign(&report_payload(&node.genesis().await, &report)).into();
	let call = pallet_finality_recovery::Call::report {
		voter: Ed25519Keyring::Eve.public().into(),
		report,
		signature,
	};
	node.submit(UncheckedExtrinsic::new_transaction(call.into(), tx_extension(0, 0)))
		.await
		.unwrap();
	node.within(10, "the report is not enough", async || {
		node.recovery().await["waiting"] == "tooFewReports"
	})
	.await;
	node.pass(8).await;
	assert!(node.recovery().await["proposal"].is_null());
}

#[tokio::test]
async fn from_profiles_of_one_half_standard_changes_outlast_two_deaths_and_allow_warp_sync() {
	let patch = json!({"weightedVoting": {"priors": [], "parameters": {"delta": "0.02"}}});
	let mut network = Network::launch(patch).await;
	let first = network[Alice].round(1).await;
	assert_eq!((&first["quota"], &first["committed"]), (&json!(null), &json!(false)));
	network[Alice].reach("committed", 1, 30).await;

	for (who, left) in [(Eve, 4), (Dave, 3)] {
		network.kill(&[who]);
		finalize_and_agree(network.running(), 15).await;
		voters_become(&network[Alice], left, 40).await;
	}
	finalize_and_agree(network.running(), 15).await;
	forced_changes_are(&network[Alice], 0).await;

	let newcomer = network.add_full_node(&["--sync=warp"]).await;
	warp_syncs(&newcomer, &network[Alice]).await;
}

#[tokio::test]
async fn a_rotation_that_is_pending_through_a_stall_is_not_lost() {
	let mut network = Network::launch(json!({"timing": {"sessionBlocks": 6}})).await;
	let new_key = json!(network[Charlie].rotate_keys(Charlie).await.grandpa);
	network.kill(&[Dave, Eve]);

	let alice = &network[Alice];
	let has_new_key =
		|voters: &serde_json::Value| voters.as_array().is_some_and(|it| it.contains(&new_key));
	alice
		.within(15, "the rotation is pending", async || {
			has_new_key(&alice.recovery().await["successor"]["voters"])
		})
		.await;
	finalize_and_agree(network.running(), 60).await;
	alice
		.within(30, "the rotation is in force", async || {
			has_new_key(&alice.recovery().await["voters"])
		})
		.await;
	forced_changes_are(alice, 1).await;

	network.start(&[Dave, Eve]).await;
	all_five_take_part(&network).await;
	set_ids_agree(&network).await;
	for node in network.running() {
		assert!(!node.log().contains("Error importing block"));
	}
}
