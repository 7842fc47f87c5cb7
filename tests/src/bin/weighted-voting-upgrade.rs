//! What `scripts/check-upgrade` runs, given the path of the released node.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use std::path::{Path, PathBuf};
use weighted_voting_runtime::{VERSION, WASM_BINARY};
use weighted_voting_tests::{binary, checks::*, number, output, Network, Rpc};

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

/// The released runtime's forced changes have no certificates.
async fn a_checkpoint_crosses_released_recoveries(network: &Network) {
	let alice = &network[Alice];
	let mut newcomer = network.add_full_node(&["--sync=warp"]).await;
	logs(&newcomer, "forces a change of voters that has no certificate", alice).await;
	newcomer.kill();

	let file = network.folder.path().join("checkpoint.json");
	let checkpoint = output(binary("node").args(["checkpoint", "--url", &alice.url]));
	std::fs::write(&file, checkpoint).expect("the folder is writable");
	newcomer.flags.push(format!("--warp-checkpoint={}", file.display()));
	newcomer.start().await;
	warp_syncs(&newcomer, alice).await;
}

async fn a_released_node_warp_syncs_from_new_ones(released: &Path) {
	let mut network = Network::of_release(released);
	network.validators().into_iter().for_each(|who| network[who].program = None);
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	let alice = &network[Alice];
	alice.rotate_keys(Alice).await;
	let has_rotated = async || alice.call("grandpa_roundState", json!([])).await["setId"] != 0;
	alice.within(100, "the voters change", has_rotated).await;
	all_five_take_part(&network).await;

	// The SDK's own verifier.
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

#[tokio::main(flavor = "current_thread")]
async fn main() {
	let released = PathBuf::from(std::env::args_os().nth(1).expect("the released node's path"));
	upgrade(&released).await;
	a_released_node_warp_syncs_from_new_ones(&released).await;
	println!("with no recovery, a released node warp-synced from new ones");
}

async fn upgrade(released: &Path) {
	let mut network = Network::of_release(released);
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	println!("released nodes: finality resumed in {} blocks", recovers(&mut network, 1).await);

	// The stall leaves prevotes and a pledge in the released ledgers.
	network.kill(&[Dave, Eve]);
	let alice = &network[Alice];
	let has_pledged = async || alice.log().matches("Pledged to the recovery").count() > 1;
	alice.within(RECOVERY_BLOCKS, "Alice has pledged", has_pledged).await;
	network.kill(&[Alice, Bob]);
	(network[Alice].program, network[Bob].program) = (None, None);
	network.start(&[Alice, Bob]).await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	println!("new nodes beside a released one: a pledge of the released node was kept");

	network.kill(&[Charlie]);
	network.validators().into_iter().for_each(|who| network[who].program = None);
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	let blocks = recovers(&mut network, 3).await;
	println!("new nodes on the released runtime: finality resumed in {blocks} blocks");
	a_checkpoint_crosses_released_recoveries(&network).await;
	println!("a new node warp-synced across those recoveries, from a checkpoint");

	let alice = &network[Alice];
	let (first, (profile, fault)) = (alice.round(5).await, record_of_eve(alice).await);
	alice.set_code(WASM_BINARY.expect("the runtime is built").into()).await;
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
}
