//! One key on two nodes, or on two states of one disk.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::{checks::*, *};

/// Neither side of a split hands over, though each has three keys of five.
#[tokio::test]
async fn a_hot_spare_is_noticed_on_both_nodes_and_completes_no_majority() {
	let mut network = Network::with_a_spare(5, json!({}));
	network[Charlie].has_metrics = true;
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	let metric = |network: &Network| network[Charlie].metrics().ours("key_used_elsewhere", "");
	assert_eq!(metric(&network), Some(0.0));
	let spare = network.start_spare(Charlie).await;
	for who in [spare, Charlie] {
		is_in_doubt(&network[who], &network[Alice]).await;
	}
	assert_eq!(metric(&network), Some(1.0));
	assert!(!network[Charlie].run("status charlie").contains("nothing to do"));

	network.split(&[Dave, Eve, spare]);
	network[Dave].pass(40).await;
	for who in [Alice, Dave] {
		forced_changes_are(&network[who], 0).await;
	}
	network.kill(&[spare]);
	network.mend().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	logs(&network[Charlie], "counts for a recovery again", &network[Alice]).await;
	assert_eq!(metric(&network), Some(0.0));
}

#[tokio::test]
async fn neither_a_purged_database_nor_a_restored_disk_lets_a_voter_hand_over_twice() {
	let mut network = Network::launch_with_links(json!({})).await;
	network[Charlie].back_up();
	network[Alice].pass(10).await;
	network.split(&[Dave, Eve]);
	let (split, set_id) =
		(network[Dave].height("best").await + 1, number(&network[Dave].recovery().await["setId"]));
	finalize_and_agree([Alice, Bob, Charlie].map(|who| &network[who]), RECOVERY_BLOCKS).await;

	network.kill(&[Charlie]);
	assert!(output(&mut network[Charlie].command(&["purge-chain", "-y"])).contains("ledger stays"));
	network.split(&[Alice, Bob]);
	network.start(&[Charlie]).await;
	let has_promised = async || network[Charlie].ledger().has_promised(set_id);
	network[Dave].within(RECOVERY_BLOCKS, "Charlie has his promise back", has_promised).await;
	assert_eq!(network[Charlie].recovery().await["keyUsedElsewhere"], false);

	network[Charlie].restore();
	network.start(&[Charlie]).await;
	is_in_doubt(&network[Charlie], &network[Dave]).await;
	network[Dave].pass(30).await;
	assert!(network[Dave].height("finalized").await <= split);
	forced_changes_are(&network[Dave], 0).await;
	network.mend().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
}
