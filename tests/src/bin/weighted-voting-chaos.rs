//! What `scripts/chaos` runs.

use clap::Parser;
use std::process::ExitCode;
use weighted_voting_tests::chaos;

/// Random kills, restarts, splits and one-way cuts on 4, 5 or 7 real nodes. Prints a line for each
/// seed, and fails on a stall or a conflict. A seed takes about three minutes.
#[derive(Parser)]
#[command(name = "scripts/chaos")]
struct Flags {
	/// How many seeds to run [default: 20, or 1 with --seed].
	#[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
	seeds: Option<u32>,
	/// The first seed [default: 1].
	#[arg(long)]
	seed: Option<u32>,
}

fn main() -> ExitCode {
	let Flags { seeds, seed } = Flags::parse();
	let count = seeds.unwrap_or(if seed.is_some() { 1 } else { 20 });
	let mut code = ExitCode::SUCCESS;
	for seed in (u64::from(seed.unwrap_or(1))..).take(count as usize) {
		let run = || {
			let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
			runtime.expect("a runtime").block_on(chaos::run(seed, chaos::FAULTS))
		};
		match std::panic::catch_unwind(run) {
			Ok(summary) => println!("seed {seed}: {summary}"),
			Err(_) => {
				println!(
					"seed {seed}: FAILED; the cause and the nodes' logs are on standard error"
				);
				code = ExitCode::FAILURE;
			}
		}
	}
	code
}
