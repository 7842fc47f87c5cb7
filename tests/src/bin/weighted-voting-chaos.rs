//! What `scripts/chaos` runs.

use clap::Parser;
use std::{process::ExitCode, sync::Mutex, thread};
use weighted_voting_tests::chaos;

/// Random kills, restarts, splits, one-way cuts, orders and copied keys on 4, 5 or 7 real nodes. Prints a line for each
/// seed, and fails on a stall or a conflict. A seed takes four to eight minutes.
#[derive(Parser)]
#[command(name = "scripts/chaos")]
struct Flags {
	/// How many seeds to run [default: 20, or 1 with --seed].
	#[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
	seeds: Option<u32>,
	/// The first seed [default: 1].
	#[arg(long)]
	seed: Option<u32>,
	/// How many seeds to run side by side. Each needs most of a core, and their progress on standard
	/// error is mixed.
	#[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
	jobs: u8,
}

/// Runs one seed, prints its line, and says whether it healed.
fn heals(seed: u64) -> bool {
	let run = || {
		let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
		runtime.expect("a runtime").block_on(chaos::run(seed, chaos::FAULTS))
	};
	let result = std::panic::catch_unwind(run);
	match &result {
		Ok(summary) => println!("seed {seed}: {summary}"),
		Err(_) => {
			println!("seed {seed}: FAILED; the cause and the nodes' logs are on standard error")
		}
	}
	result.is_ok()
}

fn main() -> ExitCode {
	let Flags { seeds, seed, jobs } = Flags::parse();
	let count = seeds.unwrap_or(if seed.is_some() { 1 } else { 20 });
	let seeds = Mutex::new((u64::from(seed.unwrap_or(1))..).take(count as usize));
	let next = || seeds.lock().expect("nothing panics while it holds the lock").next();
	let job = || std::iter::from_fn(next).filter(|seed| !heals(*seed)).count();
	let failures: usize = thread::scope(|scope| {
		let jobs = Vec::from_iter((0..jobs).map(|_| scope.spawn(job)));
		jobs.into_iter().map(|job| job.join().expect("a seed's panic is caught")).sum()
	});
	ExitCode::from(u8::from(failures > 0))
}
