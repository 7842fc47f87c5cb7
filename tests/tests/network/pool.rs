//! The transaction pool among forks.

use serde_json::json;
use sp_keyring::Sr25519Keyring::{Alice, Eve};
use tempfile::TempDir;
use weighted_voting_tests::{checks::Turnout, *};

/// How often `node` has logged the import of a block with this `mark`.
fn imports(node: &Node, mark: &str) -> usize {
	node.log().matches(&format!("{mark} Imported")).count()
}

#[tokio::test]
async fn a_fork_that_loses_costs_the_pool_no_work() {
	let folder = TempDir::new().unwrap();
	let spec = chain_spec(folder.path(), json!({"timing": {"slotMillis": 500}}));
	let chain = format!("--chain={}", spec.display());
	// Two of five finalize nothing, so only imports can move their pools.
	let mut nodes = ["--alice", "--bob"]
		.map(|who| Node::new(folder.path(), &[&chain, who, "--force-authoring"]));
	nodes.iter_mut().for_each(|node| node.has_metrics = true);
	let [alice, bob] = &mut nodes;
	tokio::join!(alice.start(), bob.start());
	alice.reach("best", 6, 6).await;
	tokio::join!(alice.reserve(bob), bob.reserve(alice));
	let side_blocks = || imports(alice, "🆕") + imports(bob, "🆕");
	alice.within(20, "one has the other's fork", async || side_blocks() >= 5).await;

	for node in &nodes {
		let name = "substrate_sub_txpool_maintain_duration_seconds_count";
		let moves = node.metrics().find(name, "").unwrap() as usize;
		// The log hears of a block no sooner than the pool does.
		node.pass(1).await;
		let best_blocks = imports(node, "🏆");
		assert!((1..=best_blocks).contains(&moves), "{moves} moves, {best_blocks} best blocks");
	}
}

#[tokio::test]
async fn votes_that_a_block_has_batched_are_not_checked_again() {
	let folder = TempDir::new().unwrap();
	let [mut node, _peer] =
		crowd(folder.path(), 40, json!({"timing": {"slotMillis": 1_000}})).await;
	node.stop();
	node.has_metrics = true;
	node.start().await;
	node.pass(8).await;

	// Each block has 20 votes of the node's own, and 20 of its peer's, which are checked together.
	let checks = || {
		let (metrics, alone) = (node.metrics(), "substrate_sub_txpool_validations_scheduled");
		metrics.find(alone, "").unwrap() + metrics.ours("votes_checked_together_sum", "").unwrap()
	};
	let (first, before) = (node.height("best").await, checks());
	node.pass(10).await;
	let (last, after) = (node.height("best").await, checks());
	let each = (after - before) / f64::from(last - first);
	assert!((35.0..65.0).contains(&each), "{each} checks a block");
	let [votes, instances] = ["sum", "count"]
		.map(|it| node.metrics().ours(&format!("votes_checked_together_{it}"), "").unwrap());
	assert!(votes > instances, "{votes} votes took {instances} Wasm instances");
	assert!(Turnout::of(&node, first..=last).await.percent() >= 90.0);
}

#[tokio::test]
async fn a_peer_is_not_punished_for_votes_that_a_block_has_spent() {
	// A late heartbeat is punished as any late transaction is, so there are none after the first.
	let patch = json!({"finalityRecovery": {"settings": {"leaveAfter": 3_000}}});
	let mut network = Network::with_links(5, patch);
	network[Alice].flags.push("--log=sub-libp2p::peerstore=trace".into());
	network.start_the_rest().await;
	checks::all_five_take_part(&network).await;

	let start = network[Alice].log().len();
	network.cut(|from, to| (from, to) == (Eve, Alice));
	network[Alice].pass(6).await;
	network.split(&[]);
	network[Alice].pass(3).await;
	let log = network[Alice].log().split_off(start);
	assert!(log.contains("Any transaction (refund)") && !log.contains("Bad transaction"));
}

#[tokio::test]
async fn a_subscriber_hears_what_a_sync_has_confirmed_and_tallied() {
	let folder = TempDir::new().unwrap();
	let [mut source, other] = crowd(folder.path(), 4, json!({"timing": {"slotMillis": 500}})).await;
	source.reach("best", 40, 40).await;
	drop(other);
	source.stop();
	source.flags.retain(|flag| flag != "--validator");
	source.start().await;
	let latest = source.call("weightedVoting_confirmed", json!([])).await;

	let mut newcomer = Node::new(folder.path(), &[&source.flags[0]]);
	newcomer.start().await;
	let mut confirmed = newcomer.subscribe("weightedVoting_subscribeConfirmed").await;
	let mut rounds = newcomer.subscribe("weightedVoting_subscribeRounds").await;
	tokio::join!(newcomer.reserve(&source), source.reserve(&newcomer));
	let hear_all = async {
		while confirmed.next().await.unwrap().unwrap() != latest {}
		for round in 1..=source.height("tallied").await {
			assert_eq!(rounds.next().await.unwrap().unwrap()["round"], round);
		}
	};
	// No block is made any more, so there are none to count.
	tokio::time::timeout(std::time::Duration::from_secs(180), hear_all).await.unwrap();
}
