//! Clients that were written with no thought of recovery: smoldot, and the programs of `tests/stock`.

use crate::{
	binary, checks::RECOVERY_BLOCKS, free_port, number, output, project_file, report_on_panic,
	Network, Node, Process, Rpc,
};
use serde_json::{json, Value};
use std::{
	fs::{self, File},
	path::PathBuf,
	process::{Command, Stdio},
};

/// smoldot sees to a warp sync only once it is 32 blocks behind, and shuns a peer for some seconds
/// after a proof that it could not use.
const SMOLDOT_BLOCKS: u32 = 80;

/// A light client that started from the genesis.
pub struct Smoldot {
	/// Its files have this path, and an extension.
	path: PathBuf,
	_process: Process,
}

impl Smoldot {
	/// The folders of the packages that depend on version 2, and on the one that polkadot-api ships.
	pub const OWNERS: [&str; 2] = [".", "node_modules/@polkadot-api/smoldot"];

	/// The owner of 2.0.26, which comes with `@polkadot/api`. On any chain, it reports nothing more after a
	/// warp sync that is not its first act.
	pub const OLD_OWNER: &str = "node_modules/@substrate/connect";

	/// Starts the version of `owner`, with `peers` as its only ones. They must be [open](Node::is_open).
	pub fn start(owner: &str, network: &Network, peers: &[&Node]) -> Self {
		let spec = fs::read(network.folder.path().join("raw.json")).expect("a network has a spec");
		let mut spec: Value = serde_json::from_slice(&spec).expect("it is JSON");
		spec["bootNodes"] = peers.iter().map(|peer| peer.address()).collect();
		let path = network.folder.path().join(format!("smoldot-{}", free_port()));
		fs::write(path.with_extension("json"), spec.to_string()).expect("the folder is writable");
		let file = |extension| File::create(path.with_extension(extension)).expect("likewise");
		let child = Command::new("node")
			.args([project_file("tests/js/smoldot.mjs"), project_file(owner)])
			.arg(path.with_extension("json"))
			.stdin(Stdio::piped())
			.stdout(file("out"))
			.stderr(file("log"))
			.spawn();
		Self { path, _process: Process(child.expect("Node.js runs")) }
	}

	/// One of each version.
	pub fn start_both(network: &Network, peers: &[&Node]) -> [Self; 2] {
		Self::OWNERS.map(|owner| Self::start(owner, network, peers))
	}

	/// Each block that it has finalized: its number, and its parent's hash.
	fn blocks(&self) -> Vec<(u32, Value)> {
		let text = fs::read_to_string(self.path.with_extension("out")).expect("it was created");
		let whole = text.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n'));
		let fields = whole.filter_map(|line| line.split_once(' '));
		fields.map(|(height, parent)| (number(&json!(height)), json!(parent))).collect()
	}

	/// The height that it has finalized.
	pub fn finalized(&self) -> u32 {
		self.blocks().last().map_or(0, |(height, _)| *height)
	}

	/// It finalizes a block that `node` has not made yet, and never has one of another chain.
	pub async fn follows(&self, node: &Rpc) {
		let target = node.height("best").await + 1;
		let what = format!("smoldot finalizes #{target}");
		node.within(SMOLDOT_BLOCKS, &what, async || self.finalized() >= target).await;
		for (height, parent) in self.blocks().into_iter().filter(|(height, _)| *height > 0) {
			assert_eq!(parent, node.hash(height - 1).await, "smoldot has another #{height}");
		}
	}
}

impl Drop for Smoldot {
	fn drop(&mut self) {
		let log = fs::read_to_string(self.path.with_extension("log")).unwrap_or_default();
		report_on_panic(&format!("{}, at #{}", self.path.display(), self.finalized()), &log);
	}
}

/// A node of the SDK's parts alone.
pub struct StockNode(pub Node);

impl StockNode {
	/// Starts one with an empty database.
	pub async fn join(network: &Network, peers: &[&Node], flags: &[&str]) -> Self {
		let mut node = network.full_node(flags);
		node.program = Some(binary("stock-node").get_program().into());
		node.join(peers.into()).await;
		Self(node)
	}

	/// The height that it has finalized.
	pub async fn finalized(&self) -> u32 {
		let hash = self.0.call("chain_getFinalizedHead", json!([])).await;
		let height = self.0.call("chain_getHeader", json!([hash])).await["number"].take();
		let digits = height.as_str().and_then(|it| it.strip_prefix("0x")).expect("it is in hex");
		u32::from_str_radix(digits, 16).expect("it is a height")
	}

	/// It finalizes a block that `node` has not made yet, and the same one.
	pub async fn follows(&self, node: &Rpc) {
		let target = node.height("best").await + 1;
		let what = format!("a stock node finalizes #{target}");
		// A full sync first runs every block, and on a busy machine hardly faster than they were made.
		let blocks = RECOVERY_BLOCKS + target.saturating_sub(self.finalized().await);
		node.within(blocks, &what, async || self.finalized().await >= target).await;
		assert_eq!(self.0.hash(target).await, node.hash(target).await);
	}
}

/// What the SDK's bridge pallet makes of `node`'s chain, if it is given every header that schedules a
/// change but `skipped`. The node must have the genesis state and every block.
pub async fn relay(node: &Rpc, skipped: Option<u32>) -> Value {
	let mut command = binary("stock-bridge");
	command.arg(&node.url).args(skipped.map(|block| format!("--skip={block}")));
	let outcome: Value = serde_json::from_str(&output(&mut command)).expect("it prints JSON");
	assert_eq!(outcome["hash"], node.hash(number(&outcome["finalized"])).await, "{outcome}");
	outcome
}
