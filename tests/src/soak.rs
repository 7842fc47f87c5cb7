//! Runs that are too long for CI. Each panics if it misses its target, and returns its figures.

use crate::{chain_spec, checks::*, spec::with_validators, Network, Node};
use codec::{Decode, Encode};
use serde_json::json;
use sp_core::{bytes::to_hex, ed25519, sr25519, Bytes, Pair};
use sp_keyring::Sr25519Keyring::Alice;
use tempfile::TempDir;
use weighted_voting_runtime::{RuntimeCall, UncheckedExtrinsic};

const LEAST_PERCENT: f64 = 99.0;

/// Five validators of `local-babe`, at its own slots of 2 s, for 500 blocks with no faults.
pub async fn calm_babe() -> String {
	let mut network = Network::on_babe(json!({"timing": {"slotMillis": 2_000}}));
	network.start_the_rest().await;
	for node in network.running() {
		node.pass(1).await;
	}
	let first = network[Alice].height("best").await + 1;
	let turnout = Turnout::of(&network[Alice], first..=first + 499).await;
	let figures =
		format!("{:.2}% approve: {turnout:?}, {} reorgs", turnout.percent(), reorgs(&network));
	assert!(turnout.percent() >= LEAST_PERCENT && turnout.conflicts == 0, "{figures}");
	figures
}

/// Two nodes with default flags and a hundred validators' keys each, for 300 blocks. Nothing is
/// finalized, since GRANDPA votes with one key a node.
pub async fn stall() -> String {
	let folder = TempDir::new().expect("a temporary folder");
	// Raw seeds, since a keystore derives a key anew for every signature.
	let seed = |index: u32| to_hex(&sp_crypto_hashing::blake2_256(&index.encode()), false);
	let secrets: Vec<_> = [Alice.to_seed()].into_iter().chain((1..200).map(seed)).collect();
	// Unoptimized, the two nodes take over 3 s of CPU for a round of 200.
	let timing = json!({"slotMillis": 6_000, "sessionBlocks": 600});
	let patch = with_validators(&secrets, json!({"timing": timing}));
	let chain = format!("--chain={}", chain_spec(folder.path(), patch).display());
	let mut nodes = [(); 2].map(|()| Node::new(folder.path(), &[&chain, "--validator"]));
	(nodes[0].peers, nodes[1].peers) = (vec![nodes[1].address()], vec![nodes[0].address()]);
	for (node, secrets) in nodes.iter_mut().zip(secrets.chunks(100)) {
		node.start().await;
		give_keys(node, secrets).await;
	}

	let node = &nodes[0];
	node.pass(2).await;
	let first = node.height("best").await;
	for target in (first..=first + 300).step_by(30) {
		node.reach("best", target, 30).await;
		node.transfer(Alice).await;
	}
	let turnout = Turnout::of(node, first..=first + 299).await;
	let heartbeats = count_heartbeats(node, first + 270..first + 300).await;
	let figures = format!(
		"{:.2}% approve: {turnout:?}, every transfer, {heartbeats} heartbeats in the last 30 blocks",
		turnout.percent()
	);
	assert_eq!(node.height("finalized").await, 0);
	assert!(turnout.percent() >= LEAST_PERCENT && heartbeats >= 10, "{figures}");
	figures
}

async fn give_keys(node: &Node, secrets: &[String]) {
	let grandpa = ed25519::Pair::from_string(&secrets[0], None).expect("a secret").public();
	node.call("author_insertKey", json!(["gran", secrets[0], Bytes(grandpa.to_vec())])).await;
	for kind in ["wvot", "aura"] {
		for secret in secrets {
			let key = sr25519::Pair::from_string(secret, None).expect("a secret").public();
			node.call("author_insertKey", json!([kind, secret, Bytes(key.to_vec())])).await;
		}
	}
}

async fn count_heartbeats(node: &Node, blocks: std::ops::Range<u32>) -> usize {
	let mut count = 0;
	for number in blocks {
		let mut block = node.call("chain_getBlock", json!([node.hash(number).await])).await;
		let body: Vec<Bytes> =
			serde_json::from_value(block["block"]["extrinsics"].take()).expect("hex");
		for bytes in body {
			let call = UncheckedExtrinsic::decode(&mut &bytes[..]).expect("our extrinsic").function;
			count += usize::from(matches!(
				call,
				RuntimeCall::FinalityRecovery(pallet_finality_recovery::Call::heartbeat { .. })
			));
		}
	}
	count
}
