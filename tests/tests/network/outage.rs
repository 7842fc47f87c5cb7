//! Two of five die. Whatever needs that outage, or the chain that it leaves, shares these networks.

use crate::{false_stalls, gains, policy, warp};
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::{checks::*, clients::Smoldot, *};

#[tokio::test]
async fn a_chain_recovers_from_an_outage_and_from_nothing_less() {
	let policy = json!({"scheme": "calibrated", "minTurnout": "1/2", "roundInterval": 2, "autoRejoin": true});
	let patch = json!({"timing": {"sessionBlocks": 6}, "votingPolicy": policy});
	let mut network = Network::new(patch);
	network[Alice].is_open = true;
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	assert_eq!(network[Alice].call("weightedVoting_policy", json!([])).await, policy);

	finality_resumes_and_the_dead_come_back(&mut network).await;
	let [_, of_polkadot_api] = Smoldot::OWNERS;
	let smoldot = Smoldot::start(of_polkadot_api, &network, &[&network[Alice]]);
	policy::the_chain_equals_the_replay_of_its_export(&network).await;
	policy::eve_steps_out_and_in_and_keeps_her_grandpa_seat(&network).await;
	let newcomer = network.add_full_node(&["--sync=warp"]).await;
	tokio::join!(smoldot.follows(&network[Alice]), warp_syncs(&newcomer, &network[Alice]));
	drop((smoldot, newcomer));
	false_stalls::restarts_and_a_brief_outage_force_nothing(&mut network).await;
	false_stalls::a_minority_that_claims_a_stall_opens_no_ballot(&network[Alice]).await;
	forced_changes_are(&network[Alice], 1).await;
}

#[tokio::test]
async fn a_second_outage_loses_no_rotation_and_new_nodes_sync_across_both() {
	let mut network = Network::launch(json!({"timing": {"sessionBlocks": 6}})).await;
	network.kill(&[Dave, Eve]);
	finalize_and_agree(network.running(), 30).await;
	network.start_the_rest().await;
	all_five_take_part(&network).await;

	a_rotation_that_is_pending_through_a_stall_is_not_lost(&mut network).await;
	warp::certificates_cross_two_recoveries_also_from_warp_synced_peers(&network).await;
	network.start_the_rest().await;
	let newcomer = network.add_full_node(&[]).await;
	all_five_take_part(&network).await;
	set_ids_agree(&network).await;
	for node in network.running() {
		no_import_has_failed(node).await;
	}
	finalize_and_agree([&network[Alice], &newcomer], 60).await;
}

async fn finality_resumes_and_the_dead_come_back(network: &mut Network) {
	network.kill(&[Dave, Eve]);
	let alice = &network[Alice];
	tokio::join!(
		finalize_and_agree(network.running(), 30),
		finalized_rounds_come_in_order(alice, 10),
		policy::a_profile_collapses_but_is_not_suspended(alice),
		gains::the_turns_go_to(alice, &[Alice, Bob, Charlie]),
	);
	forced_changes_are(alice, 1).await;
	no_stake_is_lost(alice).await;

	network.start_the_rest().await;
	all_five_take_part(network).await;
	gains::the_turns_go_to(&network[Alice], &network.validators()).await;
	forced_changes_are(&network[Alice], 1).await;
}

/// The handover overtakes the rotation, which so stays in the chain with no justification.
/// Returns its block. A chain with recovery on signals none once it knows of a stall.
pub async fn a_rotation_that_is_pending_through_a_stall_is_not_lost(network: &mut Network) -> u32 {
	let forced_changes: u32 = number(&network[Alice].recovery().await["forcedChanges"]);
	network[Alice].run("set-recovery --enabled false");
	let new_key = json!(network[Charlie].rotate_keys(Charlie).await.grandpa);
	network.kill(&[Bob, Eve]);

	let alice = &network[Alice];
	let has_new_key = |voters: &Value| voters.as_array().is_some_and(|it| it.contains(&new_key));
	let is_pending = async || has_new_key(&alice.recovery().await["successor"]["voters"]);
	alice.within(15, "the rotation is pending", is_pending).await;
	let rotation = number(&alice.recovery().await["successor"]["at"]);
	alice.run("set-recovery --enabled true");
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	let is_in_force = async || has_new_key(&alice.recovery().await["voters"]);
	alice.within(30, "the rotation is in force", is_in_force).await;
	forced_changes_are(alice, forced_changes + 1).await;
	rotation
}
