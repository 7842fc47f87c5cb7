//! The cost targets, each as a ratio or a count from this run.

use crate::{
	logit,
	machine::Machine,
	median::{medians, REPEATS},
	table::Table,
};

const BLOCK_PICOS: f64 = 2e12;
/// The runtime's `HistoryDepth`, and a few blocks for the window.
const FULL_HISTORY: u32 = 1_030;
/// Validators, and nominators who back 16 each. Each election is timed once.
const ELECTIONS: [(u32, u32); 5] = [(100, 0), (100, 1_000), (300, 300), (1_000, 0), (1_000, 1_000)];

/// In microseconds, for each `(prepared, size, export)`.
fn times<const N: usize>(
	machine: &Machine,
	cases: [(&str, u32, &str); N],
) -> anyhow::Result<[f64; N]> {
	let prepared: Vec<_> = cases
		.iter()
		.map(|(what, size, _)| machine.prepare(what, *size))
		.collect::<Result<_, _>>()?;
	let mut rows = vec![[0.0; N]; REPEATS];
	for row in &mut rows {
		for ((state, (.., export)), time) in prepared.iter().zip(cases).zip(row) {
			*time = state.call::<u64>(export)? as f64 / 1e3;
		}
	}
	Ok(medians(rows))
}

pub fn print(machine: &Machine) -> anyhow::Result<()> {
	let [checks, heartbeats, votes, ten_of_10, ten_of_100, ten_of_1000, round_10, round_100, round_1000, calibrated] =
		times(
			machine,
			[
				("signatures", 1_000, "time_signatures"),
				("heartbeats", 1_000, "time_heartbeats"),
				("votes", 1_000, "time_votes"),
				("votes", 10, "time_first_ten_votes"),
				("votes", 100, "time_first_ten_votes"),
				("votes", 1_000, "time_first_ten_votes"),
				("round", 10, "time_round"),
				("round", 100, "time_round"),
				("round", 1_000, "time_round"),
				("calibrated_round", 1_000, "time_round"),
			],
		)?;
	let traffic = machine.traffic("round", 1_000)?;
	let (hooks_weight, votes_weight): (u64, u64) =
		machine.prepare("votes", 1_000)?.call("charged_weight")?;
	let bytes =
		|committee: u32, blocks: u32| machine.call::<u64>("state_bytes_after", (committee, blocks));
	let (full, later) = (bytes(100, FULL_HISTORY)?, bytes(100, 3 * FULL_HISTORY)?);
	let logit = logit::compare();

	println!(
		"each of 1,000, in us: signature {:.1}, vote {:.1}, heartbeat {:.1}",
		checks / 1e3,
		votes / 1e3,
		heartbeats / 1e3
	);
	println!("the first ten votes at 10, 100 and 1,000, in us: {ten_of_10:.0}, {ten_of_100:.0}, {ten_of_1000:.0}");
	println!("a round at 10, 100 and 1,000, in us: {round_10:.0}, {round_100:.0}, {round_1000:.0}");
	println!(
		"a round of 1,000: {} reads, {} writes, {} bytes written",
		traffic.reads, traffic.writes, traffic.bytes_written
	);
	println!(
		"charged for it, in ms: hooks {:.1}, votes {:.1}",
		hooks_weight as f64 / 1e9,
		votes_weight as f64 / 1e9
	);
	println!(
		"state bytes a validator: {}, or {} with a full history",
		(bytes(1_000, 0)? - bytes(100, 0)?) / 900,
		(bytes(200, FULL_HISTORY)? - full) / 100,
	);
	println!(
		"logit {:.1} ns, substrate-fixed's ln {:.0} ns\n",
		logit.ours_nanos, logit.theirs_nanos
	);

	let mut table = Table::default();
	table.at_most("vote at 1,000 / bare sr25519 check", votes / checks, 1.4);
	table.at_most("vote at 1,000 / im-online heartbeat at 1,000", votes / heartbeats, 1.0);
	table.at_most("vote at 1,000 / vote at 10", ten_of_1000 / ten_of_10, 1.2);
	table.at_most("round of 1,000, % of 1,000 signature checks", 100.0 * round_1000 / checks, 5.0);
	table.at_most("round of 1,000 / round of 100", round_1000 / round_100, 10.0);
	table.at_most("round of 1,000, calibrated / multiplicative", calibrated / round_1000, 1.5);
	table.at_most(
		"reads and writes of a round of 1,000",
		f64::from(traffic.reads + traffic.writes),
		50.0,
	);
	table.at_most(
		"whole round of 1,000 as charged, % of a 2 s block",
		100.0 * (hooks_weight + votes_weight) as f64 / BLOCK_PICOS,
		15.0,
	);
	table.at_least("substrate-fixed's ln / our logit", logit.theirs_nanos / logit.ours_nanos, 10.0);
	table.row(
		"largest error of our logit",
		format!("{:.0e}", logit.error),
		"<= 1e-12".into(),
		logit.error <= 1e-12,
	);
	table.at_most("state after 3,090 blocks / after 1,030", later as f64 / full as f64, 1.0);
	for (validators, nominators) in ELECTIONS {
		let (nanos, picos): (u64, u64) = machine.call("time_election", (validators, nominators))?;
		let (millis, charged) = (nanos as f64 / 1e6, picos as f64 / 1e9);
		let measure = format!(
			"electing {validators} by {nominators}: {millis:.0} ms / {charged:.0} ms charged"
		);
		table.at_most(&measure, millis / charged, 1.0);
	}
	table.finish()
}
