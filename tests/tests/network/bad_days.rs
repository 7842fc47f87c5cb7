//! Votes through orphans, a full pool and a revert.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn orphans_cost_no_conflict_and_a_stall_shuts_nothing_out_of_a_small_pool() {
	let patch = json!({"finalityRecovery": {"settings": {"stallWindow": 40}}});
	let mut network = Network::with_links(5, patch);
	for who in network.validators() {
		network[who].flags.push("--pool-limit=60".into());
	}
	network.start_the_rest().await;
	all_five_take_part(&network).await;

	let first = network[Alice].height("best").await;
	for side in [[Bob, Charlie], [Dave, Eve], [Bob, Eve]] {
		network.split(&side);
		network[Alice].pass(3).await;
		network.mend().await;
		finalize_and_agree(network.running(), 30).await;
	}
	let turnout = Turnout::of(&network[Alice], first..=network[Alice].height("best").await).await;
	assert!(reorgs(&network) > 0 && turnout.absences > 0 && turnout.conflicts == 0, "{turnout:?}");
	all_five_take_part(&network).await;

	// Three votes and a heartbeat a block would fill the pool in seventeen.
	network.kill(&[Dave, Eve]);
	let alice = &network[Alice];
	alice.pass(22).await;
	let first = alice.height("best").await;
	alice.transfer(Bob).await;
	let turnout = Turnout::of(alice, first..=first + 5).await;
	assert!(alice.height("finalized").await < first - 15, "it is still stalled");
	assert_eq!(turnout.approvals, 3 * 6);
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
}

#[tokio::test]
async fn after_a_revert_a_validator_says_why_it_is_silent_and_new_keys_end_that() {
	let parameters = json!({"parameters": {"minValidators": 1}});
	let timing = json!({"slotMillis": 500, "sessionBlocks": 3});
	let mut network =
		Network::with_links(1, json!({"timing": timing, "weightedVoting": parameters}));
	network[Alice].flags.push("--no-grandpa".into());
	network.start(&[Alice]).await;
	network[Alice].reach("best", 50, 50).await;
	network.kill(&[Alice]);
	output(&mut network[Alice].command(&["revert", "40"]));

	network.start(&[Alice]).await;
	let alice = &network[Alice];
	let next = alice.height("best").await + 1;
	assert_eq!(Turnout::of(alice, next..=next).await.absences, 1);
	assert!(alice.log().contains("blocks that were reverted or orphaned"));

	alice.rotate_keys(Alice).await;
	let approves = async || approvals(&alice.call("weightedVoting_round", json!([])).await) == 1;
	alice.within(15, "votes land again", approves).await;
	let tallied = alice.height("tallied").await;
	assert!(tallied < 45, "the old height has been passed anyway");
	assert_eq!(Turnout::of(alice, 1..=tallied).await.conflicts, 0);
}
