//! What a validator is told about its session keys.

use sp_core::bytes::to_hex;
use sp_keyring::Sr25519Keyring::Eve;
use tempfile::TempDir;
use weighted_voting_tests::*;

/// The types of key that a validator of `chain` is warned of, and its count of GRANDPA keys.
async fn diagnosis(chain: &str, prepare: impl Fn(&Node)) -> (Vec<&'static str>, f64) {
	let (folder, clock_folder) = (TempDir::new().unwrap(), TempDir::new().unwrap());
	let mut node = Node::new(folder.path(), &[&format!("--chain={chain}"), "--validator"]);
	let mut clock = Node::new(clock_folder.path(), &["--dev"]);
	node.has_metrics = true;
	prepare(&node);
	tokio::join!(node.start(), clock.start());
	let is_checked = async || node.metrics().ours("key_missing", "").is_some();
	clock.within(10, "the keys are checked", is_checked).await;
	// The log is written in the background.
	clock.pass(1).await;

	let (log, metrics) = (node.log(), node.metrics());
	let mut kinds = vec!["aura", "babe", "gran", "wvot"];
	kinds.retain(|kind| {
		let is_warned = log.contains(&format!("key insert --key-type {kind}"));
		let metric = metrics.ours("key_missing", &format!("key_type=\"{kind}\""));
		assert_eq!(metric == Some(1.0), is_warned, "{kind}");
		is_warned
	});
	let grandpa_keys = metrics.ours("grandpa_keys", "").unwrap();
	assert_eq!(log.contains("holds the GRANDPA keys of 2 validators"), grandpa_keys == 2.0);
	(kinds, grandpa_keys)
}

fn insert(node: &Node, secret: &str, keys: &[(&str, &str)]) {
	for (kind, scheme) in keys {
		let flags = ["--suri", secret, "--key-type", kind, "--scheme", scheme];
		output(node.command(&["key", "insert"]).args(flags));
	}
}

#[tokio::test]
async fn each_key_that_cannot_sign_is_named_in_the_log_and_in_a_metric() {
	let wrong_scheme =
		|node: &Node| insert(node, "//Eve", &[("gran", "sr25519"), ("wvot", "sr25519")]);
	assert_eq!(diagnosis("local", wrong_scheme).await, (vec!["aura", "gran"], 0.0));

	// Eve's voting key is filed with another secret.
	let wrong_secret = |node: &Node| {
		insert(node, "//Eve", &[("babe", "sr25519"), ("gran", "ed25519")]);
		let name = to_hex(&[b"wvot", &Eve.public()[..]].concat(), false);
		std::fs::write(node.chain_folder().join("keystore").join(&name[2..]), "\"//Two\"").unwrap();
	};
	assert_eq!(diagnosis("local-babe", wrong_secret).await, (vec!["wvot"], 1.0));
}

#[tokio::test]
async fn a_node_with_two_validators_grandpa_keys_is_warned() {
	let both = |node: &Node| {
		for secret in ["//Dave", "//Eve"] {
			insert(node, secret, &[("aura", "sr25519"), ("gran", "ed25519"), ("wvot", "sr25519")]);
		}
	};
	assert_eq!(diagnosis("local", both).await, (vec![], 2.0));
}

#[test]
fn a_validator_without_its_keystores_password_does_not_start_and_says_so() {
	let folder = TempDir::new().unwrap();
	let node = Node::new(folder.path(), &["--chain=local"]);
	let key = [
		"key",
		"insert",
		"--suri=//Eve",
		"--key-type=gran",
		"--scheme=ed25519",
		"--password=swordfish",
	];
	output(&mut node.command(&key));
	let flags = [
		"--validator",
		"--unsafe-force-node-key-generation",
		"--no-prometheus",
		"--no-telemetry",
		"--no-mdns",
		"--exit-with-stdin",
	];
	let mut start = node.command(&flags);
	let (input, _open) = std::io::pipe().unwrap();
	let result = start.stdin(input).output().unwrap();
	assert!(
		!result.status.success()
			&& String::from_utf8_lossy(&result.stderr).contains("--password-filename")
	);
}
