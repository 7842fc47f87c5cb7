//! The binaries under test, and processes that do not outlive it.

use std::{
	net::{Ipv4Addr, TcpListener, UdpSocket},
	path::{Path, PathBuf},
	process::{Child, Command},
	sync::Mutex,
};

/// The folder of this profile's binaries.
pub(crate) fn build_folder() -> PathBuf {
	let program = std::env::current_exe().expect("the program has a path");
	let mut folders = program.ancestors().skip(1);
	folders.find(|folder| !folder.ends_with("deps")).expect("it is in a folder").into()
}

/// A command for `weighted-voting-NAME`.
pub fn binary(name: &str) -> Command {
	let path = build_folder().join(format!("weighted-voting-{name}"));
	assert!(path.exists(), "{} is not built: run scripts/test", path.display());
	Command::new(path)
}

/// A path from the project's root.
pub fn project_file(path: &str) -> PathBuf {
	Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// Runs a command that must succeed, and returns what it printed.
pub fn output(command: &mut Command) -> String {
	let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
	let [stdout, stderr] =
		[&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
	assert!(output.status.success(), "{command:?} failed:\n{stdout}{stderr}");
	stdout.into()
}

/// A port below the ephemeral range, where no outgoing connection takes it while its node is down.
/// It is followed by four more that no other call returns, in this process or another.
pub fn free_port() -> u16 {
	// Nodes listen on TCP alone, so the UDP port of the same number can mark it as taken.
	static MARKS: Mutex<Vec<UdpSocket>> = Mutex::new(Vec::new());
	let is_free = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).is_ok();
	let claim = |port: u16| {
		let mark = UdpSocket::bind((Ipv4Addr::LOCALHOST, port)).ok()?;
		(port..port + 5).all(is_free).then_some((port, mark))
	};
	// Each process starts elsewhere, so that it seldom takes a port that another has only just left.
	let start = (std::process::id() % 400) as u16 * 10;
	let mut ports = (start..start + 4_000).map(|step| 10_000 + step % 4_000 * 5);
	let (port, mark) = ports.find_map(claim).expect("a port from 10000 to 30000 is free");
	MARKS.lock().expect("no panic").push(mark);
	port
}

/// Prints the end of a node's `log` if the test is failing. For a `Drop`.
pub fn report_on_panic(name: &str, log: &str) {
	if std::thread::panicking() {
		let is_routine = |line: &&str| {
			["Starting consensus", "Prepared block"].iter().any(|it| line.contains(it))
		};
		let lines: Vec<_> = log.lines().filter(|line| !is_routine(line)).collect();
		eprintln!("--- {name}\n{}", lines[lines.len().saturating_sub(40)..].join("\n"));
	}
}

/// A child that gets `kill -9` when dropped.
pub struct Process(pub Child);

impl Drop for Process {
	fn drop(&mut self) {
		let _ = self.0.kill();
		let _ = self.0.wait();
	}
}
