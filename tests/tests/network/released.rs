//! What a released client sends and reads keeps its shape.

use serde_json::json;
use weighted_voting_tests::*;

const RELEASED: &str = include_str!("released-shapes.txt");

#[tokio::test]
async fn calls_events_runtime_apis_and_replies_keep_their_released_shapes() {
	let now = shapes::observe(&mut Network::launch(json!({})).await).await;
	assert_eq!(shapes::broken(RELEASED, &now), [""; 0]);

	for (before, after) in [
		("WeightedVoting 3 rejoin", "WeightedVoting 13 rejoin"),
		("by_governance: bool", "by_governance: u8"),
		("_settings()", "_settings(u32)"),
		("lastFault.round number", "lastFault.round string"),
		("status.tallied", "status.counted"),
	] {
		let changed = now.iter().map(|line| line.replace(before, after)).collect();
		assert!(!shapes::broken(RELEASED, &changed).is_empty(), "{after} goes unnoticed");
	}
}
