//! All that a node pays for a round of 1,000: importing its block, its pool's work, and the bytes.

use crate::{
	machine::Machine,
	median::{medians, REPEATS},
	node::{Node, Options},
	table::Table,
	usage::cpu_millis,
};
use anyhow::ensure;
use codec::Encode;
use sc_client_api::HeaderBackend;
use sc_consensus::StateAction;
use std::{path::Path, time::Instant};
use weighted_voting_runtime::MAX_VALIDATORS;

/// Blocks before those that are timed, so that each of these has a tally.
const WARM_UP: usize = 8;

/// At slots of 6 s and sessions of an hour, as on Kusama.
const BLOCKS_A_DAY: f64 = 14_400.0;
const SESSIONS_A_DAY: f64 = 24.0;

/// The blocks between a validator's heartbeats for finality recovery, by default.
const HEARTBEAT_PERIOD: f64 = 100.0;

pub fn print(machine: &Machine, wasm: &[u8]) -> anyhow::Result<()> {
	let folder = tempfile::tempdir()?;
	tokio::runtime::Runtime::new()?.block_on(run(machine, wasm, folder.path()))
}

async fn run(machine: &Machine, wasm: &[u8], folder: &Path) -> anyhow::Result<()> {
	let node = Node::new(wasm, Options::OURS, folder)?;
	let genesis = node.client.info().genesis_hash;
	let signatures = machine.prepare("signatures", MAX_VALIDATORS)?;
	let calls = machine.prepare("votes", MAX_VALIDATORS)?;

	let (mut best, _) = node.extend(&node.client.expect_header(genesis)?).await?;
	let mut rows = Vec::new();
	for _ in 0..WARM_UP + REPEATS {
		let votes = node.senders.votes(genesis, &best);
		let start = cpu_millis()?;
		node.submit(votes).await;
		let admit = cpu_millis()? - start;

		let block = node.author(&best).await?.block;
		ensure!(block.extrinsics.len() > MAX_VALIDATORS as usize, "a vote was left out");
		best = block.header.clone();
		let start = Instant::now();
		node.import(block, StateAction::Execute).await?;
		let import = start.elapsed().as_secs_f64() * 1e3;

		let start = cpu_millis()?;
		node.settle(&best).await;
		node.finalize(best.number.saturating_sub(2).max(1))?;
		until_idle().await?;
		let pool = admit + cpu_millis()? - start;

		let checks = signatures.call::<u64>("time_signatures")? as f64 / 1e6;
		rows.push([checks, import, pool, calls.call::<u64>("time_votes")? as f64 / 1e6]);
	}
	let [checks, import, pool, calls] = medians(rows.split_off(WARM_UP));
	println!("1,000 votes, in ms: signatures {checks:.1}, import {import:.1}, pool {pool:.1}");
	println!("the pool's CPU / bare sr25519 checks: {:.2}", pool / checks);
	println!(
		"their calls alone, as in one batch: {calls:.1} ms, which saves {:.0}% of the import",
		100.0 * (1.0 - calls / import)
	);

	let vote = node.senders.votes(genesis, &best).remove(0);
	let heartbeat = node.senders.heartbeats(genesis, &best, 0, 1).remove(0);
	let envelope = vote.encoded_size() - vote.function.encoded_size();
	let im_online = envelope + machine.call::<u32>("heartbeat_bytes", ())? as usize;
	for (what, bytes, a_day) in [
		("votes, a round in every block", vote.encoded_size(), BLOCKS_A_DAY),
		("votes, a round in 100 blocks", vote.encoded_size(), BLOCKS_A_DAY / 100.0),
		("finality recovery", heartbeat.encoded_size(), BLOCKS_A_DAY / HEARTBEAT_PERIOD),
		("im-online", im_online, SESSIONS_A_DAY),
	] {
		let total = bytes as f64 * a_day;
		let ratio = total / (im_online as f64 * SESSIONS_A_DAY);
		println!(
			"{what}: {bytes} bytes each, {total:.0} a validator a day, {ratio:.1} x im-online"
		);
	}

	println!();
	let mut table = Table::default();
	table.at_most("importing 1,000 votes / bare sr25519 checks", import / checks, 1.5);
	table.finish()
}

/// The pool goes on working after it is ready for an author, and does not say when it has finished.
async fn until_idle() -> anyhow::Result<()> {
	loop {
		let start = cpu_millis()?;
		tokio::time::sleep(std::time::Duration::from_millis(20)).await;
		if cpu_millis()? - start < 1.0 {
			return Ok(());
		}
	}
}
