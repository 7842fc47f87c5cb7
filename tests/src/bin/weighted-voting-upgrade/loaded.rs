//! Nodes and runtime are upgraded on a machine that has no time to spare.

use codec::Encode;
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::*;
use sp_maybe_compressed_blob::{compress_weakly, decompress, CODE_BLOB_BOMB_LIMIT as LIMIT};
use std::{
	collections::BTreeMap,
	path::Path,
	sync::Arc,
	thread::{available_parallelism, spawn},
};
use weighted_voting_runtime::{VERSION, WASM_BINARY};
use weighted_voting_tests::{checks::*, number, Network, Rpc};

/// The blocks that are watched after the new runtime has come.
const WATCHED: u32 = 12;

/// Keeps every core busy until the result is dropped.
fn load() -> Arc<()> {
	let token = Arc::new(());
	for _ in 0..available_parallelism().expect("a count of cores").get() {
		let token = Arc::downgrade(&token);
		spawn(move || while std::hint::black_box(&token).strong_count() > 0 {});
	}
	token
}

/// Today's runtime with a section of random bytes, so that no node finds it compiled already.
fn unseen_runtime() -> Vec<u8> {
	let code = decompress(WASM_BINARY.expect("the runtime is built"), LIMIT).expect("it is whole");
	// Section 0 of 10 bytes: a name of one letter, and the random bytes.
	let section = (0u8, 10u8, 1u8, b'r', rand::random::<u64>()).encode();
	compress_weakly(&[&code[..], &section].concat(), LIMIT).expect("it is within the limit")
}

/// Each member's vote in `round`, and the profile that it entered the round with.
async fn members(node: &Rpc, round: u32) -> BTreeMap<String, (String, f64)> {
	let text = |value: &Value| value.as_str().expect("text").to_string();
	let entry = |it: &Value| (text(&it["account"]), (text(&it["vote"]), number(&it["profile"])));
	list(&node.round(round).await["votes"]).iter().map(entry).collect()
}

/// Prints the faults that the upgrade has cost, by the runtime that took them.
pub async fn an_upgrade_suspends_nobody(released: &Path) {
	// With no grace, and profiles that sixteen conflicts would take below 1/2.
	let priors = [Alice, Bob, Charlie, Dave, Eve].map(|who| json!([who.to_account_id(), "0.6"]));
	let voting = json!({"priors": priors, "parameters": {"gracePeriod": 0}});
	let mut network = Network::of_release(released, json!({"weightedVoting": voting}));
	network.start_the_rest().await;
	all_five_take_part(&network).await;

	let (busy, first) = (load(), network[Alice].height("tallied").await);
	network.kill(&network.validators());
	network.validators().into_iter().for_each(|who| network[who].program = None);
	network.start_the_rest().await;
	let alice = &network[Alice];
	alice.set_code(unseen_runtime()).await;
	let upgraded = alice.height("best").await;
	alice.pass(WATCHED).await;
	drop(busy);
	all_five_take_part(&network).await;
	let version = alice.call("state_getRuntimeVersion", json!([])).await;
	assert_eq!(version["specVersion"], VERSION.spec_version);

	// Finality has passed these rounds' tallies, so no fork changes them now.
	let last = upgraded + WATCHED;
	alice.reach("finalized", last + 5, RECOVERY_BLOCKS).await;
	let mut faults = BTreeMap::<_, u32>::new();
	for round in first..last {
		let (these, next) = (members(alice, round).await, members(alice, round + 1).await);
		assert_eq!(next.len(), 5, "somebody is suspended in round {}", round + 1);
		for (account, (vote, profile)) in these {
			let has_fallen = next[&account].1 < profile;
			assert_eq!(has_fallen, vote != "approve", "{account} in round {round}: {vote}");
			assert!(round <= upgraded || vote != "conflict", "{account} in round {round}");
			if has_fallen {
				let runtime = if round <= upgraded { "released" } else { "new" };
				*faults.entry(format!("{vote} on the {runtime} runtime")).or_default() += 1;
			}
		}
	}
	let (before, after) = (members(alice, first).await, members(alice, last).await);
	let lower =
		before.iter().filter(|(account, (_, profile))| after[*account].1 < *profile).count();
	let faults: Vec<_> = faults.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
	println!(
		"under load: nobody suspended, {lower} lower; votes not approving: [{}]",
		faults.join(", ")
	);
}
