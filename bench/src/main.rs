//! The host side of `scripts/bench` and `scripts/weights`.

mod logit;
mod machine;
mod ratios;

use clap::Parser;
use std::path::PathBuf;

#[derive(Parser)]
enum Command {
	/// Measure the cost targets.
	Ratios { wasm: PathBuf },
	/// The SDK's benchmarking tool.
	Pallet(Box<frame_benchmarking_cli::PalletCmd>),
}

fn main() -> anyhow::Result<()> {
	sp_tracing::try_init_simple();
	match Command::parse() {
		Command::Ratios { wasm } => ratios::print(&machine::Machine::new(std::fs::read(wasm)?)),
		Command::Pallet(command) => {
			Ok(command.run_with_spec::<sp_runtime::traits::BlakeTwo256, ()>(None)?)
		}
	}
}
