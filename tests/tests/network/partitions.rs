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

/// Three confirm some blocks and hang. The other two, who have seen none of those, build a longer fork.
async fn confirmed_blocks_outlast_a_longer_fork(mut network: Network) {
	let (three, two) = ([Alice, Bob, Charlie], [Dave, Eve]);
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	network.kill(&two);
	let (alice, cut) = (&network[Alice], network[Alice].height("best").await);
	let latest = async || alice.call("weightedVoting_confirmed", json!([])).await;
	let has_confirmed = async || latest().await["round"].as_u64() >= Some(u64::from(cut) + 3);
	alice.within(30, "three confirm three blocks", has_confirmed).await;
	let confirmed = latest().await;
	alice.pass(1).await;
	let top = alice.height("best").await;

	three.iter().for_each(|who| network[*who].set_frozen(true));
	network.start(&two).await;
	network[Dave].reach("best", top + 12, top + 12).await;
	let height = number(&confirmed["round"]);
	assert_ne!(network[Dave].hash(height).await, confirmed["blockHash"]);
	three.iter().for_each(|who| network[*who].set_frozen(false));
	finalize_and_agree(network.running(), 60).await;
	assert_eq!(network[Dave].hash(height).await, confirmed["blockHash"]);
}

/// Three of five then confirm at once, and never recover.
fn patient() -> serde_json::Value {
	let parameters = json!({"lossAccept": "1", "lossReject": "1"});
	json!({"weightedVoting": {"parameters": parameters}, "finalityRecovery": {"settings": {"stallWindow": 1_800}}})
}

#[tokio::test]
async fn confirmed_blocks_outlast_a_longer_fork_on_aura() {
	confirmed_blocks_outlast_a_longer_fork(Network::new(patient())).await;
}

#[tokio::test]
async fn confirmed_blocks_outlast_a_longer_fork_on_babe() {
	confirmed_blocks_outlast_a_longer_fork(Network::on_babe(patient())).await;
}
