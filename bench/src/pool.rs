//! A thousand votes a round through a long stall, on the SDK's default transaction pool.

use crate::{
	node::{votes_in, Node, Options, Ours, Stock},
	table::Table,
	usage::{cpu_millis, peak_megabytes},
};
use anyhow::{ensure, Context};
use pallet_finality_recovery::decision::{
	node::{Lag, Watch},
	Settings,
};
use sc_client_api::HeaderBackend;
use sc_executor::HostFunctions;
use serde::{Deserialize, Serialize};
use std::{
	path::Path,
	process::{Command, Stdio},
};
use weighted_voting_runtime::RuntimeCall;

/// Long enough for a stock pool to hold all that it ever will, which is 128 blocks.
const STOCK_BLOCKS: u32 = 150;

/// One chain to measure.
struct Case {
	name: &'static str,
	blocks: u32,
	is_stalled: bool,
	options: Options,
}

fn cases(blocks: u32) -> [Case; 4] {
	let stall = Case { name: "stall", blocks, is_stalled: true, options: Options::OURS };
	let options = Options::STOCK;
	let stock = Case { name: "stock node", blocks: STOCK_BLOCKS.min(blocks), options, ..stall };
	let options = Options { pool_limit: 140_000, ..options };
	let large = Case { name: "stock node, large pool", options, ..stock };
	[Case { name: "healthy", is_stalled: false, ..stall }, stall, stock, large]
}

#[derive(Serialize, Deserialize)]
struct Outcome {
	/// The percentages of votes, heartbeats and transfers that got into a block.
	landed: [Option<f64>; 3],
	cpu_millis_a_block: f64,
	peak_megabytes: f64,
}

/// Runs every case in a process of its own, which has a CPU time and a peak of memory of its own.
pub fn compare(wasm: &Path, blocks: u32) -> anyhow::Result<()> {
	let start = |index: usize| {
		let mut command = Command::new(std::env::current_exe()?);
		command
			.arg("pool")
			.arg(wasm)
			.arg(format!("--blocks={blocks}"))
			.arg(format!("--case={index}"));
		command.stdout(Stdio::piped()).spawn()
	};
	let cases = cases(blocks);
	let children = (0..cases.len()).map(start).collect::<Result<Vec<_>, _>>()?;
	let mut outcomes: Vec<Outcome> = Vec::new();
	println!("{:<24} blocks  votes %  heartbeats %  transfers %  CPU ms a block  peak MB", "");
	for (case, child) in cases.iter().zip(children) {
		let output = child.wait_with_output()?;
		ensure!(output.status.success(), "the case `{}` failed", case.name);
		let outcome: Outcome = serde_json::from_slice(&output.stdout)?;
		let [votes, heartbeats, transfers] =
			outcome.landed.map(|share| share.map_or("-".into(), |share| format!("{share:.1}")));
		println!(
			"{:<24}{:>7}{votes:>9}{heartbeats:>14}{transfers:>13}{:>16.0}{:>9.0}",
			case.name, case.blocks, outcome.cpu_millis_a_block, outcome.peak_megabytes
		);
		outcomes.push(outcome);
	}
	let (healthy, stall) = (&outcomes[0], &outcomes[1]);
	println!();
	let mut table = Table::default();
	for (kind, share) in ["votes", "heartbeats", "transfers"].into_iter().zip(stall.landed) {
		table.at_least(&format!("{kind} that land in a stall, %"), share.unwrap_or(0.0), 99.0);
	}
	table.at_most(
		"CPU a block, stall / healthy",
		stall.cpu_millis_a_block / healthy.cpu_millis_a_block,
		2.0,
	);
	table.at_most(
		"peak memory, stall / healthy",
		stall.peak_megabytes / healthy.peak_megabytes,
		2.0,
	);
	table.finish()
}

/// Runs the case at `index`, and prints its outcome for [`compare`].
pub fn measure(wasm: &Path, blocks: u32, index: usize) -> anyhow::Result<()> {
	let case = cases(blocks).into_iter().nth(index).context("there is no such case")?;
	let (wasm, folder) = (std::fs::read(wasm)?, tempfile::tempdir()?);
	let runtime = tokio::runtime::Runtime::new()?;
	let outcome = match case.options.is_stock {
		true => runtime.block_on(run::<Stock>(&wasm, &case, folder.path()))?,
		false => runtime.block_on(run::<Ours>(&wasm, &case, folder.path()))?,
	};
	println!("{}", serde_json::to_string(&outcome)?);
	Ok(())
}

async fn run<Host: HostFunctions>(
	wasm: &[u8],
	case: &Case,
	folder: &Path,
) -> anyhow::Result<Outcome> {
	let node = Node::<Host>::new(wasm, case.options, folder)?;
	let (client, senders, genesis) = (&node.client, &node.senders, node.client.info().genesis_hash);

	let (mut best, _) = node.extend(&client.expect_header(genesis)?).await?;
	let (mut sent, mut landed, start) = ([0; 3], [0; 3], cpu_millis()?);
	let mut watch = Watch::default();
	for _ in 0..case.blocks {
		// Real nodes hurry sooner, from five unfinalized blocks on.
		let finalized = client.info().finalized_number;
		let lag = watch.observe(best.number, finalized, best.number.into(), &Settings::default());
		let period = if lag > Lag::Short { 3 } else { 100 };
		let heartbeats = match case.options.is_stock {
			true => Vec::new(),
			false => senders.heartbeats(genesis, &best, finalized, period),
		};
		let transfers =
			senders.transfers(genesis, |who| node.ask("AccountNonceApi_account_nonce", who))?;
		for (sent, batch) in
			sent.iter_mut().zip([senders.votes(genesis, &best), heartbeats, transfers])
		{
			*sent += batch.len();
			node.submit(batch, Default::default()).await;
		}
		let calls;
		(best, calls) = node.extend(&best).await?;
		for call in calls {
			match call {
				RuntimeCall::WeightedVoting(_) => landed[0] += votes_in(&call),
				RuntimeCall::FinalityRecovery(_) => landed[1] += 1,
				RuntimeCall::Balances(_) => landed[2] += 1,
				_ => {}
			}
		}
		if !case.is_stalled {
			node.finalize(best.number)?;
		}
		if best.number % 100 == 0 {
			let (millis, megabytes) = (cpu_millis()? - start, peak_megabytes()?);
			eprintln!("{}: #{} after {millis:.0} ms, in {megabytes:.0} MB", case.name, best.number);
		}
	}
	let share =
		|kind: usize| (sent[kind] > 0).then(|| 100.0 * landed[kind] as f64 / sent[kind] as f64);
	Ok(Outcome {
		landed: [0, 1, 2].map(share),
		cpu_millis_a_block: (cpu_millis()? - start) / f64::from(case.blocks),
		peak_megabytes: peak_megabytes()?,
	})
}
