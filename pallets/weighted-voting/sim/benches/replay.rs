//! The time and memory of `replay`, as ratios from one run.

use nix::sys::resource::{getrusage, UsageWho};
use rand::{Rng, SeedableRng};
use std::{
	fs::File,
	hint::black_box,
	io::{BufWriter, Write},
	path::Path,
	process::Command,
	time::Instant,
};

const VALIDATORS: u32 = 1_000;
const ROUNDS: u32 = 1_000;

/// One vote in ten is missed, so that most profiles change in every round.
fn write_votes(path: &Path, rounds: u32) -> std::io::Result<()> {
	let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
	let mut file = BufWriter::new(File::create(path)?);
	writeln!(file, "round,validator,vote")?;
	for round in 1..=rounds {
		for validator in 0..VALIDATORS {
			writeln!(
				file,
				"{round},v{validator},{}",
				if rng.gen_bool(0.9) { "approve" } else { "absent" }
			)?;
		}
	}
	file.flush()
}

/// The median of 31 times, in seconds.
fn time(mut work: impl FnMut()) -> f64 {
	let mut times = [(); 31].map(|()| {
		let start = Instant::now();
		work();
		start.elapsed()
	});
	times.sort();
	times[times.len() / 2].as_secs_f64()
}

fn simulator(subcommand: &str, path: &Path) {
	let output =
		Command::new(env!("CARGO_BIN_EXE_weighted-voting-sim")).arg(subcommand).arg(path).output();
	assert!(output.expect("the simulator runs").status.success());
}

fn parse_with_csv_crate(path: &Path) -> csv::Result<()> {
	let (mut reader, mut record) = (csv::Reader::from_path(path)?, csv::ByteRecord::new());
	while reader.read_byte_record(&mut record)? {
		black_box(record.deserialize::<(u64, &str, &str)>(None)?);
	}
	Ok(())
}

fn main() -> anyhow::Result<()> {
	let folder = tempfile::tempdir()?;
	let (short, long) = (folder.path().join("short.csv"), folder.path().join("long.csv"));
	write_votes(&short, ROUNDS)?;
	write_votes(&long, 10 * ROUNDS)?;
	// The system keeps only the largest child's peak, so the short file goes first.
	let peak = || getrusage(UsageWho::RUSAGE_CHILDREN).map(|usage| usage.max_rss() as f64);
	let (short_time, short_peak) = (time(|| simulator("replay", &short)), peak()?);
	let (long_time, long_peak) = (time(|| simulator("replay", &long)), peak()?);
	let check_time = time(|| simulator("check", &long));
	let csv_time = time(|| parse_with_csv_crate(&long).expect("the file is CSV"));

	println!("replay of {} rows takes {long_time:.2} s", 10 * ROUNDS * VALIDATORS);
	let mut is_all_met = true;
	for (measure, ratio, limit) in [
		("replay / only reading the file (`check`)", long_time / check_time, 2.0),
		("replay / parsing it with the csv crate", long_time / csv_time, 2.0),
		("replay time, 10 times the rounds", long_time / short_time, 12.0),
		("replay memory, 10 times the rounds", long_peak / short_peak, 1.1),
	] {
		let verdict = if ratio <= limit { "met" } else { "missed" };
		println!("{measure:<52}{ratio:>10.2}  {:<14}{verdict}", format!("<= {limit}"));
		is_all_met &= ratio <= limit;
	}
	anyhow::ensure!(is_all_met, "a target was missed");
	Ok(())
}
