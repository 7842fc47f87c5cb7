//! Blocks keep flowing between nodes that are each other's reserved peers.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::*;

/// The block requests that have failed, `"in"` to the node or `"out"` of it.
fn failed_requests(node: &Node, direction: &str) -> Option<f64> {
	let name = format!("substrate_sub_libp2p_requests_{direction}_failure_total");
	node.metrics().find(&name, "/sync/2")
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
		assert_eq!(failed_requests(node, "in"), None);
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

	// The follower hears of Bob's new blocks only when Bob cannot serve them.
	follower.set_frozen(true);
	bob.pass(2).await;
	bob.set_frozen(true);
	follower.set_frozen(false);
	alice.within(40, "a request fails", async || failed_requests(&follower, "out").is_some()).await;
	bob.set_frozen(false);

	// Recovery's own fetching logs no import, and comes too late for an author.
	let later = alice.height("best").await + 3;
	let is_following = async || {
		let (log, best) = (follower.log(), alice.height("best").await);
		(later..=best).any(|block| log.contains(&format!("Imported #{block} ")))
	};
	alice.within(100, "the follower imports blocks as they come", is_following).await;
}
