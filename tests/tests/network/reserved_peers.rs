//! Blocks keep flowing between nodes that are each other's reserved peers.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::{checks::*, *};

const BLOCKS: &str = "/sync/2";

/// The requests of a protocol that have failed, `"in"` to the node or `"out"` of it.
fn failed_requests(node: &Node, direction: &str, protocol: &str) -> Option<f64> {
	let name = format!("substrate_sub_libp2p_requests_{direction}_failure_total");
	node.metrics().find(&name, protocol)
}

/// Has `follower` hear of `peer`'s next `blocks` only when `peer` cannot serve them.
async fn announce_and_freeze(peer: &Node, blocks: u32, follower: &Node) {
	follower.set_frozen(true);
	peer.pass(blocks).await;
	peer.set_frozen(true);
	follower.set_frozen(false);
}

#[tokio::test]
async fn a_node_with_no_free_slots_answers_all_its_reserved_peers_at_once() {
	let mut network = Network::new(json!({}));
	for who in network.validators() {
		let no_slots = ["--in-peers=0", "--in-peers-light=0", "--out-peers=0"];
		network[who].flags.extend(no_slots.map(String::from));
		network[who].has_metrics = true;
	}
	network.start_the_rest().await;
	network[Alice].reach("finalized", 25, 60).await;
	for node in network.running() {
		assert_eq!(failed_requests(node, "in", BLOCKS), None);
	}
}

#[tokio::test]
async fn a_reserved_peer_that_failed_to_answer_is_asked_again() {
	let mut network = Network::with_links(2, json!({}));
	network.start_the_rest().await;
	let (alice, bob) = (&network[Alice], &network[Bob]);
	let mut follower = network.full_node(&[]);
	follower.has_metrics = true;
	follower.join(vec![bob]).await;
	follower.pass(3).await;

	announce_and_freeze(bob, 2, &follower).await;
	let has_failed = async || failed_requests(&follower, "out", BLOCKS).is_some();
	alice.within(40, "a request fails", has_failed).await;
	bob.set_frozen(false);

	// Recovery's own fetching logs no import, and comes too late for an author.
	let later = alice.height("best").await + 3;
	let is_following = async || {
		let (log, best) = (follower.log(), alice.height("best").await);
		(later..=best).any(|block| log.contains(&format!("Imported #{block} ")))
	};
	alice.within(100, "the follower imports blocks as they come", is_following).await;
}

#[tokio::test]
async fn a_warp_sync_that_reserved_peers_refused_goes_on_once_they_can_serve_it() {
	let parameters = json!({"weightedVoting": {"parameters": {"minValidators": 1}}});
	let mut network = Network::with_links(1, parameters);
	network.start_the_rest().await;
	let alice = &network[Alice];
	alice.reach("finalized", 8, 20).await;
	let from = alice.checkpoint_flag();

	// A warp sync needs three peers. These have no blocks yet.
	let mut peers = Vec::new();
	for _ in 0..3 {
		peers.push(network.add_peer_of(Vec::new(), &[]).await);
	}
	let mut newcomer = network.full_node(&["--sync=warp", &from]);
	newcomer.has_metrics = true;
	newcomer.join(peers.iter().collect()).await;
	let is_refused = async || failed_requests(&newcomer, "out", "/sync/warp").is_some();
	alice.within(30, "a peer refuses a proof", is_refused).await;
	alice.pass(3).await;

	for peer in &peers {
		peer.reserve(alice).await;
		alice.reserve(peer).await;
	}
	let is_done = async || newcomer.log().contains("State sync is complete");
	alice.within(100, "the minute's rest that sync gives a failed peer is over", is_done).await;
	warp_syncs(&newcomer, alice).await;
	assert_eq!(list(&newcomer.call("system_reservedPeers", json!([])).await).len(), 3);
}

#[tokio::test]
async fn a_node_stops_syncing_to_a_height_that_a_reserved_peer_does_not_deliver() {
	let mut network = Network::with_links(2, json!({"timing": {"slotMillis": 500}}));
	network[Alice].flags.push("--force-authoring".into());
	network.start_the_rest().await;
	let (alice, bob) = (&network[Alice], &network[Bob]);
	let mut follower = network.full_node(&[]);
	follower.join(vec![bob]).await;
	follower.pass(3).await;

	announce_and_freeze(bob, 10, &follower).await;
	// This is the flag that stops transactions.
	let is_syncing = async || follower.call("system_health", json!([])).await["isSyncing"] == true;
	alice.within(5, "the follower is far behind", is_syncing).await;
	alice.within(25, "it stops waiting", async || !is_syncing().await).await;

	bob.set_frozen(false);
	let has_peer = async || follower.call("system_health", json!([])).await["peers"] == 1;
	alice.within(60, "the peer is connected anew", has_peer).await;
}
