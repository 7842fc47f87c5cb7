//! The host side of `scripts/bench` and `scripts/weights`.

mod block;
mod logit;
mod machine;
mod median;
mod node;
mod pool;
mod ratios;
mod table;
mod usage;

use clap::Parser;
use std::path::PathBuf;

#[derive(Parser)]
enum Command {
	/// Measure the cost targets.
	Ratios { wasm: PathBuf },
	/// Measure a whole block of votes, on the runtime as a node has it.
	Block { wasm: PathBuf, node_wasm: PathBuf },
	/// Measure the transaction pool in a stall, on the runtime as a node has it.
	Pool {
		wasm: PathBuf,
		/// The length of the stall.
		#[arg(long, default_value_t = 1_820, value_parser = clap::value_parser!(u32).range(1..=2_000))]
		blocks: u32,
		#[arg(long, hide = true)]
		case: Option<usize>,
	},
	/// The SDK's benchmarking tool.
	Pallet(Box<frame_benchmarking_cli::PalletCmd>),
}

fn main() -> anyhow::Result<()> {
	match Command::parse() {
		Command::Ratios { wasm } => {
			sp_tracing::try_init_simple();
			ratios::print(&machine::Machine::new(std::fs::read(wasm)?))
		}
		Command::Block { wasm, node_wasm } => {
			block::print(&machine::Machine::new(std::fs::read(wasm)?), &std::fs::read(node_wasm)?)
		}
		Command::Pool { wasm, blocks, case: None } => pool::compare(&wasm, blocks),
		Command::Pool { wasm, blocks, case: Some(index) } => pool::measure(&wasm, blocks, index),
		Command::Pallet(command) => {
			sp_tracing::try_init_simple();
			Ok(command.run_with_spec::<sp_runtime::traits::BlakeTwo256, ()>(None)?)
		}
	}
}
