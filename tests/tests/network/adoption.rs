//! The small chain of `examples/chain` has all that the guide promises. `scripts/check-adoption` runs this.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_tests::{checks::*, clients::Smoldot, *};

#[tokio::test]
async fn the_example_heals_and_has_the_operators_tools() {
	let mut network = Network::of_example();
	let page = format!("127.0.0.1:{}", free_port());
	network[Alice].flags.push(format!("--dashboard={page}"));
	network[Alice].has_metrics = true;
	network[Alice].is_open = true;
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	network[Alice].assert_prints("status", &["The chain is well"]);

	network.kill(&[Dave, Eve]);
	// It has the default window.
	finalize_and_agree(network.running(), RECOVERY_BLOCKS + 20).await;
	forced_changes_are(&network[Alice], 1).await;
	the_monitor_shows_it(&network[Alice], &page).await;
	let ledger = network.folder.path().join("ledger");
	output(&mut network[Eve].command(&["ledger", "export", ledger.to_str().unwrap()]));
	assert!(ledger.exists());
	let mut warped = network.full_node(&["--sync=warp", "--warp-accept-certificates"]);
	(warped.program, warped.is_plain) = (network[Alice].program.clone(), true);
	warped.join(network.running().collect()).await;
	warp_syncs(&warped, &network[Alice]).await;
	drop(warped);

	// By default a voter that the set does not need waits 300 blocks for its seat.
	network[Alice].run("set-recovery --return-after 12 --change-interval 12");
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	Smoldot::start(Smoldot::OWNERS[1], &network, &[&network[Alice]]).follows(&network[Alice]).await;
	commands_go_by_its_metadata(&network).await;
}

async fn the_monitor_shows_it(node: &Node, page: &str) {
	let has_counted = async || node.metrics().ours("recoveries", "") == Some(1.0);
	node.within(5, "the metrics count the recovery", has_counted).await;
	for kind in ["aura", "gran", "wvot"] {
		assert_eq!(node.metrics().ours("key_missing", kind), Some(0.0), "{kind}");
	}
	assert!(http_get(page, "/state.json").contains("\"not a voter\""));
}

/// These are this project's node's, whose own runtime has other indices, names and extensions.
async fn commands_go_by_its_metadata(network: &Network) {
	let (alice, eve) = (&network[Alice], &network[Eve]);
	// The pallets are its ninth and eleventh.
	assert!(alice.run("step-out --print-call").starts_with("0x08"));
	assert!(alice.run("hand-over --print-call").starts_with("0x0a"));
	alice.assert_prints("set-recovery --stall-window 30", &["stallWindow went from 40 to 30"]);
	alice.assert_refused("set-parameters --min-validators 101", "(InvalidMinValidators)");
	alice.assert_refused("rejoin --suri //Bob", "(NotSuspended)");
	alice.assert_prints("set-live-authors --enabled true", &["are passed over"]);
	alice.assert_refused("set-era --sessions 9", "fixes its eras");
	alice.assert_refused("set-code --built-in", "without a runtime named \"example\"");
	eve.assert_refused("join --suri //Eve --bond 1", "no pallet_staking");
	eve.assert_prints("join --suri //Eve", &["has session keys", "It is voting"]);

	alice.assert_prints("suspend eve", &["is suspended"]);
	alice.within(30, "Eve is out", async || is_out(alice, Eve).await).await;
	let own = |arguments: &[&str]| {
		let program = alice.program.as_ref().unwrap();
		output(std::process::Command::new(program).args(arguments).args(["--url", &alice.url]))
	};
	let advice = own(&["status", "eve"]).replace('\n', " ");
	assert!(advice.contains("`weighted-voting-example-node reinstate"), "{advice}");
	own(&["reinstate", "eve"]);
	eve.assert_prints("rotate-keys --suri //Eve", &["The new keys are in force"]);
	all_five_take_part(network).await;
	let profile = alice.call("weightedVoting_profile", json!([Eve.to_account_id()])).await;
	assert_eq!(profile["inSession"], true);
}
