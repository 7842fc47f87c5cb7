//! `devnet`, as its user sees it: the console, the live page and the metrics.

use nix::{
	sys::signal::{kill, killpg, Signal},
	unistd::Pid,
};
use serde_json::json;
use std::{
	io::{BufRead, BufReader, Write},
	os::unix::process::CommandExt,
	process::{Command, Stdio},
	sync::mpsc::{channel, Receiver},
	time::Duration,
};
use tempfile::TempDir;
use weighted_voting_tests::*;

struct Console(Receiver<String>);

impl Console {
	/// The next line with all of `words`, within `rounds` printed rounds.
	fn expect(&self, rounds: usize, words: &[&str]) -> String {
		let lines = std::iter::from_fn(|| self.0.recv_timeout(Duration::from_secs(180)).ok());
		let mut lines = lines.inspect(|line| println!("{line}")).take(rounds);
		lines
			.find(|line| words.iter().all(|word| line.contains(word)))
			.unwrap_or_else(|| panic!("no {words:?}"))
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
fn devnet_shows_an_outage_healing_and_leaves_no_process() {
	let folder = TempDir::new().unwrap();
	// Under this quota the outage rejects rounds however long the start takes.
	let spec = chain_spec(
		folder.path(),
		json!({"weightedVoting": {"parameters": {"quota": "2/3", "delta": "0.002"}}}),
	);
	let mut command = binary("node");
	command.arg("devnet").arg("--chain").arg(spec).arg("--base-path").arg(folder.path());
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
	let console = Console(lines);

	let addresses = console.expect(5, &["alice", "live page"]);
	console.expect(30, &["committed", "5/5 approve"]);
	writeln!(keyboard, "stop mallory\nstop dave\nSTOP Eve").unwrap();
	console.expect(5, &["There is no \"mallory\""]);
	let rejected = console.expect(15, &["rejected", "3/5 approve"]);
	let resumed = console.expect(60, &["committed", "3/5 approve"]);
	let weight = |line, name| after(line, name).parse::<f64>().unwrap();
	assert!(["dave", "eve"].iter().all(|name| weight(&resumed, name) < weight(&rejected, name)));

	let endpoint = after(&addresses, "metrics http://").trim_end_matches("/metrics");
	let metric = |name| Metrics::fetch(endpoint).ours(name, "").unwrap();
	assert!((0..40).any(
		|_| console.expect(1, &["round"]).contains("committed") && metric("recoveries") == 1.0
	));
	assert!(metric("profile") > 0.9 && metric("weight") > 2.2 && metric("quota_margin") >= 0.0);
	assert!(metric("commit_lag_blocks") >= 4.0 && metric("finality_lag_blocks") >= 1.0);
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
	console.expect(40, &["committed", "4/5 approve"]);
	output(
		Command::new("node")
			.arg(project_file("tests/page/healed.mjs"))
			.arg(after(&addresses, "live page")),
	);

	let group = Pid::from_raw(devnet.0.id() as i32);
	kill(group, Signal::SIGINT).unwrap();
	assert!(devnet.0.wait().unwrap().success());
	assert!(killpg(group, None).is_err(), "a validator is still running");
}
