//! One validator's process.

use super::display::name_of;
use anyhow::Context;
use jsonrpsee::{core::client::ClientT, rpc_params, ws_client::WsClientBuilder};
use sc_network::config::ed25519::{Keypair, SecretKey};
use sp_keyring::Sr25519Keyring::{self, Alice, Bob, Charlie, Dave, Eve};
use std::{
	collections::BTreeSet,
	fs::File,
	io,
	net::{Ipv4Addr, TcpListener},
	path::{Path, PathBuf},
	process::{ExitStatus, Stdio},
};
use tokio::process::{Child, Command};

/// The raw chain spec, in the network's folder.
pub const CHAIN_SPEC: &str = "chain-spec.json";

const FIRST_METRICS_PORT: u16 = 9615;

/// With a free slot, the SDK keeps a peer that is no longer reserved, even under `--reserved-only`.
const CLOSED: [&str; 4] =
	["--reserved-only", "--in-peers=0", "--in-peers-light=0", "--out-peers=0"];

pub struct Validator {
	pub key: Sr25519Keyring,
	pub name: String,
	rpc_port: u16,
	metrics_port: u16,
	pub dashboard_port: u16,
	command: Command,
	/// Where its peers reach it.
	address: String,
	/// The others' addresses. A process starts with all, since one that is added later needs a slot.
	others: BTreeSet<String>,
	/// The addresses of the peers that it should have, and of those that its process has been given.
	peers: BTreeSet<String>,
	linked: BTreeSet<String>,
	log: PathBuf,
	process: Option<Child>,
}

/// Holds each port that it hands out until it is dropped, so that no two are the same.
#[derive(Default)]
struct Ports(Vec<TcpListener>);

impl Ports {
	fn exactly(&mut self, port: u16) -> io::Result<u16> {
		let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
		let port = listener.local_addr()?.port();
		self.0.push(listener);
		Ok(port)
	}

	fn preferably(&mut self, port: u16) -> io::Result<u16> {
		self.exactly(port).or_else(|_| self.exactly(0))
	}
}

/// Gives each validator the peers on its own side. `side` has indices, and is empty for no split.
pub fn link(validators: &mut [Validator], side: &[usize]) {
	let addresses: Vec<_> = validators.iter().map(|it| it.address.clone()).collect();
	for (index, validator) in validators.iter_mut().enumerate() {
		let is_peer =
			|other: &usize| *other != index && side.contains(other) == side.contains(&index);
		validator.peers =
			(0..addresses.len()).filter(is_peer).map(|it| addresses[it].clone()).collect();
	}
}

impl Validator {
	/// The five validators, wired to each other on loopback and not started yet, and where the live page
	/// listens.
	pub fn plan(
		rpc_port: u16,
		page_port: u16,
		sources: &str,
		folder: &Path,
	) -> anyhow::Result<(Vec<Self>, TcpListener)> {
		let mut ports = Ports::default();
		let alice_rpc = ports.exactly(rpc_port).with_context(|| {
			format!("port {rpc_port} is taken: stop what uses it, or pass --rpc-port")
		})?;
		ports.preferably(page_port)?;
		let page = ports.0.pop().context("a port was just taken")?;
		let mut validators = Vec::new();
		for (index, key) in (0..).zip([Alice, Bob, Charlie, Dave, Eve]) {
			let name = name_of(key);
			let is_alice = key == Alice;
			let rpc_port = if is_alice {
				alice_rpc
			} else {
				ports.preferably(alice_rpc.saturating_add(index))?
			};
			let metrics_port = ports.preferably(FIRST_METRICS_PORT + index)?;
			let dashboard_port = ports.exactly(0)?;
			let listen = format!("/ip4/127.0.0.1/tcp/{}", ports.preferably(30333 + index)?);
			let secret = [index as u8 + 1; 32];
			let identity = Keypair::from(SecretKey::try_from_bytes(secret)?).public().to_peer_id();

			let mut command = Command::new(std::env::current_exe()?);
			command
				.arg(format!("--{name}"))
				.arg("--chain")
				.arg(folder.join(CHAIN_SPEC))
				.arg("--wasm-cache")
				.arg(folder.join("wasm-cache"))
				.args(["--listen-addr", &listen])
				.args(["--node-key", &sp_core::bytes::to_hex(&secret, false)])
				.args(["--rpc-port", &rpc_port.to_string()])
				.args(["--prometheus-port", &metrics_port.to_string()])
				.arg(format!("--dashboard={dashboard_port}"))
				.arg(format!("--ethereum-source={sources}/{index}"))
				.args(["--no-mdns", "--no-telemetry", "--exit-with-stdin"])
				// A link is cut if either end refuses it, so Alice can stay open to other nodes.
				.args(if is_alice { &[][..] } else { &CLOSED })
				.arg("--base-path")
				.arg(folder.join(&name))
				.stdin(Stdio::piped())
				.kill_on_drop(true);
			let log = folder.join(format!("{name}.log"));
			validators.push(Self {
				key,
				name,
				rpc_port,
				metrics_port,
				dashboard_port,
				command,
				address: format!("{listen}/p2p/{identity}"),
				others: BTreeSet::new(),
				peers: BTreeSet::new(),
				linked: BTreeSet::new(),
				log,
				process: None,
			});
		}
		link(&mut validators, &[]);
		for Self { command, others, peers, .. } in &mut validators {
			command.args(peers.iter().map(|peer| format!("--reserved-nodes={peer}")));
			others.clone_from(peers);
		}
		Ok((validators, page))
	}

	pub fn rpc_url(&self) -> String {
		format!("ws://127.0.0.1:{}", self.rpc_port)
	}

	pub fn addresses(&self) -> String {
		let metrics = format!("http://127.0.0.1:{}/metrics", self.metrics_port);
		format!("  {:<8} RPC {}  metrics {metrics}", self.name, self.rpc_url())
	}

	pub fn is_running(&self) -> bool {
		self.process.is_some()
	}

	pub fn start(&mut self) -> anyhow::Result<()> {
		let log = File::options().create(true).append(true).open(&self.log)?;
		let process = self.command.stdout(log.try_clone()?).stderr(log).spawn();
		self.linked = self.others.clone();
		self.process = Some(process.with_context(|| format!("cannot start {}", self.name))?);
		Ok(())
	}

	/// Tells the process of a change in its peers. It fails while the process is starting.
	pub async fn relink(&mut self) -> anyhow::Result<()> {
		if !self.is_running() || self.linked == self.peers {
			return Ok(());
		}
		let node = WsClientBuilder::new().build(self.rpc_url()).await?;
		for peer in self.peers.difference(&self.linked) {
			node.request::<(), _>("system_addReservedPeer", rpc_params![peer]).await?;
		}
		for identity in self.linked.difference(&self.peers).filter_map(|it| it.rsplit('/').next()) {
			node.request::<(), _>("system_removeReservedPeer", rpc_params![identity]).await?;
		}
		self.linked = self.peers.clone();
		Ok(())
	}

	/// Kills the process, as a crash would.
	pub async fn stop(&mut self) {
		if let Some(mut process) = self.process.take() {
			// It fails only if the process has already gone.
			let _ = process.kill().await;
		}
	}

	/// How the process ended, the first time that it is found to have.
	pub fn exit_status(&mut self) -> io::Result<Option<ExitStatus>> {
		let status = self.process.as_mut().map_or(Ok(None), Child::try_wait)?;
		self.process.take_if(|_| status.is_some());
		Ok(status)
	}

	pub fn log_tail(&self) -> String {
		let log = std::fs::read_to_string(&self.log).unwrap_or_default();
		let lines: Vec<_> = log.lines().collect();
		lines[lines.len().saturating_sub(20)..].join("\n")
	}
}
