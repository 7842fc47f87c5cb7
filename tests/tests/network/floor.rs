//! Days on which recovery could do worse than stock GRANDPA.

use pallet_finality_recovery::decision::Settings;
use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use std::{
	fs::{read_to_string, File},
	process::{Command, Stdio},
};
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn after_an_order_and_a_split_only_the_majority_finalizes() {
	let patch = json!({"finalityRecovery": {"settings": {"stallWindow": 1_800}}});
	let mut network = Network::launch_with_links(patch).await;
	let call = pallet_grandpa::Call::note_stalled { delay: 2, best_finalized_block_number: 1 };
	network[Dave].sudo(call).await;
	network.split(&[Dave, Eve]);
	let split = network[Dave].height("best").await;

	network[Dave].pass(25).await;
	finalize_and_agree([Alice, Bob, Charlie].map(|who| &network[who]), 10).await;
	assert!(network[Dave].height("finalized").await <= split);
	forced_changes_are(&network[Dave], 0).await;
	network.mend().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
}

#[tokio::test]
async fn a_validator_moves_safely_with_its_ledger_or_without() {
	let mut network = Network::launch_with_links(json!({})).await;
	network.split(&[Dave, Eve]);
	let split = network[Dave].height("best").await + 1;
	finalize_and_agree([Alice, Bob, Charlie].map(|who| &network[who]), RECOVERY_BLOCKS).await;

	// Without: Charlie completes no second majority.
	network[Charlie].wipe();
	network.split(&[Alice, Bob]);
	network.start(&[Charlie]).await;
	logs(&network[Charlie], "has run without this ledger", &network[Dave]).await;
	network[Dave].pass(30).await;
	assert!(network[Dave].height("finalized").await <= split);
	forced_changes_are(&network[Dave], 0).await;
	network.mend().await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	logs(&network[Charlie], "counts for a recovery again", &network[Alice]).await;
	all_five_take_part(&network).await;

	// With: Bob moves in a stall, and its recovery needs him.
	network.kill(&[Dave, Eve]);
	network[Alice].pass(4).await;
	network.kill(&[Bob]);
	let double_votes = |node: &Node| node.log().matches("equivocation").count();
	let before = double_votes(&network[Alice]);
	let file = network.folder.path().join("bob.ledger").display().to_string();
	output(&mut network[Bob].command(&["ledger", "export", &file]));
	network[Bob].wipe();
	output(&mut network[Bob].command(&["ledger", "import", &file]));
	network.start(&[Bob]).await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	assert_eq!(double_votes(&network[Alice]), before);
}

#[tokio::test]
async fn voters_that_get_blocks_but_no_votes_are_left_out_of_one_handover() {
	let mut network = Network::launch_with_links(json!({})).await;
	let _relay = network.add_full_node(&["--no-grandpa"]).await;
	network.split(&[Dave, Eve]);
	let three = || [Alice, Bob, Charlie].map(|who| &network[who]);
	finalize_and_agree(three(), RECOVERY_BLOCKS).await;
	network[Alice].pass(30).await;
	let is_shared = async || network[Dave].recovery().await["forcedChanges"] == 1;
	network[Alice].within(10, "the relay passes blocks on", is_shared).await;
	finalize_and_agree(three(), 10).await;
	forced_changes_are(&network[Alice], 1).await;

	network.mend().await;
	all_five_take_part(&network).await;
}

#[tokio::test]
async fn of_four_voters_one_may_fail_three_blocks_after_another_is_back() {
	let settings = json!({"stallWindow": 40, "leaveAfter": 30, "returnAfter": 30});
	let mut network = Network::with_links(4, json!({"finalityRecovery": {"settings": settings}}));
	network.start_the_rest().await;
	finalize_and_agree(network.running(), 30).await;
	network.kill(&[Dave]);
	network[Alice].pass(42).await;
	let returned = network[Alice].height("best").await;
	network.start(&[Dave]).await;
	let has_synced = async || network[Dave].height("finalized").await > returned;
	network[Alice].within(30, "Dave has synced", has_synced).await;
	network[Alice].pass(3).await;

	network.kill(&[Charlie]);
	network[Alice].pass(5).await;
	finalize_and_agree(network.running(), 15).await;
	forced_changes_are(&network[Alice], 0).await;
}

#[tokio::test]
async fn a_voter_that_syncs_into_a_later_set_joins_the_round_that_waits_for_it() {
	let patch = json!({"finalityRecovery": {"settings": {"stallWindow": 1_800}}});
	let mut network = Network::launch(patch).await;
	network[Alice].pass(20).await;
	network.kill(&[Eve]);
	voters_become(&network[Alice], 4, 40).await;
	network[Dave].wipe();
	network[Alice].pass(10).await;
	network.kill(&[Charlie]);
	network[Alice].pass(3).await;

	network.start(&[Dave]).await;
	finalize_and_agree(network.running(), 20).await;
	forced_changes_are(&network[Alice], 0).await;
}

#[tokio::test]
async fn three_voters_finalize_again_once_a_damaged_ledger_is_removed() {
	let mut network = Network::with_links(3, json!({}));
	network.start_the_rest().await;
	finalize_and_agree(network.running(), 30).await;
	network.kill(&[Bob]);
	let file = network[Bob].ledger_file();
	std::fs::write(&file, "finality-recovery-ledger/2\n").unwrap();
	let refusal = network[Bob].command(&["ledger", "vouch"]).output().unwrap();
	assert!(String::from_utf8_lossy(&refusal.stderr).contains("Remove the file"));

	std::fs::remove_file(file).unwrap();
	network.start(&[Bob]).await;
	finalize_and_agree(network.running(), 30).await;
	forced_changes_are(&network[Alice], 0).await;
}

#[tokio::test]
async fn a_split_heals_unless_it_is_deeper_than_a_nodes_unfinalized_depth() {
	let mut network = Network::with_links(5, json!({}));
	network[Dave].flags.push("--unfinalized-depth=10".into());
	network[Eve].flags.push("--unfinalized-depth=60".into());
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	network.split(&[Dave, Eve]);
	network[Dave].pass(20).await;
	let stuck = network[Dave].height("finalized").await;

	network.split(&[]);
	let four = [Alice, Bob, Charlie, Eve].map(|who| &network[who]);
	finalize_and_agree(four, 2 * RECOVERY_BLOCKS).await;
	assert!(network[Dave].height("finalized").await <= stuck + 3);
}

#[tokio::test]
async fn with_every_setting_at_its_default_an_order_is_carried_out_and_the_dead_stay_out() {
	let patch = json!({"finalityRecovery": {"settings": Settings::default()}});
	let mut network = Network::launch_with_links(patch).await;
	network.kill(&[Charlie, Dave, Eve]);
	let died = network[Alice].height("best").await;
	network[Alice].assert_prints("hand-over", &["A handover is ordered", "It waits 66 slots"]);
	finalize_and_agree(network.running(), ORDER_BLOCKS).await;
	voters_become(&network[Alice], 2, 0).await;

	// Their power is back before their uplink.
	network.split(&[Alice, Bob]);
	network.start_the_rest().await;
	let is_held = async || network[Charlie].recovery().await["obstacle"] == "mayBeOrderedOut";
	network[Charlie].within(RECOVERY_BLOCKS, "the three wait for a quorum", is_held).await;
	network[Charlie].pass(15).await;
	assert!(network[Charlie].height("finalized").await <= died);
	finalize_and_agree([&network[Alice], &network[Bob]], 10).await;

	// The set needs them, so they do not wait for `returnAfter`.
	network.mend().await;
	let are_seated = async || list(&network[Alice].recovery().await["voters"]).len() >= 4;
	network[Alice].within(40, "the returned are seated", are_seated).await;
	finalize_and_agree(network.running(), 15).await;
	forced_changes_are(&network[Alice], 1).await;
}

#[tokio::test]
async fn at_the_defaults_a_recovery_is_over_before_polkadot_api_loses_the_chain() {
	let mut network =
		Network::launch(json!({"finalityRecovery": {"settings": Settings::default()}})).await;
	let file = network.folder.path().join("finalized.txt");
	let mut command = Command::new("node");
	command.arg(project_file("tests/js/polkadot-api.mjs")).arg(&network[Alice].url);
	let _client = Process(
		command.stdin(Stdio::piped()).stdout(File::create(&file).unwrap()).spawn().unwrap(),
	);
	let seen =
		|| -> Vec<u32> { read_to_string(&file).unwrap().lines().flat_map(str::parse).collect() };
	network[Alice].within(30, "the client follows", async || seen().len() > 2).await;

	network.kill(&[Dave, Eve]);
	let (alice, window) = (&network[Alice], Settings::default().stall_window);
	let target = alice.height("best").await + window;
	alice.within(window + 30, "the client goes on", async || seen().last() > Some(&target)).await;
	let seen = seen();
	assert!(seen.windows(2).all(|pair| pair[0] + 1 == pair[1]), "it has missed some: {seen:?}");
	alice.assert_prints("status", &["2 of 5 validators are silent, and one more failure"]);
	assert!(!alice.run("status").contains("is well"));
}

#[tokio::test]
async fn three_of_five_wait_out_a_long_window_and_recover() {
	let settings = Settings { stall_window: 1_800, ..Default::default() };
	let patch = json!({"timing": {"slotMillis": 300}, "finalityRecovery": {"settings": settings}});
	let mut network = Network::new(patch);
	// Weighted votes play no part in a recovery, and unoptimized nodes cannot keep this pace with them.
	for who in network.validators() {
		network[who].flags.push("--offchain-worker=never".into());
	}
	network.start(&[Alice, Bob, Charlie]).await;
	let (alice, window) = (&network[Alice], settings.stall_window);
	let has_forced = async || alice.recovery().await["forcedChanges"] == 1;
	let recovery = async {
		alice.within(window + 30, "a change is forced", has_forced).await;
		finalize_and_agree(network.running(), 30).await;
	};
	// More rounds become final at once than a block's state keeps.
	tokio::join!(recovery, finalized_rounds_come_in_order(alice, 1_100));
	// The window also ends after twice as many slots, of which a busy machine misses some.
	assert!(alice.height("best").await > window / 2);
	voters_become(alice, 3, 0).await;
	forced_changes_are(alice, 1).await;
}
