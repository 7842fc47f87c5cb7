//! What `scripts/check-upgrade` runs for each release.

mod loaded;

use clap::Parser;
use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use std::path::{Path, PathBuf};
use weighted_voting_runtime::VERSION;
use weighted_voting_tests::{checks::*, number, Network, Rpc};

/// Kills two of five and brings them back, and returns the blocks that finality took to resume.
async fn recovers(network: &mut Network, forced_changes: u32) -> u32 {
	network.kill(&[Dave, Eve]);
	let killed = network[Alice].height("best").await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	let blocks = network[Alice].height("best").await - killed;
	network.start_the_rest().await;
	all_five_take_part(network).await;
	forced_changes_are(&network[Alice], forced_changes).await;
	set_ids_agree(network).await;
	blocks
}

/// The forced changes of version 1 have no certificates.
async fn a_checkpoint_crosses_released_recoveries(network: &Network) {
	let alice = &network[Alice];
	let mut newcomer = network.add_full_node(&["--sync=warp"]).await;
	logs(&newcomer, "forces a change of voters that has no certificate", alice).await;
	newcomer.kill();

	newcomer.flags.push(alice.checkpoint_flag());
	newcomer.start().await;
	warp_syncs(&newcomer, alice).await;
}

async fn a_released_node_warp_syncs_from_new_ones(released: &Path) {
	let mut network = Network::of_release(released, json!({}));
	network.validators().into_iter().for_each(|who| network[who].program = None);
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	let alice = &network[Alice];
	alice.rotate_keys(Alice).await;
	let has_rotated = async || alice.call("grandpa_roundState", json!([])).await["setId"] != 0;
	alice.within(100, "the voters change", has_rotated).await;
	all_five_take_part(&network).await;

	// The first release has the SDK's own verifier.
	let mut newcomer = network.full_node(&["--sync=warp"]);
	newcomer.program = Some(released.into());
	newcomer.join(network.running().collect()).await;
	warp_syncs(&newcomer, alice).await;
}

/// Eve's profile, and the round of her last fault.
async fn record_of_eve(node: &Rpc) -> (f64, u32) {
	let eve = node.call("weightedVoting_profile", json!([Eve.to_account_id()])).await;
	(number(&eve["profile"]), number(&eve["lastFault"]["round"]))
}

#[derive(Parser)]
struct Arguments {
	/// A released node's binary.
	released: PathBuf,
	/// Run nothing but the upgrade on a loaded machine, this many times.
	#[arg(long, value_name = "RUNS")]
	loaded: Option<u32>,
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
	let Arguments { released, loaded } = Arguments::parse();
	if loaded.is_none() {
		upgrade(&released).await;
		a_released_node_warp_syncs_from_new_ones(&released).await;
		println!("with no recovery, a released node warp-synced from new ones");
	}
	for _ in 0..loaded.unwrap_or(1) {
		loaded::an_upgrade_suspends_nobody(&released).await;
	}
}

async fn upgrade(released: &Path) {
	let mut network = Network::of_release(released, json!({}));
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	println!("released nodes: finality resumed in {} blocks", recovers(&mut network, 1).await);

	let is_version_1 = network[Alice].recovery().await["obstacle"].is_null();

	// The stall leaves votes, and a pledge or a promise, in the released ledgers.
	let words = if is_version_1 { "Pledged to the recovery" } else { "Promised to ballot" };
	let before = network[Alice].log().matches(words).count();
	network.kill(&[Dave, Eve]);
	let alice = &network[Alice];
	let is_bound = async || alice.log().matches(words).count() > before;
	alice.within(RECOVERY_BLOCKS, words, is_bound).await;
	network.kill(&[Alice, Bob]);
	(network[Alice].program, network[Bob].program) = (None, None);
	network.start(&[Alice, Bob]).await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	println!("new nodes beside a released one: the word of the released node was kept");

	network.kill(&[Charlie]);
	network.validators().into_iter().for_each(|who| network[who].program = None);
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	let blocks = recovers(&mut network, 3).await;
	println!("new nodes on the released runtime: finality resumed in {blocks} blocks");
	if is_version_1 {
		a_checkpoint_crosses_released_recoveries(&network).await;
	} else {
		warp_syncs(&network.add_full_node(&["--sync=warp"]).await, &network[Alice]).await;
	}
	println!("a new node warp-synced across those recoveries");

	let alice = &network[Alice];
	let (first, (profile, fault)) = (alice.round(5).await, record_of_eve(alice).await);
	alice.run("set-code --built-in");
	alice.pass(2).await;
	alice
		.within(15, "heartbeats count", async || !alice.recovery().await["obstacle"].is_null())
		.await;
	assert_eq!(
		alice.call("state_getRuntimeVersion", json!([])).await["specVersion"],
		VERSION.spec_version
	);
	assert_eq!(alice.round(5).await, first);
	// A round moves a profile by about 0.001, and a lost one would start again from 0.5.
	let after = record_of_eve(alice).await;
	assert!((after.0 - profile).abs() < 0.05 && after.1 >= fault, "{profile} became {after:?}");
	all_five_take_part(&network).await;
	println!("the new runtime: finality resumed in {} blocks", recovers(&mut network, 4).await);

	if !is_version_1 {
		network.kill(&[Charlie]);
		network[Charlie].program = Some(released.into());
		network.start(&[Charlie]).await;
		all_five_take_part(&network).await;
		let blocks = recovers(&mut network, 5).await;
		println!("the new runtime, with a released node among the three: {blocks} blocks");
	}
}
