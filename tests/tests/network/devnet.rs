//! `devnet`, as its user sees it: the console, the live page and the metrics.

use nix::{
	pty::{openpty, OpenptyResult, Winsize},
	sys::{
		signal::{kill, killpg, Signal},
		termios::tcgetattr,
	},
	unistd::Pid,
};
use serde_json::json;
use std::{
	cell::RefCell,
	fs::File,
	io::{BufRead, BufReader, Read, Write},
	os::unix::process::CommandExt,
	process::{Command, Stdio},
	sync::mpsc::{channel, Receiver},
	time::Duration,
};
use tempfile::TempDir;
use weighted_voting_tests::*;

struct Console {
	lines: Receiver<String>,
	seen: RefCell<String>,
}

impl Console {
	/// The next line with all of `words`, among the next `lines`.
	fn expect(&self, lines: usize, words: &[&str]) -> String {
		for _ in 0..lines {
			let line = self.lines.recv_timeout(Duration::from_secs(180)).expect("a line");
			println!("{line}");
			assert!(line.chars().count() <= 80);
			self.seen.borrow_mut().push_str(&line);
			if words.iter().all(|word| line.contains(word)) {
				return line;
			}
		}
		panic!("no {words:?}")
	}

	/// For news that may have come already, since it has no fixed place among the other lines.
	fn expect_news(&self, lines: usize, news: &str) {
		if !self.seen.borrow().contains(news) {
			self.expect(lines, &[news]);
		}
	}
}

/// The network's folder, whose logs a failure prints.
struct Logs(TempDir);

impl Drop for Logs {
	fn drop(&mut self) {
		for name in ["alice", "bob", "charlie", "dave", "eve"] {
			let log = std::fs::read_to_string(self.0.path().join(format!("{name}.log")));
			report_on_panic(name, &log.unwrap_or_default());
		}
	}
}

/// The word after `label`.
fn after<'a>(text: &'a str, label: &str) -> &'a str {
	text.split_once(label)
		.unwrap_or_else(|| panic!("no {label}"))
		.1
		.split_whitespace()
		.next()
		.unwrap()
}

#[test]
fn devnet_plays_an_outage_a_suspension_and_a_split_and_leaves_no_process() {
	let logs = Logs(TempDir::new().unwrap());
	let folder = logs.0.path();
	// Under this quota the outage rejects rounds however long the start takes.
	let spec = chain_spec(
		folder,
		json!({"weightedVoting": {"parameters": {"quota": "2/3", "delta": "0.002"}}}),
	);
	let mut command = binary("node");
	command.arg("devnet").arg("--chain").arg(spec).arg("--base-path").arg(folder);
	command
		.arg(format!("--rpc-port={}", free_port()))
		.arg(format!("--dashboard-port={}", free_port()));
	let mut devnet = Process(
		command.stdin(Stdio::piped()).stdout(Stdio::piped()).process_group(0).spawn().unwrap(),
	);
	let (mut keyboard, screen) = (devnet.0.stdin.take().unwrap(), devnet.0.stdout.take().unwrap());
	let (sender, lines) = channel();
	std::thread::spawn(move || {
		BufReader::new(screen).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
	});
	let console = Console { lines, seen: RefCell::default() };

	let addresses = console.expect(6, &["alice", "RPC"]);
	let page = console.expect(6, &["live page"]);
	console.expect(30, &["committed", "5/5"]);
	writeln!(keyboard, "stop alice mallory\nSTOP dave, Eve").unwrap();
	console.expect(5, &["There is no \"mallory\""]);
	console.expect(15, &["rejected", "3/5", "% < 66.7%", " conf ", "absent dave eve"]);
	console.expect_news(15, "Finality has stalled");
	console.expect_news(3, "Unless it resumes");
	console.expect_news(60, "Recovery:");
	console.expect(15, &["Finality has resumed"]);
	console.expect(60, &["committed", "3/5"]);

	let endpoint = after(&addresses, "metrics http://").trim_end_matches("/metrics");
	let metric = |name| Metrics::fetch(endpoint).ours(name, "").unwrap();
	let is_committed = || console.expect(5, &["round"]).contains("committed");
	assert!((0..10).any(|_| is_committed() && metric("quota_margin") >= 0.0));
	assert!(metric("profile") > 0.9 && metric("weight") > 2.2 && metric("recoveries") == 1.0);
	assert!(metric("commit_lag_blocks") >= 4.0 && metric("finality_lag_blocks") < 10.0);
	assert!(
		metric("missed_votes_total") + metric("conflicting_votes_total") + metric("suspended")
			< 5.0
	);
	let exported = Metrics::fetch(endpoint);
	for file in ["monitoring/alerts.yml", "monitoring/grafana.json"] {
		let text = std::fs::read_to_string(project_file(file)).unwrap();
		let words = text.split(|c: char| c != '_' && !c.is_alphabetic());
		let names: Vec<_> = words.filter(|word| word.starts_with("substrate_")).collect();
		assert!(names.len() > 10);
		names.iter().for_each(|name| assert!(exported.find(name, "").is_some(), "{file}: {name}"));
	}

	writeln!(keyboard, "start eve").unwrap();
	console.expect(40, &["committed", "4/5"]);
	output(
		Command::new("node")
			.arg(project_file("tests/page/healed.mjs"))
			.arg(after(&page, "live page")),
	);
	// The rounds that passed meanwhile do not count against the next answer.
	console.lines.try_iter().for_each(|line| println!("{line}"));

	writeln!(keyboard, "help\nset tempo 1\nset delta 2\nset lossReject 20 grace-period 0").unwrap();
	console.expect(60, &["split dave eve"]);
	console.expect(15, &["There is no \"tempo\""]);
	console.expect(15, &["delta must be above 0 and below 1"]);
	console.expect(30, &["lossReject went from 0.01 to 20"]);
	console.expect_news(40, "dave is suspended");
	writeln!(keyboard, "profiles\nrejoin dave\nset loss-reject 0.01").unwrap();
	console.expect(15, &["dave", "suspended", "absent in round"]);
	console.expect(30, &["CooldownNotOver"]);
	console.expect(30, &["lossReject went from 20 to 0.01"]);

	writeln!(keyboard, "mislead alice bob charlie\nclaim\nclaim false").unwrap();
	console.expect(60, &["Claim 0 is rejected"]);
	// Three of the four that run approve it.
	console.expect(90, &["Claim 1 is rejected: 0% of the weight"]);
	console.expect(30, &["Claim 1 was false"]);

	writeln!(keyboard, "split charlie").unwrap();
	console.expect(15, &["charlie | alice bob dave eve", "The rounds shown are alice's."]);
	(0..3).for_each(|_| drop(console.expect(30, &["3/4", "absent charlie"])));
	writeln!(keyboard, "join").unwrap();
	console.expect(40, &["committed", "4/4"]);

	// Commands go to the validator whose rounds are shown, and not to one that is still starting.
	writeln!(keyboard, "stop alice").unwrap();
	console.expect(15, &["absent alice"]);
	let address = after(&page, "live page http://");
	let state = std::net::TcpStream::connect(address).and_then(|mut stream| {
		stream.write_all(b"GET /state.json HTTP/1.0\r\n\r\n")?;
		std::io::read_to_string(stream)
	});
	assert!(state.unwrap().contains("\"headline\""), "the page has gone with Alice");
	writeln!(keyboard, "start alice\nprofiles\nsplit eve").unwrap();
	console.expect(15, &["dave", "suspended", "absent in round"]);
	console.expect(15, &["The rounds shown are bob's."]);

	let group = Pid::from_raw(devnet.0.id() as i32);
	kill(group, Signal::SIGINT).unwrap();
	assert!(devnet.0.wait().unwrap().success());
	assert!(killpg(group, None).is_err(), "a validator is still running");
}

#[test]
fn on_a_terminal_output_leaves_what_is_typed_alone_and_quit_restores_it() {
	let folder = TempDir::new().unwrap();
	let size = Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
	let OpenptyResult { master, slave } = openpty(&size, None).unwrap();
	let modes = tcgetattr(&slave).unwrap();
	let mut command = binary("node");
	command.arg("devnet").arg("--base-path").arg(folder.path()).env("TERM", "xterm");
	command.arg(format!("--rpc-port={}", free_port())).arg("--dashboard-port=0");
	command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap());
	let mut devnet = Process(command.process_group(0).spawn().unwrap());
	let mut keyboard = File::from(master);
	let (screen, (sender, bytes)) = (keyboard.try_clone().unwrap(), channel());
	std::thread::spawn(move || {
		BufReader::new(screen).bytes().map_while(Result::ok).try_for_each(|it| sender.send(it))
	});
	let read_up_to = |end: &str| {
		let mut text = Vec::new();
		while !text.ends_with(end.as_bytes()) {
			text.push(bytes.recv_timeout(Duration::from_secs(180)).expect(end));
		}
	};

	read_up_to("> ");
	write!(keyboard, "stop alice bob charlie dave eve\rqu").unwrap();
	read_up_to("eve stopped.");
	read_up_to("> qu");
	write!(keyboard, "it\r").unwrap();
	assert!(devnet.0.wait().unwrap().success());
	assert_eq!(tcgetattr(&slave).unwrap().local_flags, modes.local_flags);
}
