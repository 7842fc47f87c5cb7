//! Validators judge claims against real Ethereum development nodes. `scripts/check-claims` runs these.

use pallet_weighted_claims::ethereum::SOURCE;
use serde_json::{json, Value};
use sp_core::Bytes;
use std::{
	fs,
	io::{Read, Write},
	net::TcpListener,
	path::Path,
};
use tempfile::TempDir;
use weighted_voting_tests::{checks::*, *};

/// The last block that the fork shares with the chain.
const FORK: u64 = 2;

struct Anvil {
	rpc: Rpc,
	_tool: Tool,
}

impl Anvil {
	/// It has finalized some 20 blocks of its own.
	async fn start(folder: &Path, flags: &str) -> Self {
		let port = free_port();
		let flags = format!("--host=127.0.0.1 --port={port} --slots-in-an-epoch=1 {flags}");
		let mut tool = Tool::start(".", "anvil", folder, &Vec::from_iter(flags.split(' ')));
		let rpc = Rpc::connect(port, || tool.is_alive()).await;
		rpc.call("anvil_mine", json!([24])).await;
		Self { rpc, _tool: tool }
	}

	fn url(&self) -> String {
		self.rpc.url.replace("ws:", "http:")
	}

	/// The arguments of `claim`, by this node.
	async fn claim(&self, number: u64) -> String {
		let block =
			self.rpc.call("eth_getBlockByNumber", json!([format!("{number:#x}"), false])).await;
		format!("claim 1337 {number} {} --suri //Alice", block["hash"].as_str().unwrap())
	}
}

/// As the operator of a stock node does it.
async fn set_source(node: &Node, url: &str) {
	node.call(
		"offchain_localStorageSet",
		json!(["PERSISTENT", Bytes(SOURCE.into()), Bytes(url.into())]),
	)
	.await;
}

/// The paper's rule in floats, from each judge's right and wrong answers so far. It returns the approving weight too.
fn by_the_paper(
	records: &[[f64; 2]],
	approvals: &[bool],
	[accept, reject]: [f64; 2],
) -> (bool, f64) {
	let weight = |[right, wrong]: [f64; 2]| ((3.0 + right) / (1.0 + 2.0 * wrong)).ln().max(0.0);
	let sum = |side| {
		records
			.iter()
			.zip(approvals)
			.filter(|it| *it.1 == side)
			.map(|it| weight(*it.0))
			.sum::<f64>()
	};
	(sum(true) - sum(false) >= ((1.0 + accept) / (1.0 + reject)).ln(), sum(true))
}

/// After two claims, the first `misled` of `count` read a fork. The last node is a stock one if there are over three.
async fn the_sound_few_outweigh_the_misled(count: usize, misled: usize, losses: [f64; 2]) {
	let folder = TempDir::new().unwrap();
	let chain = Anvil::start(folder.path(), "--chain-id=1337").await;
	let fork = Anvil::start(
		folder.path(),
		&format!("--fork-url={} --fork-block-number={FORK} --base-fee=7", chain.url()),
	)
	.await;
	assert_eq!(chain.claim(FORK).await, fork.claim(FORK).await);
	let prepare = |nodes: &mut [Node]| {
		let (last, rest) = nodes.split_last_mut().unwrap();
		last.program = (count > 3).then(|| binary("stock-node").get_program().into());
		rest.iter_mut()
			.for_each(|node| node.flags.push(format!("--ethereum-source={}", chain.url())));
		rest[0].has_metrics = true;
	};
	let nodes = one_each(
		folder.path(),
		count as u32,
		json!({"timing": {"slotMillis": if count > 3 { 2_000 } else { 1_000 }}}),
		prepare,
	)
	.await;
	set_source(&nodes[count - 1], &chain.url()).await;
	for node in &nodes {
		node.reach("finalized", 3, 60).await;
	}
	let (node, rules) =
		(&nodes[0], format!("--loss-accept {} --loss-reject {}", losses[0], losses[1]));
	node.run(&format!("set-claims {rules}"));

	let (mut records, mut votes, mut verdicts) =
		(vec![[0.0; 2]; count], "round,validator,vote,truth\n".to_string(), Vec::new());
	println!("claim  misled  truth  approvals  by heads  by weight");
	for (id, truth) in [true, false, true, false, true].into_iter().enumerate() {
		let misled = if id < 2 { 0 } else { misled };
		for node in &nodes[..misled] {
			set_source(node, &fork.url()).await;
		}
		let printed =
			node.run(&(if truth { &chain } else { &fork }).claim(FORK + 1 + id as u64).await);
		node.assert_prints(&format!("resolve {id} {truth}"), &["is resolved"]);
		let claim = node.call("weightedClaims_claim", json!([id])).await;
		let (verdict, answers) = (claim["verdict"].as_str().unwrap(), list(&claim["votes"]));
		assert!(printed.contains(&format!("Claim {id} is {verdict}")) && claim["truth"] == truth);

		assert!(
			answers.iter().all(|it| it["vote"] == "approve" || it["vote"] == "reject"),
			"{claim:#}"
		);
		let approvals = Vec::from_iter(answers.iter().map(|it| it["vote"] == "approve"));
		let heads = approvals.iter().filter(|it| **it).count();
		assert_eq!(heads, if truth { count - misled } else { misled });
		let by_heads = if 2 * heads > count { "accepted" } else { "rejected" };
		println!(
			"{id:>5}{misled:>8}{truth:>7}{:>11}{by_heads:>10}{verdict:>11}",
			format!("{heads} of {count}")
		);

		let (accepts, weight) = by_the_paper(&records, &approvals, losses);
		assert!(
			(verdict == "accepted") == accepts
				&& (number::<f64>(&claim["approvingWeight"]) - weight).abs() < 1e-9,
			"{claim:#}"
		);
		// Only the first claim after the fork finds the misled with their good name.
		assert!(id == 2 || accepts == truth);
		for ((record, approves), answer) in records.iter_mut().zip(approvals).zip(answers) {
			record[usize::from(approves != truth)] += 1.0;
			votes += &format!("{id},{},{},{truth}\n", answer["account"], answer["vote"]);
		}
		verdicts.push(verdict.to_string());
	}

	let [input, outcomes] = ["votes.csv", "outcomes.csv"].map(|it| folder.path().join(it));
	fs::write(&input, votes).unwrap();
	output(
		binary("sim")
			.arg("judge")
			.arg(input)
			.args(rules.split(' '))
			.arg("--outcomes")
			.arg(&outcomes),
	);
	let outcomes = fs::read_to_string(outcomes).unwrap();
	assert_eq!(
		Vec::from_iter(outcomes.lines().skip(1).map(|it| it.split(',').nth(2).unwrap())),
		verdicts
	);

	node.assert_prints(
		"claims",
		&["Claim 4 is accepted", &format!("of {count} could have a claim accepted")],
	);
	node.assert_prints(
		"claims 3",
		&["It says that block 6 of Ethereum chain 1337 has hash 0x", "It was false."],
	);
	node.assert_refused("resolve 3 true", "AlreadyResolved");
	// Three right of four at first, then two right and three wrong.
	assert!((node.metrics().ours("judge_profile", "").unwrap() - 5.0 / 12.0).abs() < 1e-9);
	let profiles: Value = node.call("weightedVoting_profiles", json!([])).await;
	assert!(list(&profiles)
		.iter()
		.all(|it| it["status"] != "suspended" && it["inSession"] == true));
}

#[tokio::test]
async fn two_of_three_read_a_fork() {
	the_sound_few_outweigh_the_misled(3, 2, [1.0, 1.0]).await;
}

#[tokio::test]
async fn four_of_seven_read_a_fork() {
	the_sound_few_outweigh_the_misled(7, 4, [12.0, 0.01]).await;
}

/// A source that says `reply` to anything, or that says nothing.
fn broken_source(reply: Option<&'static str>) -> String {
	let listener = TcpListener::bind("127.0.0.1:0").unwrap();
	let (url, mut held) =
		(format!("http://{}/swordfish", listener.local_addr().unwrap()), Vec::new());
	std::thread::spawn(move || {
		for mut stream in listener.incoming().flatten() {
			let _ = stream.read(&mut [0; 4_096]);
			let _ = reply.map(|it| {
				write!(
					stream,
					"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{it}",
					it.len()
				)
			});
			held.push(stream);
		}
	});
	url
}

#[tokio::test]
async fn a_judge_abstains_while_its_source_is_bad_says_why_and_misses_no_vote() {
	let folder = TempDir::new().unwrap();
	let chain = Anvil::start(folder.path(), "--chain-id=1337").await;
	let patch = json!({"weightedClaims": {"parameters": {"lossAccept": "1"}}});
	let node = &one_each(folder.path(), 1, patch, |_| ()).await[0];
	node.reach("tallied", 1, 10).await;
	let (first, claim) = (node.height("best").await, chain.claim(24).await);
	let mut waiting = Process(node.remote(&claim).spawn().unwrap());
	let says = async |cause: &str| node.within(8, cause, async || node.log().contains(cause)).await;
	says("Abstaining on claim 0: this node has no Ethereum source").await;
	for (url, cause) in [
		(broken_source(None), "has not answered in time"),
		(broken_source(Some("<html>")), "answers nonsense"),
		(format!("http://127.0.0.1:{}", free_port()), "cannot be reached"),
		(chain.url(), "is behind: it has finalized block 22, not 24"),
	] {
		set_source(node, &url).await;
		says(cause).await;
	}
	assert!(waiting.0.wait().unwrap().success() && !node.log().contains("swordfish"));
	node.assert_prints("claims 0", &["Claim 0 is undecided", "1 did not answer"]);

	chain.rpc.call("anvil_mine", json!([2])).await;
	node.assert_prints(&claim, &["Claim 1 is accepted"]);
	for round in first..=node.height("tallied").await {
		assert_eq!(approvals(&node.round(round).await), 1, "round {round}");
	}
}
