//! One run of a case.

use super::{
	watch::{now, Times, Watch},
	Case,
};
use crate::{
	binary,
	checks::list,
	crowd::{keyed, secrets},
	links::Links,
	spec::{spec_of, with_validators},
	Node, Rpc,
};
use codec::Encode;
use pallet_weighted_voting::{rules::Vote, RoundInfo, RoundPruned};
use serde_json::{json, Value};
use sp_core::Bytes;
use sp_keyring::Sr25519Keyring::Alice;
use std::{ops::Range, path::Path, time::Duration};
use tempfile::TempDir;
use weighted_voting_runtime::{AccountId, Hash, RuntimeCall};

/// The blocks of an outage that pass before the measured ones.
const ONSET: u32 = 26;

/// The blocks in which a measured one is still finalized and tallied.
const TAIL: u32 = 4;

/// Together they are longer than a block.
const WAITING: u32 = 500;
const REMARK_BYTES: usize = 10_000;

/// Times are medians, in milliseconds, and infinite for what never came.
pub struct Figures {
	/// From the start of the block's slot.
	pub confirmed: f64,
	/// Likewise.
	pub finalized: f64,
	/// From the import of another author's block to its finality. A node's own has yet to travel.
	pub after_import: f64,
	/// The ninth decile of that.
	pub mostly: f64,
	/// GRANDPA's, for each block. Ours writes its ledger once in each.
	pub rounds: f64,
	/// For each node and block, leaving out the node that is watched.
	pub cpu_millis: f64,
	/// For each block.
	pub orphans: f64,
	/// The percentage of slots.
	pub filled: f64,
	/// The percentage of votes that approve.
	pub votes: f64,
	pub note: String,
}

/// Nodes that are not started yet, of which the last `stock` are stock ones.
fn set_up(case: &Case, stock: u32, programs: &Path, folder: &Path) -> Vec<Node> {
	let (secrets, timing) = (secrets(case.voters), json!({"slotMillis": case.slot_millis}));
	let (preset, engine) = if case.is_babe { ("local-babe", "babe") } else { ("local", "aura") };
	let patch = with_validators(&secrets, json!({"timing": timing})).to_string();
	let patch = serde_json::from_str(&patch.replace("\"aura\"", &format!("{engine:?}")));
	let spec = spec_of(binary("node"), preset, folder, patch.expect("JSON"), "Live");
	let node = |(index, secret): (u32, &String)| {
		let mut node = keyed(folder, &spec, engine, secret);
		let is_stock = index + stock >= case.voters;
		node.program = Some(programs.join(if is_stock {
			"weighted-voting-stock-node"
		} else {
			"weighted-voting-node"
		}));
		// Without votes, the runtime passes nobody over, as a stock one would not.
		node.flags.extend((is_stock && case.dead > 0).then(|| "--offchain-worker=never".into()));
		node.has_metrics = index == 0;
		node
	};
	(0..).zip(&secrets).map(node).collect()
}

/// So far: GRANDPA's rounds, a node's mean CPU time in milliseconds, the blocks made, and the best one.
async fn counts(nodes: &[Node]) -> [f64; 4] {
	let rounds = nodes[0].metrics().find("substrate_finality_grandpa_round", "").expect("a voter");
	let cpu = nodes[1..].iter().map(Node::cpu_time).sum::<Duration>().as_secs_f64() * 1e3;
	let made = nodes.iter().map(|node| node.log().matches("Pre-sealed block").count());
	[
		rounds,
		cpu / (nodes.len() - 1) as f64,
		made.sum::<usize>() as f64,
		nodes[0].height("best").await.into(),
	]
}

/// Keeps more transactions waiting than a block holds.
async fn flood(node: &Rpc) {
	let remark = frame_system::Call::remark { remark: vec![0; REMARK_BYTES] };
	let (sign, call, mut sent) = (node.signer(Alice).await, RuntimeCall::from(remark).encode(), 0);
	loop {
		let account = Bytes(Alice.to_account_id().encode());
		let included: u32 =
			node.decode("state_call", json!(["AccountNonceApi_account_nonce", account])).await;
		for nonce in sent..included + WAITING {
			node.call("author_submitExtrinsic", json!([sign(call.clone(), nonce, 0)])).await;
		}
		sent = included + WAITING;
		node.pass(1).await;
		// Users do not all send at the moment of a block.
		tokio::time::sleep(Duration::from_secs(1)).await;
	}
}

async fn approvals(node: &Rpc, rounds: Range<u32>) -> f64 {
	let mut votes = Vec::new();
	for round in rounds {
		let question = json!(["WeightedVotingApi_round", Bytes(Some(round).encode())]);
		let round: Result<Option<RoundInfo<AccountId, Hash>>, RoundPruned> =
			node.decode("state_call", question).await;
		votes.extend(round.expect("it is kept").expect("it is tallied").votes);
	}
	100.0 * votes.iter().filter(|it| it.vote == Vote::Approve).count() as f64 / votes.len() as f64
}

/// The time from each of `starts` until its block is among `ends`, in this `decile`.
fn wait(starts: &[(u32, f64)], ends: &Times, decile: usize) -> f64 {
	let mut waits = Vec::from_iter(starts.iter().map(|(block, start)| ends.of(*block) - start));
	waits.sort_by(f64::total_cmp);
	waits[waits.len() * decile / 10]
}

/// Runs `case` with this many `stock` nodes, and watches the first node.
pub async fn measure(case: &Case, stock: u32, programs: &Path) -> Figures {
	let folder = TempDir::new().expect("a temporary folder");
	let mut links = Links::slow(Duration::from_millis(case.delay_millis));
	let mut nodes = set_up(case, stock, programs, folder.path());
	links.connect(&mut nodes);
	nodes.iter_mut().for_each(Node::spawn);
	for node in &mut nodes {
		node.connect().await;
	}
	for node in &nodes {
		let peers = async || node.call("system_health", json!([])).await["peers"].take();
		let is_ready =
			async || peers().await == case.voters - 1 && node.height("finalized").await > 0;
		node.within(60, "it has its peers, and finalizes", is_ready).await;
	}
	nodes.truncate(nodes.len() - case.dead);

	let (node, mut watch, start) = (&nodes[0], Watch::default(), now());
	let last_calm = node.height("best").await;
	let first = last_calm + if case.dead > 0 { ONSET } else { 2 };
	let blocks = first..first + case.blocks;
	let run = async {
		node.reach("best", blocks.start, blocks.start).await;
		let before = counts(&nodes).await;
		node.reach("best", blocks.end, blocks.end).await;
		let after = counts(&nodes).await;
		node.pass(TAIL).await;
		std::array::from_fn(|kind| after[kind] - before[kind])
	};
	let [rounds, cpu_millis, made, length] = tokio::select! {
		counts = run => counts,
		() = watch.follow(node, stock == case.voters) => panic!("the node has stopped"),
		() = flood(node), if case.is_full => unreachable!(),
	};

	let (mut slots, mut extrinsics) = (Vec::new(), 0);
	for block in blocks.clone() {
		slots.push((block, (node.slot_of(block).await * case.slot_millis) as f64));
		let body: Value = node.call("chain_getBlock", json!([node.hash(block).await])).await;
		extrinsics += list(&body["block"]["extrinsics"]).len() as u32;
	}
	let log = node.log();
	let foreign = blocks.clone().filter(|it| !log.contains(&format!("for proposal at {it}.")));
	let imports = Vec::from_iter(foreign.map(|block| (block, watch.best.of(block))));
	let resumed = (watch.finalized.of(last_calm + 2) - start) / 1e3;
	Figures {
		confirmed: wait(&slots, &watch.confirmed, 5),
		finalized: wait(&slots, &watch.finalized, 5),
		after_import: wait(&imports, &watch.finalized, 5),
		mostly: wait(&imports, &watch.finalized, 9),
		rounds: rounds / length,
		cpu_millis: cpu_millis / length,
		orphans: (made / length - 1.0).max(0.0),
		filled: node.slots_filled(blocks.clone()).await,
		votes: approvals(node, blocks).await,
		note: match case {
			Case { is_full: true, .. } => {
				format!("{} transactions a block", extrinsics / case.blocks)
			}
			Case { dead: 1.., .. } if resumed.is_finite() => {
				format!("resumes after {resumed:.0} s")
			}
			_ => String::new(),
		},
	}
}
