//! One node, which can be killed and started again on the same database.

use crate::{binary, free_port, process::build_folder, Process, Rpc};
use sc_network::config::ed25519::{Keypair, SecretKey};
use std::{
	fs::File,
	ops::Deref,
	path::{Path, PathBuf},
	process::Stdio,
};

/// A node. While it runs, it dereferences to its [`Rpc`].
pub struct Node {
	/// Its flags, beyond those that wire it up.
	pub flags: Vec<String>,
	pub(crate) peers: Vec<String>,
	folder: PathBuf,
	p2p_port: u16,
	process: Option<Process>,
	rpc: Option<Rpc>,
}

impl Node {
	/// A node that keeps its files in `folder`, and is not started yet.
	pub fn new(folder: &Path, flags: &[&str]) -> Self {
		let flags = flags.iter().map(|flag| flag.to_string()).collect();
		let p2p_port = free_port();
		let folder = folder.join(p2p_port.to_string());
		std::fs::create_dir(&folder).expect("the folder is writable");
		Self { flags, peers: Vec::new(), folder, p2p_port, process: None, rpc: None }
	}

	fn network_key(&self) -> [u8; 32] {
		let mut key = [1; 32];
		key[..2].copy_from_slice(&self.p2p_port.to_le_bytes());
		key
	}

	fn listen_address(&self) -> String {
		format!("/ip4/127.0.0.1/tcp/{}", self.p2p_port)
	}

	pub(crate) fn address(&self) -> String {
		let secret = SecretKey::try_from_bytes(self.network_key()).expect("any 32 bytes are a key");
		format!("{}/p2p/{}", self.listen_address(), Keypair::from(secret).public().to_peer_id())
	}

	pub(crate) fn spawn(&mut self) {
		let log =
			File::options().create(true).append(true).open(self.folder.join("log")).expect("a log");
		let mut command = binary("node");
		command
			.args(&self.flags)
			.args([
				"--no-mdns",
				"--no-telemetry",
				"--no-prometheus",
				"--reserved-only",
				"--exit-with-stdin",
			])
			.args(["--listen-addr", &self.listen_address()])
			.args(["--rpc-port", &(self.p2p_port + 1).to_string()])
			.args(["--node-key", &sp_core::bytes::to_hex(&self.network_key(), false)])
			.args(self.peers.iter().map(|peer| format!("--reserved-nodes={peer}")))
			.arg("--base-path")
			.arg(&self.folder)
			.arg("--wasm-cache")
			.arg(build_folder().join("wasm-cache"))
			.stdin(Stdio::piped())
			.stdout(Stdio::null())
			.stderr(log);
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

	/// `kill -9`.
	pub fn kill(&mut self) {
		(self.process, self.rpc) = (None, None);
	}

	/// Whether it has been started, and not killed since.
	pub fn is_running(&self) -> bool {
		self.process.is_some()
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
		if std::thread::panicking() {
			let log = self.log();
			let is_routine = |line: &&str| {
				["Starting consensus", "Prepared block"].iter().any(|it| line.contains(it))
			};
			let lines: Vec<_> = log.lines().filter(|line| !is_routine(line)).collect();
			println!(
				"--- {:?}\n{}",
				self.flags,
				lines[lines.len().saturating_sub(40)..].join("\n")
			);
		}
	}
}
