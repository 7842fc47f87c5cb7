//! Deaths that come one at a time.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn from_profiles_of_one_half_standard_changes_outlast_two_deaths_and_allow_warp_sync() {
	let patch = json!({"weightedVoting": {"priors": [], "parameters": {"delta": "0.02"}}});
	let mut network = Network::launch(patch).await;
	let first = network[Alice].round(1).await;
	assert_eq!((&first["quota"], &first["committed"]), (&json!(null), &json!(false)));
	network[Alice].reach("committed", 1, 30).await;

	// Three voters would be no safer than four, so only the first of the dead leaves.
	for who in [Eve, Dave] {
		network.kill(&[who]);
		finalize_and_agree(network.running(), 15).await;
		network[Alice].pass(20).await;
		voters_become(&network[Alice], 4, 20).await;
	}
	finalize_and_agree(network.running(), 15).await;
	forced_changes_are(&network[Alice], 0).await;

	let newcomer = network.add_full_node(&["--sync=warp"]).await;
	warp_syncs(&newcomer, &network[Alice]).await;
}
