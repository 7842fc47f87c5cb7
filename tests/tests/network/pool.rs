//! The transaction pool among forks.

use serde_json::json;
use tempfile::TempDir;
use weighted_voting_tests::*;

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
