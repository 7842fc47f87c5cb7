//! The validators of `local`, and any nodes that join them.

use crate::{
	binary,
	links::Links,
	node::program,
	output,
	spec::{spec_of, with_validators},
	Node,
};
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::{self as Who, *};
use std::{
	ops::{Index, IndexMut},
	path::{Path, PathBuf},
};
use tempfile::TempDir;

/// Up to seven validators, and a name for a spare after them.
const VALIDATORS: [Who; 8] = [Alice, Bob, Charlie, Dave, Eve, Ferdie, One, Two];

/// A network, indexed by its validators' names.
pub struct Network {
	nodes: Vec<Node>,
	/// Whether the last node is a spare, and no validator of its own.
	has_spare: bool,
	chain_flag: String,
	links: Links,
	/// Last, so that it outlives the nodes.
	pub folder: TempDir,
}

fn index_of(who: Who) -> usize {
	VALIDATORS.iter().position(|it| *it == who).expect("one of the validators")
}

impl Network {
	/// Five validators, not started yet, on `local` with `patch` on top of its genesis.
	pub fn new(patch: Value) -> Self {
		Self::unwired("local", 5, patch, None).wired()
	}

	/// The same on `local-babe`.
	pub fn on_babe(patch: Value) -> Self {
		Self::unwired("local-babe", 5, patch, None).wired()
	}

	/// The same on the `released` node and its runtime.
	pub fn of_release(released: &Path, patch: Value) -> Self {
		Self::unwired("local", 5, patch, Some(released)).wired()
	}

	/// The five validators of `examples/chain`, not started yet.
	pub fn of_example() -> Self {
		let program = PathBuf::from(binary("example-node").get_program());
		let mut network = Self::unwired("local", 5, json!({}), Some(&program));
		network.nodes.iter_mut().for_each(|node| node.is_plain = true);
		network.wired()
	}

	fn wired(mut self) -> Self {
		self.wire(&self.validators(), &self.validators());
		self
	}

	/// The same with up to seven validators, whose links can be cut while they run.
	pub fn with_links(count: usize, patch: Value) -> Self {
		Self::linked(count, count, patch)
	}

	/// The same with one more node, for [`start_spare`](Self::start_spare).
	pub fn with_a_spare(count: usize, patch: Value) -> Self {
		let mut network = Self::linked(count, count + 1, patch);
		network.has_spare = true;
		network
	}

	/// Starts the spare with the keys of `who`, and returns the name that it goes by here.
	pub async fn start_spare(&mut self, who: Who) -> Who {
		let spare = VALIDATORS[self.validators().len()];
		self[spare].flags = self[who].flags.clone();
		self.start(&[spare]).await;
		spare
	}

	fn linked(validators: usize, count: usize, patch: Value) -> Self {
		let secrets = VALIDATORS.map(Who::to_seed);
		let mut network =
			Self::unwired("local", count, with_validators(&secrets[..validators], patch), None);
		network.links.connect(&mut network.nodes);
		network
	}

	fn unwired(preset: &str, count: usize, patch: Value, released: Option<&Path>) -> Self {
		let folder = TempDir::new().expect("a temporary folder");
		// On a local chain, nodes would pass on their loopback addresses, and dial around a cut link.
		let plain = spec_of(program(released), preset, folder.path(), patch, "Live");
		let raw = folder.path().join("raw.json");
		output(
			program(released)
				.args(["export-chain-spec", "--raw", "--chain"])
				.arg(plain)
				.arg("--output")
				.arg(&raw),
		);
		let chain_flag = format!("--chain={}", raw.display());
		let node = |who: &Who| {
			let name = format!("--{}", <&str>::from(*who).to_lowercase());
			let mut node = Node::new(folder.path(), &[&chain_flag, &name]);
			node.program = released.map(Into::into);
			node
		};
		let nodes = VALIDATORS[..count].iter().map(node).collect();
		Self { nodes, has_spare: false, chain_flag, links: Links::default(), folder }
	}

	/// A network that has started, and in which all five vote and finalize.
	pub async fn launch(patch: Value) -> Self {
		let mut network = Self::new(patch);
		network.start_the_rest().await;
		crate::checks::all_five_take_part(&network).await;
		network
	}

	/// The same, with links that can be cut.
	pub async fn launch_with_links(patch: Value) -> Self {
		let mut network = Self::with_links(5, patch);
		network.start_the_rest().await;
		crate::checks::all_five_take_part(&network).await;
		network
	}

	fn wire(&mut self, nodes: &[Who], peers: &[Who]) {
		for &who in nodes {
			let others = peers.iter().filter(|peer| **peer != who);
			self[who].peers = others.map(|peer| self[*peer].address()).collect();
		}
	}

	/// Starts these together, and waits until they answer.
	pub async fn start(&mut self, nodes: &[Who]) {
		nodes.iter().for_each(|who| self[*who].spawn());
		for who in nodes {
			self[*who].connect().await;
		}
	}

	/// Starts every validator that is down.
	pub async fn start_the_rest(&mut self) {
		let mut down = self.validators();
		down.retain(|who| !self[*who].is_running());
		self.start(&down).await;
	}

	/// Cuts the links between `side` and the rest, and mends all others.
	pub fn split(&self, side: &[Who]) {
		self.cut(|from, to| side.contains(&from) != side.contains(&to));
	}

	/// Cuts the links into `side`, in that direction alone, and mends all others.
	pub fn deafen(&self, side: &[Who]) {
		self.cut(|from, to| !side.contains(&from) && side.contains(&to));
	}

	/// Cuts each link from one node to another for which `is_cut`, and mends all others.
	pub fn cut(&self, is_cut: impl Fn(Who, Who) -> bool) {
		let all = 0..self.nodes.len();
		let pairs = all.clone().flat_map(|from| all.clone().map(move |to| (from, to)));
		self.links
			.cut(pairs.filter(|(from, to)| is_cut(VALIDATORS[*from], VALIDATORS[*to])).collect());
	}

	/// Whether any two running validators can reach each other. Alone, a node authors nothing.
	pub fn has_a_pair(&self) -> bool {
		let running = || (0..self.nodes.len()).filter(|index| self.nodes[*index].is_running());
		running().any(|one| running().any(|other| one < other && self.links.joins(one, other)))
	}

	/// Mends every link, starts every validator, and waits until each has peers enough to reach all.
	pub async fn mend(&mut self) {
		self.split(&[]);
		self.start_the_rest().await;
		for node in self.running() {
			let is_connected = async || {
				let health = node.call("system_health", json!([])).await;
				health["peers"].as_u64() >= Some(self.nodes.len() as u64 / 2)
			};
			node.within(60, "a node has its peers back", is_connected).await;
		}
	}

	/// The validators' names.
	pub fn validators(&self) -> Vec<Who> {
		VALIDATORS[..self.nodes.len() - usize::from(self.has_spare)].into()
	}

	/// `kill -9`, for all of these at once.
	pub fn kill(&mut self, nodes: &[Who]) {
		nodes.iter().for_each(|who| self[*who].kill());
	}

	async fn restart_with_peers(&mut self, nodes: &[Who], peers: &[Who]) {
		self.kill(nodes);
		self.wire(nodes, peers);
		self.start(nodes).await;
	}

	/// Restarts `side` with only its own members as peers.
	pub async fn split_off(&mut self, side: &[Who]) {
		self.restart_with_peers(side, side).await;
	}

	/// Restarts `side` with everyone as peers.
	pub async fn heal(&mut self, side: &[Who]) {
		self.restart_with_peers(side, &self.validators()).await;
	}

	/// Starts a node with an empty database, connected to every running validator.
	pub async fn add_full_node(&self, flags: &[&str]) -> Node {
		self.add_peer_of(self.running().collect(), flags).await
	}

	/// The same, connected to `peers` alone.
	pub async fn add_peer_of(&self, peers: Vec<&Node>, flags: &[&str]) -> Node {
		let mut node = self.full_node(flags);
		node.join(peers).await;
		node
	}

	/// A node of this chain that has no peers, and is not started yet.
	pub fn full_node(&self, flags: &[&str]) -> Node {
		Node::new(self.folder.path(), &[&[&*self.chain_flag], flags].concat())
	}

	/// The validators that are up.
	pub fn running(&self) -> impl Iterator<Item = &Node> {
		self.nodes.iter().filter(|node| node.is_running())
	}
}

/// Timing differs from run to run, so a failure may not come again, and its cause may be far up a log.
impl Drop for Network {
	fn drop(&mut self) {
		if std::thread::panicking() {
			self.folder.disable_cleanup(true);
			eprintln!("The nodes' logs and databases stay in {:?}.", self.folder.path());
		}
	}
}

impl Index<Who> for Network {
	type Output = Node;

	fn index(&self, who: Who) -> &Node {
		&self.nodes[index_of(who)]
	}
}

impl IndexMut<Who> for Network {
	fn index_mut(&mut self, who: Who) -> &mut Node {
		&mut self.nodes[index_of(who)]
	}
}
