//! All that a node pays for a round of 1,000: importing its block, its pool's work, and the bytes.

use crate::{
	machine::Machine,
	median::{medians, REPEATS},
	node::{calls_in, votes_in, Node, Options, Ours, Stock},
	table::Table,
	usage::cpu_millis,
};
use anyhow::ensure;
use codec::Encode;
use sc_client_api::HeaderBackend;
use sc_consensus::StateAction;
use sc_executor::HostFunctions;
use std::{
	path::Path,
	time::{Duration, Instant},
};
use weighted_voting_runtime::{Header, OpaqueBlock, UncheckedExtrinsic, MAX_VALIDATORS};

/// Turns before those that are timed, so that each timed block has a tally.
const WARM_UP: usize = 4;

/// At slots of 6 s and sessions of an hour, as on Kusama.
const BLOCKS_A_DAY: f64 = 14_400.0;
const SESSIONS_A_DAY: f64 = 24.0;

/// The blocks between a validator's heartbeats for finality recovery, by default.
const HEARTBEAT_PERIOD: f64 = 100.0;

pub fn print(machine: &Machine, wasm: &[u8]) -> anyhow::Result<()> {
	let folder = tempfile::tempdir()?;
	tokio::runtime::Runtime::new()?.block_on(run(machine, wasm, folder.path()))
}

/// Other nodes author every block, so that no importer has run it before. Our node and a stock one hear
/// of one block's votes beforehand, as nodes do that follow the chain. They meet the next block's in
/// it, as nodes do that sync. Two more such blocks are by a stock author, which makes no batch.
async fn run(machine: &Machine, wasm: &[u8], folder: &Path) -> anyhow::Result<()> {
	// Neither remembers signatures, since all nodes of this process would share what it remembered.
	let author = Node::<Stock>::new(wasm, Options::OURS, &folder.join("author"))?;
	let stock_author = Node::<Stock>::new(wasm, Options::STOCK, &folder.join("stock-author"))?;
	let stock = Node::<Stock>::new(wasm, Options::STOCK, &folder.join("stock"))?;
	let ours = Node::<Ours>::new(wasm, Options::OURS, &folder.join("ours"))?;
	let genesis = author.client.info().genesis_hash;
	let signatures = machine.prepare("signatures", MAX_VALIDATORS)?;

	let mut best = author.client.expect_header(genesis)?;
	let mut next_block = async |by: &Node<Stock>, gap: Option<Duration>| {
		let votes = if best.number > 0 { by.senders.votes(genesis, &best) } else { Vec::new() };
		by.submit(votes.clone(), Duration::ZERO).await;
		let block = by.author(&best).await?.block;
		let landed: usize = calls_in(&block)?.iter().map(votes_in).sum();
		ensure!(landed == votes.len(), "{landed} of {} votes are in the block", votes.len());
		best = block.header.clone();
		follow(&author, &[], None, &block).await?;
		follow(&stock_author, &[], None, &block).await?;
		let costs =
			[follow(&ours, &votes, gap, &block).await?, follow(&stock, &votes, gap, &block).await?];
		anyhow::Ok((costs, block.extrinsics.encoded_size() as f64))
	};
	let (_, empty) = next_block(&author, None).await?;
	let mut rows = Vec::new();
	for _ in 0..WARM_UP + REPEATS {
		let ([(live, pool), (_, stock_pool)], bytes) =
			next_block(&author, Some(Duration::ZERO)).await?;
		let checks = signatures.call::<u64>("time_signatures")? as f64 / 1e6;
		let ([(sync, _), (stock_import, _)], _) = next_block(&author, None).await?;
		let ([(lone, _), _], _) = next_block(&stock_author, None).await?;
		let ([_, (_, lone_pool)], _) = next_block(&stock_author, Some(Duration::ZERO)).await?;
		let ([(_, spread), _], _) = next_block(&author, Some(Duration::from_millis(1))).await?;
		rows.push([
			checks,
			spread,
			live,
			sync,
			stock_import,
			lone,
			pool,
			stock_pool,
			lone_pool,
			bytes,
		]);
	}
	let [checks, spread, live, sync, stock_import, lone, pool, stock_pool, lone_pool, bytes] =
		medians(rows.split_off(WARM_UP));
	println!("{:<40}{:>8}  over the checks", "1,000 votes", "ms");
	for (what, millis) in [
		("bare sr25519 checks", checks),
		("import, of votes that the pool has seen", live),
		("import, of new votes", sync),
		("import on a stock node", stock_import),
		("import, of new votes with no batch", lone),
		("the pool's CPU", pool),
		("the same, if they come one by one", spread),
		("the pool's CPU on a stock node", stock_pool),
		("the same, with no batch", lone_pool),
	] {
		println!("{what:<40}{millis:>8.1}{:>17.2}", millis / checks);
	}
	let batched = (bytes - empty) / f64::from(MAX_VALIDATORS);
	println!();
	print_bytes(machine, &ours, &best, batched)?;

	println!();
	let mut table = Table::default();
	table.at_most("importing 1,000 seen votes / bare sr25519 checks", live / checks, 1.5);
	table.at_most("importing 1,000 new votes / bare sr25519 checks", sync / checks, 1.5);
	table.at_most("the pool's CPU / bare sr25519 checks", pool / checks, 4.0);
	table.at_most("bytes of a block for each of 1,000 votes", batched, 72.0);
	table.finish()
}

/// Gives `node` the votes, if there is a `gap` to leave between them, and then their block. Returns the time
/// that the import takes, and the CPU time of the pool's work before and after it, in milliseconds.
async fn follow(
	node: &Node<impl HostFunctions>,
	votes: &[UncheckedExtrinsic],
	gap: Option<Duration>,
	block: &OpaqueBlock,
) -> anyhow::Result<(f64, f64)> {
	let (votes, copy, start) = (votes.to_vec(), block.clone(), cpu_millis()?);
	if let Some(gap) = gap {
		node.submit(votes, gap).await;
	}
	until_idle().await?;
	let admission = cpu_millis()? - start;

	let start = Instant::now();
	node.import(copy, StateAction::Execute).await?;
	let import = start.elapsed().as_secs_f64() * 1e3;

	let start = cpu_millis()?;
	node.settle(&block.header).await;
	node.finalize(block.header.number)?;
	until_idle().await?;
	Ok((import, admission + cpu_millis()? - start))
}

fn print_bytes(
	machine: &Machine,
	node: &Node<Ours>,
	best: &Header,
	batched: f64,
) -> anyhow::Result<()> {
	let genesis = node.client.info().genesis_hash;
	let vote = node.senders.votes(genesis, best).remove(0);
	let heartbeat = node.senders.heartbeats(genesis, best, 0, 1).remove(0);
	let envelope = vote.encoded_size() - vote.function.encoded_size();
	let im_online = envelope + machine.call::<u32>("heartbeat_bytes", ())? as usize;
	for (what, bytes, a_day) in [
		("votes, a round in every block", batched, BLOCKS_A_DAY),
		("votes, a round in 100 blocks", batched, BLOCKS_A_DAY / 100.0),
		("votes with no batch", vote.encoded_size() as f64, BLOCKS_A_DAY),
		("finality recovery", heartbeat.encoded_size() as f64, BLOCKS_A_DAY / HEARTBEAT_PERIOD),
		("im-online", im_online as f64, SESSIONS_A_DAY),
	] {
		let total = bytes * a_day;
		let ratio = total / (im_online as f64 * SESSIONS_A_DAY);
		println!(
			"{what}: {bytes:.0} bytes each, {total:.0} a validator a day, {ratio:.1} x im-online"
		);
	}
	Ok(())
}

/// The pool goes on working after it is ready for an author, and does not say when it has finished.
async fn until_idle() -> anyhow::Result<()> {
	loop {
		let start = cpu_millis()?;
		tokio::time::sleep(Duration::from_millis(20)).await;
		if cpu_millis()? - start < 1.0 {
			return Ok(());
		}
	}
}
