//! Finality recovery when the network splits.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::{checks::*, *};

/// The stall window of `local`, and time for a ballot.
const LONG_ENOUGH_TO_FORCE: u32 = 30;

#[tokio::test]
async fn only_the_majority_finalizes_even_once_the_minority_has_suspended_it() {
	let mut network = Network::launch(
		json!({"timing": {"sessionBlocks": 4}, "votingPolicy": {"minTurnout": null}}),
	)
	.await;
	let harsh = json!({"delta": "0.05", "lossAccept": "1", "lossReject": "1", "gracePeriod": 0, "minValidators": 2});
	network[Alice].set_parameters(harsh).await;
	finalize_and_agree(network.running(), 15).await;
	let split = network[Alice].height("best").await;
	network.split_off(&[Dave, Eve]).await;

	let dave = &network[Dave];
	for who in [Alice, Bob, Charlie] {
		dave.within(40, &format!("the two have put {who:?} out"), async || is_out(dave, who).await)
			.await;
	}
	finalize_and_agree([Alice, Bob, Charlie].map(|who| &network[who]), 60).await;
	dave.pass(LONG_ENOUGH_TO_FORCE).await;
	assert!(
		dave.height("committed").await > split + LONG_ENOUGH_TO_FORCE,
		"their weighted vote commits"
	);
	assert!(
		number::<u32>(&dave.call("weightedVoting_confirmed", json!([])).await["round"])
			<= split + 1
	);
	for who in [Dave, Eve] {
		assert!(network[who].height("finalized").await <= split);
		forced_changes_are(&network[who], 0).await;
	}

	let mut votes = SignedVotes::default();
	votes.gather(dave).await;
	network.heal(&[Dave, Eve]).await;
	finalize_and_agree(network.running(), 90).await;
	votes.gather(&network[Dave]).await;
	votes.assert_one_hash_each();
}

#[tokio::test]
async fn an_even_split_finalizes_nothing_and_a_lowered_majority_outlasts_three_deaths() {
	let mut network =
		Network::launch(json!({"weightedVoting": {"parameters": {"delta": "0.02"}}, "votingPolicy": {"minTurnout": null}})).await;
	network.kill(&[Eve]);
	let split = network[Alice].height("best").await;
	network.split_off(&[Charlie, Dave]).await;

	let mut votes = SignedVotes::default();
	for who in [Alice, Charlie] {
		let node = &network[who];
		node.reach("best", split + LONG_ENOUGH_TO_FORCE, 40).await;
		assert!(node.height("finalized").await <= split);
		assert!(node.height("committed").await > split + 10, "only the majority is lacking");
		assert_eq!(node.recovery().await["waiting"], "tooFewReports");
		forced_changes_are(node, 0).await;
		votes.gather(node).await;
	}

	// One side's fork is reorganized away, and its validators go on voting.
	network.heal(&[Charlie, Dave, Eve]).await;
	all_five_take_part(&network).await;
	votes.gather(&network[Alice]).await;
	votes.assert_one_hash_each();

	let status = network[Alice].recovery().await;
	let mut settings: pallet_finality_recovery::decision::Settings =
		serde_json::from_value(status["settings"].clone()).unwrap();
	settings.majority_percent = 33;
	network[Alice].sudo(pallet_finality_recovery::Call::set_settings { settings }).await;
	finalize_and_agree(network.running(), 15).await;
	network.kill(&[Charlie, Dave, Eve]);
	finalize_and_agree(network.running(), 60).await;
	voters_become(&network[Alice], 2, 0).await;
}
