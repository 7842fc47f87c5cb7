//! The transaction pool among forks.

use serde_json::json;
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

	// The pool does not count the checks of the node's own votes. That leaves the peer's 20 in each block.
	let checks = || node.metrics().find("substrate_sub_txpool_validations_scheduled", "").unwrap();
	let (first, before) = (node.height("best").await, checks());
	node.pass(10).await;
	let (last, after) = (node.height("best").await, checks());
	let each = (after - before) / f64::from(last - first);
	assert!(each < 45.0, "{each} checks a block");
	assert!(Turnout::of(&node, first..=last).await.percent() >= 90.0);
}
