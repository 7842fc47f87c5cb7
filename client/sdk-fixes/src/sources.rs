//! The SDK's source, as cargo has downloaded it, still has the cause of each correction.

use std::{fs, path::Path};

/// A file of the locked version of crate `name`, on one line and without its comments.
pub fn read(name: &str, file: &str) -> String {
	let lock =
		fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../Cargo.lock")).unwrap();
	let entry = lock.split(&format!("name = \"{name}\"\nversion = \"")).nth(1).unwrap();
	let folder = format!("{name}-{}", entry.split('"').next().unwrap());
	let home = std::env::var_os("CARGO_HOME")
		.map_or(std::env::home_dir().unwrap().join(".cargo"), Into::into);
	let mut registries = fs::read_dir(Path::new(&home).join("registry/src")).unwrap().flatten();
	let source = registries
		.find_map(|it| fs::read_to_string(it.path().join(&folder).join("src").join(file)).ok());
	let lines = source.as_ref().expect("cargo has that file").lines().map(str::trim);
	Vec::from_iter(lines.filter(|line| !line.starts_with("//"))).join(" ")
}

#[test]
fn each_correction_is_still_needed() {
	for (name, file, cause) in [
		(
			"sc-transaction-pool",
			"fork_aware_txpool/fork_aware_txpool.rs",
			"FINALITY_TIMEOUT_THRESHOLD: usize = 128",
		),
		(
			"sc-network",
			"litep2p/shim/notification/peerset.rs",
			"ignoring disconnection request for reserved peer",
		),
		(
			"sc-service",
			"builder.rs",
			"in_peers as usize + config.network.default_peers_set.out_peers as usize,",
		),
		(
			"sc-network-sync",
			"block_request_handler.rs",
			"MAX_NUMBER_OF_SAME_REQUESTS_PER_PEER: usize = 2",
		),
		(
			"sc-network",
			"litep2p/mod.rs",
			"Some(DiscoveryEvent::Ping { peer, rtt }) => { log::trace!(",
		),
		(
			"sc-consensus-grandpa",
			"communication/gossip.rs",
			"peer.view.set_id == local_view.set_id &&",
		),
		("sc-consensus-grandpa", "communication/gossip.rs", "LUCKY_PEERS: usize = 4;"),
		("sc-consensus-grandpa", "environment.rs", "select_chain.finality_target(block, None)"),
		("sc-client-db", "lib.rs", "for &hash in displaced.displaced_blocks.iter() { self.blockchain.insert_persisted_body_if_pinned(hash)?;"),
		("sc-transaction-pool", "fork_aware_txpool/view_store.rs", ".find_or_first(Result::is_ok)"),
		(
			"sc-transaction-pool",
			"fork_aware_txpool/import_notification_sink.rs",
			"sink.try_send(event.clone())",
		),
		("sc-service", "lib.rs", "TransactionImport::Bad"),
		("sc-consensus-babe", "lib.rs", "report_equivocation(slot_now, slot, &block.header,"),
		(
			"sc-service",
			"client/client.rs",
			"BlockOrigin::Own | BlockOrigin::ConsensusBroadcast => { true }",
		),
		(
			"sc-network-sync",
			"engine.rs",
			"let inserted = peer.known_blocks.insert(hash); if inserted {",
		),
		("sc-network-sync", "block_request_handler.rs", "MAX_BLOCKS_IN_RESPONSE: usize = 128"),
		("sc-service", "builder.rs", "CANONICALIZATION_DELAY: u64 = 4096"),
		("sc-network-transactions", "config.rs", "from_millis(2900)"),
	] {
		assert!(read(name, file).contains(cause), "{name} has changed: {file} has no `{cause}`");
	}
}
