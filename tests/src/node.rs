//! One node, which can be killed and started again on the same database.

use crate::{
	binary, free_port, output, process::build_folder, report_on_panic, Metrics, Process, Rpc,
};
use codec::Decode;
use nix::{
	sys::signal::{kill, Signal},
	unistd::Pid,
};
use pallet_finality_recovery::decision::node::Ledger;
use sc_network::config::ed25519::{Keypair, SecretKey};
use std::{
	fs::File,
	ops::Deref,
	path::{Path, PathBuf},
	process::{Command, Stdio},
	time::Duration,
};
use weighted_voting_runtime::Hash;

/// A node. While it runs, it dereferences to its [`Rpc`].
pub struct Node {
	/// Its flags, beyond those that wire it up.
	pub flags: Vec<String>,
	/// Another binary than the one under test.
	pub program: Option<PathBuf>,
	/// Whether that binary lacks the flags that this project's node has for tests.
	pub is_plain: bool,
	/// Whether it serves [`metrics`](Self::metrics).
	pub has_metrics: bool,
	/// Whether it takes other peers than its own, such as light clients.
	pub is_open: bool,
	pub(crate) peers: Vec<String>,
	folder: PathBuf,
	pub(crate) p2p_port: u16,
	process: Option<Process>,
	rpc: Option<Rpc>,
}

/// A command for the node at `path`, or else for the one under test.
pub(crate) fn program(path: Option<&Path>) -> Command {
	path.map_or_else(|| binary("node"), Command::new)
}

impl Node {
	/// A node that keeps its files in `folder`, and is not started yet.
	pub fn new(folder: &Path, flags: &[&str]) -> Self {
		let flags = flags.iter().map(|flag| flag.to_string()).collect();
		let p2p_port = free_port();
		let folder = folder.join(p2p_port.to_string());
		std::fs::create_dir(&folder).expect("the folder is writable");
		Self {
			flags,
			program: None,
			is_plain: false,
			has_metrics: false,
			is_open: false,
			peers: Vec::new(),
			folder,
			p2p_port,
			process: None,
			rpc: None,
		}
	}

	fn network_key(&self) -> [u8; 32] {
		let mut key = [1; 32];
		key[..2].copy_from_slice(&self.p2p_port.to_le_bytes());
		key
	}

	pub(crate) fn address(&self) -> String {
		self.address_at(self.p2p_port)
	}

	/// Its address behind a relay at `port`.
	pub(crate) fn address_at(&self, port: u16) -> String {
		let secret = SecretKey::try_from_bytes(self.network_key()).expect("any 32 bytes are a key");
		format!("/ip4/127.0.0.1/tcp/{port}/p2p/{}", Keypair::from(secret).public().to_peer_id())
	}

	pub(crate) fn spawn(&mut self) {
		let log =
			File::options().create(true).append(true).open(self.folder.join("log")).expect("a log");
		let mut command = program(self.program.as_deref());
		command
			.args(&self.flags)
			.args(["--no-mdns", "--no-telemetry"])
			.args((!self.is_open).then_some("--reserved-only"))
			.arg(match self.has_metrics {
				true => format!("--prometheus-port={}", self.p2p_port + 2),
				false => "--no-prometheus".into(),
			})
			.args(["--listen-addr", &format!("/ip4/127.0.0.1/tcp/{}", self.p2p_port)])
			.args(["--rpc-port", &(self.p2p_port + 1).to_string()])
			.args(["--node-key", &sp_core::bytes::to_hex(&self.network_key(), false)])
			.args(self.peers.iter().map(|peer| format!("--reserved-nodes={peer}")))
			.arg("--base-path")
			.arg(&self.folder)
			.stdin(Stdio::piped())
			.stdout(Stdio::null())
			.stderr(log);
		if !self.is_plain {
			command
				.args(["--exit-with-stdin", "--wasm-cache"])
				.arg(build_folder().join("wasm-cache"));
		}
		self.process = Some(Process(command.spawn().expect("the node runs")));
	}

	pub(crate) async fn connect(&mut self) {
		let Process(child) = self.process.as_mut().expect("it was spawned");
		self.rpc =
			Some(Rpc::connect(self.p2p_port + 1, || matches!(child.try_wait(), Ok(None))).await);
	}

	/// Starts the node, and waits until it answers.
	pub async fn start(&mut self) {
		self.spawn();
		self.connect().await;
	}

	/// Starts the node with `peers` as its only ones.
	pub async fn join(&mut self, peers: Vec<&Node>) {
		self.peers = peers.iter().map(|peer| peer.address()).collect();
		self.start().await;
		for peer in peers {
			peer.reserve(self).await;
		}
	}

	/// Makes `peer` one of this running node's peers.
	pub async fn reserve(&self, peer: &Node) {
		self.call("system_addReservedPeer", serde_json::json!([peer.address()])).await;
	}

	/// A subcommand on this node's chain and database.
	pub fn command(&self, subcommand: &[&str]) -> Command {
		let mut command = program(self.program.as_deref());
		let chain = self.flags.iter().filter(|flag| flag.starts_with("--chain="));
		command.args(subcommand).args(chain).arg("--base-path").arg(&self.folder);
		command
	}

	/// Saves a checkpoint of this running node's chain, and returns the flag that starts from it.
	pub fn checkpoint_flag(&self) -> String {
		let (file, url) = (self.folder.join("checkpoint.json"), &self.url);
		let text = output(binary("node").args(["checkpoint", "--url", url]));
		std::fs::write(&file, text).expect("the folder is writable");
		format!("--warp-checkpoint={}", file.display())
	}

	/// `kill -9`.
	pub fn kill(&mut self) {
		(self.process, self.rpc) = (None, None);
	}

	/// Stops it as an operator does, and waits for that.
	pub fn stop(&mut self) {
		self.signal(Signal::SIGTERM);
		let status = self.process.as_mut().map(|Process(child)| child.wait().expect("a child"));
		assert!(status.is_some_and(|it| it.success()), "{status:?}");
		self.kill();
	}

	/// Freezes or thaws its process. Its connections stay open, as an overloaded node's do.
	pub fn set_frozen(&self, is_frozen: bool) {
		self.signal(if is_frozen { Signal::SIGSTOP } else { Signal::SIGCONT });
	}

	fn signal(&self, signal: Signal) {
		let Process(child) = self.process.as_ref().expect("the node is running");
		kill(Pid::from_raw(child.id() as i32), signal).expect("it is a child");
	}

	/// The CPU time that its process has used, on Linux.
	pub fn cpu_time(&self) -> Duration {
		let Process(child) = self.process.as_ref().expect("the node is running");
		let stat = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).expect("Linux");
		let ticks = stat.split(' ').skip(13).take(2).map(|it| it.parse::<u64>().expect("a number"));
		Duration::from_millis(10 * ticks.sum::<u64>())
	}

	/// Whether it has been started, and not killed since.
	pub fn is_running(&self) -> bool {
		self.process.is_some()
	}

	/// Its `--base-path`.
	pub fn base_path(&self) -> &Path {
		&self.folder
	}

	/// The folder of its database and its keystore, once it has either.
	pub fn chain_folder(&self) -> PathBuf {
		let chain =
			std::fs::read_dir(self.folder.join("chains")).expect("it has run").flatten().next();
		chain.expect("it has one chain").path()
	}

	/// Kills it, and deletes its database, its ledger and the copy of that. Its keys stay.
	pub fn wipe(&mut self) {
		self.kill();
		std::fs::remove_dir_all(self.chain_folder().join("paritydb")).expect("it has a database");
		// A node that has never voted has none.
		let _ = std::fs::remove_file(self.chain_folder().join("finality-recovery.copy"));
	}

	/// Copies its disk, as a snapshot of a running machine would.
	pub fn back_up(&self) {
		self.set_frozen(true);
		output(
			Command::new("cp").arg("-a").arg(self.chain_folder()).arg(self.folder.join("backup")),
		);
		self.set_frozen(false);
	}

	/// Kills it, and puts that copy in place of its disk.
	pub fn restore(&mut self) {
		self.kill();
		let disk = self.chain_folder();
		std::fs::remove_dir_all(&disk).expect("it has a disk");
		std::fs::rename(self.folder.join("backup"), disk).expect("it was backed up");
	}

	/// The file of its precommits and promises, once it has run.
	pub fn ledger_file(&self) -> PathBuf {
		self.chain_folder().join("paritydb/full/finality-recovery.ledger")
	}

	/// What that file holds, after its first line.
	pub fn ledger(&self) -> Ledger<Hash> {
		let bytes = std::fs::read(self.ledger_file()).expect("the node has a ledger");
		let mut body = bytes.splitn(2, |byte| *byte == b'\n').nth(1).expect("a first line");
		Ledger::decode(&mut body).expect("a ledger")
	}

	/// What its Prometheus endpoint shows.
	pub fn metrics(&self) -> Metrics {
		Metrics::fetch(&format!("127.0.0.1:{}", self.p2p_port + 2))
	}

	/// All that it has logged, in every run.
	pub fn log(&self) -> String {
		std::fs::read_to_string(self.folder.join("log")).unwrap_or_default()
	}
}

impl Deref for Node {
	type Target = Rpc;

	fn deref(&self) -> &Rpc {
		self.rpc.as_ref().expect("the node is running")
	}
}

impl Drop for Node {
	fn drop(&mut self) {
		report_on_panic(&format!("{:?}", self.flags), &self.log());
	}
}
