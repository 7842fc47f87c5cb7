//! What `scripts/check-upgrade` runs, given the path of the released node.

use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use std::path::PathBuf;
use weighted_voting_runtime::{VERSION, WASM_BINARY};
use weighted_voting_tests::{checks::*, Network};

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

#[tokio::main(flavor = "current_thread")]
async fn main() {
	let released = PathBuf::from(std::env::args_os().nth(1).expect("the released node's path"));
	let mut network = Network::of_release(&released);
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

	let alice = &network[Alice];
	let first = alice.round(5).await;
	alice.set_code(WASM_BINARY.expect("the runtime is built").into()).await;
	alice
		.within(15, "heartbeats count", async || !alice.recovery().await["obstacle"].is_null())
		.await;
	assert_eq!(
		alice.call("state_getRuntimeVersion", json!([])).await["specVersion"],
		VERSION.spec_version
	);
	assert_eq!(alice.round(5).await, first);
	all_five_take_part(&network).await;
	println!("the new runtime: finality resumed in {} blocks", recovers(&mut network, 4).await);
}
