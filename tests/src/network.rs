//! The five validators of `local`, and any nodes that join them.

use crate::{binary, chain_spec, output, Node};
use serde_json::Value;
use sp_keyring::Sr25519Keyring::{self as Who, *};
use std::ops::{Index, IndexMut};
use tempfile::TempDir;

const VALIDATORS: [Who; 5] = [Alice, Bob, Charlie, Dave, Eve];

/// A network, indexed by its validators' names.
pub struct Network {
	nodes: Vec<Node>,
	chain_flag: String,
	/// Last, so that it outlives the nodes.
	pub folder: TempDir,
}

fn index_of(who: Who) -> usize {
	VALIDATORS.iter().position(|it| *it == who).expect("one of the five validators")
}

impl Network {
	/// Five validators, not started yet, on `local` with `patch` on top of its genesis.
	pub fn new(patch: Value) -> Self {
		let folder = TempDir::new().expect("a temporary folder");
		let (plain, raw) = (chain_spec(folder.path(), patch), folder.path().join("raw.json"));
		output(
			binary("node")
				.args(["export-chain-spec", "--raw", "--chain"])
				.arg(plain)
				.arg("--output")
				.arg(&raw),
		);
		let chain_flag = format!("--chain={}", raw.display());
		let node = |who: Who| {
			Node::new(
				folder.path(),
				&[&chain_flag, &format!("--{}", <&str>::from(who).to_lowercase())],
			)
		};
		let mut network = Self { nodes: VALIDATORS.map(node).into(), chain_flag, folder };
		network.wire(&VALIDATORS, &VALIDATORS);
		network
	}

	/// A network that has started, and in which all five vote and finalize.
	pub async fn launch(patch: Value) -> Self {
		let mut network = Self::new(patch);
		network.start(&VALIDATORS).await;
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
		self.restart_with_peers(side, &VALIDATORS).await;
	}

	/// Starts a node with an empty database, connected to every running validator.
	pub async fn add_full_node(&self, flags: &[&str]) -> Node {
		let mut node = Node::new(self.folder.path(), &[&[&*self.chain_flag], flags].concat());
		node.peers = self.running().map(Node::address).collect();
		node.start().await;
		for validator in self.running() {
			validator.call("system_addReservedPeer", serde_json::json!([node.address()])).await;
		}
		node
	}

	/// The validators that are up.
	pub fn running(&self) -> impl Iterator<Item = &Node> {
		self.nodes.iter().filter(|node| node.is_running())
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
