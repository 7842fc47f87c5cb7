//! Unchanged light clients, nodes and bridges cross a handover once its old voters have been back.
//! `scripts/check-clients` runs these.
//!
//! The cases in which `docs/finality.md` says that a client needs a hand come from these places:
//!
//! - smoldot 2.0.26: `any_pending_subscription` in `light-base/src/runtime_service.rs`.
//! - The relayer: `MissingMandatoryFinalityProof` in `bridges/relays/finality/src/headers.rs`, and the
//!   `block_by_hash_cache` of its `CachingClient`.
//! - A stock node: `check_new_change` in `sc-consensus-grandpa` enacts every forced change that it imports.
//!
//! The bridge's pallet refuses a forced change, but `find_forced_change` looks at a header's first GRANDPA log
//! alone. The scheduled change comes first for that reason, and these fail if a later SDK looks further.

use crate::outage;
use codec::Decode;
use serde_json::{json, Value};
use sp_core::Bytes;
use sp_keyring::Sr25519Keyring::{self as Who, *};
use weighted_voting_runtime::Hash;
use weighted_voting_tests::{checks::*, clients::*, *};

const WARP: [&str; 1] = ["--sync=warp"];

/// The bridge starts from the genesis state.
const ARCHIVE: &str = "--state-pruning=archive";

async fn launch(mut network: Network) -> Network {
	for who in network.validators() {
		network[who].is_open = true;
	}
	network[Alice].has_metrics = true;
	network[Alice].flags.push(ARCHIVE.into());
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	network
}

fn three(network: &Network) -> [&Node; 3] {
	[Alice, Bob, Charlie].map(|who| &network[who])
}

/// The block of each handover that waits, and for how many voters.
async fn waits(node: &Rpc) -> Vec<(u32, u32)> {
	let status = node.recovery().await;
	list(&status["unjustified"])
		.iter()
		.map(|it| (number(&it["at"]), number(&it["missing"])))
		.collect()
}

/// `dead` die, and the other three recover and sign. Returns the block that waits for a fourth.
async fn recover_without(network: &mut Network, dead: [Who; 2]) -> u32 {
	network.kill(&dead);
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	the_three_sign(&network[Alice]).await
}

async fn the_three_sign(node: &Rpc) -> u32 {
	let lacks_one = async || waits(node).await.last().is_some_and(|(_, missing)| *missing == 1);
	node.within(20, "the handover waits for one voter", lacks_one).await;
	waits(node).await.last().unwrap().0
}

/// Until the header that holds the last justification is final.
async fn all_are_justified(node: &Rpc) {
	node.within(RECOVERY_BLOCKS, "no handover waits", async || waits(node).await.is_empty()).await;
	node.reach("finalized", node.height("best").await + 1, 30).await;
}

async fn the_bridge_follows(node: &Rpc, skipped: Option<u32>) {
	let finalized = node.height("finalized").await;
	let outcome = relay(node, skipped).await;
	assert!(
		outcome["stoppedAt"].is_null() && number::<u32>(&outcome["finalized"]) >= finalized,
		"{outcome}"
	);
	let set_id = json!(["GrandpaApi_current_set_id", "0x", outcome["hash"]]);
	assert_eq!(outcome["setId"], node.decode::<u64>("state_call", set_id).await);
}

/// One after the other, since each takes a core to start.
async fn new_clients_cross(network: &Network, peers: [&Node; 3]) {
	let clock = &network[Alice];
	for owner in Smoldot::OWNERS {
		Smoldot::start(owner, network, &peers).follows(clock).await;
	}
	let warped = StockNode::join(network, &peers, &WARP).await;
	logs(&warped.0, "Warp sync is complete", clock).await;
	logs(&warped.0, "Block history download is complete", clock).await;
	warped.follows(clock).await;
	no_import_has_failed(&warped.0).await;
}

async fn a_stock_node_syncs_in_full(network: &Network, peers: [&Node; 3]) {
	StockNode::join(network, &peers, &[]).await.follows(&network[Alice]).await;
}

/// `grandpa_proveFinality` proves the blocks before `handover` with the justification stored there.
async fn finality_proofs_end_at(node: &Rpc, handover: u32) {
	let hash = node.hash(handover).await;
	let stored = node.call("chain_getBlock", json!([hash])).await["justifications"].take();
	let stored: Vec<([u8; 4], Vec<u8>)> = serde_json::from_value(stored).unwrap();
	for block in [handover - 15, handover] {
		let proof = node.call("grandpa_proveFinality", json!([block])).await;
		let proof: Bytes = serde_json::from_value(proof).unwrap();
		type Proof = (Hash, Vec<u8>, Vec<weighted_voting_runtime::Header>);
		let (last, justification, headers) = Proof::decode(&mut &proof[..]).unwrap();
		assert_eq!((json!(last), vec![(*b"FRNK", justification)]), (hash.clone(), stored.clone()));
		assert!(headers.iter().map(|it| it.number).eq(block + 1..=handover));
	}
}

async fn an_operator_is_told_that_it_waits(node: &Node, handover: u32, absent: [Who; 2]) {
	let words = format!("The handover at #{handover} waits for 1 more voter of the old set.");
	node.assert_prints("status", &[&words]);
	let is_shown = async || node.metrics().ours("handover_missing_voters", "") == Some(1.0);
	node.within(5, "the metric shows it", is_shown).await;
	let accounts = node.recovery().await["unjustified"][0]["absentAccounts"].take();
	let is_named = |who: &Who| list(&accounts).contains(&json!(who.to_account_id()));
	assert!(list(&accounts).len() == 2 && absent.iter().all(is_named), "{accounts}");
}

#[tokio::test]
async fn running_clients_wait_and_then_cross_though_the_old_voters_are_never_up_together() {
	let mut network = launch(Network::new(json!({}))).await;
	let smoldots = Smoldot::start_both(&network, &three(&network));
	let stock = StockNode::join(&network, &three(&network), &[]).await;
	for smoldot in &smoldots {
		smoldot.follows(&network[Alice]).await;
	}

	let handover = recover_without(&mut network, [Dave, Eve]).await;
	an_operator_is_told_that_it_waits(&network[Alice], handover, [Dave, Eve]).await;
	// A full node has run the blocks, and needs no proof.
	stock.follows(&network[Alice]).await;
	drop(stock);
	assert_eq!(relay(&network[Alice], None).await["stoppedAt"], handover);
	network[Alice].pass(20).await;
	assert!(smoldots.iter().all(|it| it.finalized() < handover));

	// Three of the old five are up at any time. Dave finalizes the handover, though nothing new.
	network.kill(&[Charlie]);
	network.start(&[Dave]).await;
	let alice = &network[Alice];
	alice.within(RECOVERY_BLOCKS, "Dave signs", async || waits(alice).await.is_empty()).await;
	network.start(&[Charlie]).await;
	all_are_justified(&network[Alice]).await;

	for smoldot in &smoldots {
		smoldot.follows(&network[Alice]).await;
	}
	the_bridge_follows(&network[Alice], None).await;
	finality_proofs_end_at(&network[Alice], handover).await;
	assert_eq!(network[Alice].metrics().ours("handover_missing_voters", ""), Some(0.0));
}

#[tokio::test]
async fn new_clients_cross_two_recoveries_from_restarted_pruned_and_warp_synced_nodes() {
	let mut network = Network::new(json!({}));
	network[Bob].flags.push("--blocks-pruning=4".into());
	let mut network = launch(network).await;
	for dead in [[Dave, Eve], [Charlie, Eve]] {
		recover_without(&mut network, dead).await;
		network.start_the_rest().await;
		all_five_take_part(&network).await;
		all_are_justified(&network[Alice]).await;
	}
	forced_changes_are(&network[Alice], 2).await;
	// It had pruned both handovers by the time that they were justified.
	Smoldot::start(Smoldot::OLD_OWNER, &network, &[&network[Bob]]).follows(&network[Alice]).await;

	for who in [Alice, Charlie, Dave] {
		network.kill(&[who]);
		network.start(&[who]).await;
	}
	let restarted = [Alice, Charlie, Dave].map(|who| &network[who]);
	the_bridge_follows(restarted[0], None).await;
	new_clients_cross(&network, restarted).await;
	a_stock_node_syncs_in_full(&network, restarted).await;

	let mut warped = Vec::new();
	for _ in 0..3 {
		let mut node = network.full_node(&[WARP[0], "--warp-refuse-certificates"]);
		node.is_open = true;
		node.join(restarted.into()).await;
		warp_syncs(&node, restarted[0]).await;
		warped.push(node);
	}
	let warped = [&warped[0], &warped[1], &warped[2]];
	the_bridge_follows(warped[0], None).await;
	new_clients_cross(&network, warped).await;
	a_stock_node_syncs_in_full(&network, warped).await;
}

#[tokio::test]
async fn on_babe_clients_cross_a_stall_in_which_a_rotation_fell_due() {
	let mut network = launch(Network::on_babe(json!({"timing": {"sessionBlocks": 10}}))).await;
	network.kill(&[Dave, Eve]);
	network[Alice].pass(3).await;
	let new_key = json!(network[Charlie].rotate_keys(Charlie).await.grandpa);
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	let alice = &network[Alice];
	let has_rotated = async || list(&alice.recovery().await["voters"]).contains(&new_key);
	alice.within(40, "the rotation is in force", has_rotated).await;
	all_are_justified(alice).await;

	the_bridge_follows(alice, None).await;
	new_clients_cross(&network, three(&network)).await;
	a_stock_node_syncs_in_full(&network, three(&network)).await;
}

#[tokio::test]
async fn all_but_the_relayer_pass_over_a_rotation_that_the_handover_dropped() {
	let mut network = launch(Network::new(json!({"timing": {"sessionBlocks": 6}}))).await;
	let smoldots = Smoldot::start_both(&network, &three(&network));
	smoldots[1].follows(&network[Alice]).await;
	let rotation =
		outage::a_rotation_that_is_pending_through_a_stall_is_not_lost(&mut network).await;
	network.start_the_rest().await;
	let alice = &network[Alice];
	all_are_justified(alice).await;

	for smoldot in smoldots {
		smoldot.follows(alice).await;
	}
	assert_eq!(relay(alice, None).await["stoppedAt"], rotation);
	the_bridge_follows(alice, Some(rotation)).await;
	new_clients_cross(&network, three(&network)).await;
	a_stock_node_syncs_in_full(&network, three(&network)).await;
}

#[tokio::test]
async fn clients_cross_by_the_rotation_that_a_handover_repeats() {
	// No election may fall between the two that step down.
	let patch = json!({"timing": {"sessionBlocks": 5}, "staking": {"forceEra": "ForceNone"}});
	let mut network = launch(Network::new(patch)).await;
	network[Alice].run("set-recovery --enabled false");
	network.kill(&[Dave, Eve]);
	let alice = &network[Alice];
	for who in [Dave, Eve] {
		alice.send(who, pallet_staking::Call::chill {}).await;
	}
	alice.sudo(pallet_staking::Call::force_new_era {}).await;
	let successor = async || -> Value { alice.recovery().await["successor"].take() };
	alice.within(40, "a rotation is pending", async || !successor().await.is_null()).await;
	let rotation = successor().await;
	assert_eq!(list(&rotation["voters"]).len(), 3);
	alice.run("set-recovery --enabled true");
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	assert_eq!(the_three_sign(alice).await, rotation["at"]);

	network.start_the_rest().await;
	all_are_justified(&network[Alice]).await;
	the_bridge_follows(&network[Alice], None).await;
	new_clients_cross(&network, three(&network)).await;
}
