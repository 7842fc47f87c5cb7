//! Networks of any number of validators.

use crate::{chain_spec, output, spec::with_validators, Node};
use codec::Encode;
use serde_json::{json, Value};
use sp_core::{bytes::to_hex, ed25519, sr25519, Bytes, Pair};
use sp_keyring::Sr25519Keyring::Alice;
use std::path::Path;

/// Alice's, and raw seeds for the rest, since a keystore derives a key anew for every signature.
pub(crate) fn secrets(count: u32) -> Vec<String> {
	let seed = |index: u32| to_hex(&sp_crypto_hashing::blake2_256(&index.encode()), false);
	[Alice.to_seed()].into_iter().chain((1..count).map(seed)).collect()
}

/// Two running nodes with default flags, which share the keys of `count` validators. Alice is the first.
/// Nothing is finalized, since GRANDPA votes with one key a node.
pub async fn crowd(folder: &Path, count: u32, patch: Value) -> [Node; 2] {
	let secrets = secrets(count);
	let spec = chain_spec(folder, with_validators(&secrets, patch));
	let chain = format!("--chain={}", spec.display());
	let mut nodes = [(); 2].map(|()| Node::new(folder, &[&chain, "--validator"]));
	(nodes[0].peers, nodes[1].peers) = (vec![nodes[1].address()], vec![nodes[0].address()]);
	for (node, secrets) in nodes.iter_mut().zip(secrets.chunks(secrets.len().div_ceil(2))) {
		node.start().await;
		give_keys(node, secrets).await;
	}
	nodes
}

/// A validator of `spec` that has the keys of `secret`, and is not started yet.
pub(crate) fn keyed(folder: &Path, spec: &Path, engine: &str, secret: &str) -> Node {
	let node = Node::new(folder, &[&format!("--chain={}", spec.display()), "--validator"]);
	for (kind, scheme) in [(engine, "sr25519"), ("wvot", "sr25519"), ("gran", "ed25519")] {
		output(&mut node.command(&[
			"key",
			"insert",
			"--key-type",
			kind,
			"--scheme",
			scheme,
			"--suri",
			secret,
		]));
	}
	node
}

/// `count` running validators, each on its own node, which `prepare` may change first. Alice is the first.
pub async fn one_each(
	folder: &Path,
	count: u32,
	patch: Value,
	prepare: impl FnOnce(&mut [Node]),
) -> Vec<Node> {
	let secrets = secrets(count);
	let spec = chain_spec(folder, with_validators(&secrets, patch));
	let mut nodes = Vec::from_iter(secrets.iter().map(|it| keyed(folder, &spec, "aura", it)));
	let addresses = Vec::from_iter(nodes.iter().map(Node::address));
	prepare(&mut nodes);
	for node in &mut nodes {
		node.peers = addresses.iter().filter(|it| **it != node.address()).cloned().collect();
		node.spawn();
	}
	for node in &mut nodes {
		node.connect().await;
	}
	nodes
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
