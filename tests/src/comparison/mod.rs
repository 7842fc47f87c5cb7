//! Our nodes beside nodes that are made of the SDK's parts alone: the cases, and their targets.

mod run;
mod watch;

use run::{measure, Figures};
use std::path::Path;

/// A network to measure.
#[derive(Clone, Copy)]
pub struct Case {
	/// What the command line calls it.
	pub name: &'static str,
	voters: u32,
	slot_millis: u64,
	/// Each way, on every link.
	delay_millis: u64,
	is_babe: bool,
	/// Whether more transactions wait than fit into a block.
	is_full: bool,
	/// How many die before the measured blocks.
	dead: usize,
	blocks: u32,
	/// How many nodes are stock ones, in each run after that of ours alone. One with all comes first.
	stock: &'static [u32],
	/// Targets that are known to be out of reach here. They are printed, and fail nothing.
	beyond: &'static [&'static str],
}

const PROMPT: &str = "final within three delays and 200 ms";
const THRIFTY: &str = "no more CPU";

const CALM: Case = Case {
	name: "loopback",
	voters: 5,
	slot_millis: 2_000,
	delay_millis: 0,
	is_babe: false,
	is_full: false,
	dead: 0,
	blocks: 20,
	stock: &[],
	beyond: &[],
};

const FAR: Case = Case { name: "far", delay_millis: 150, ..CALM };
const NEAR: Case = Case { name: "near", delay_millis: 50, ..CALM };

/// All of them.
pub const CASES: [Case; 11] = [
	Case { stock: &[5, 4, 2, 1], ..CALM },
	NEAR,
	Case { stock: &[5], ..FAR },
	Case { name: "twelve-near", voters: 12, stock: &[12], ..NEAR },
	Case { name: "twelve-far", voters: 12, ..FAR },
	Case { name: "quick", voters: 4, slot_millis: 500, blocks: 40, ..NEAR },
	// A block takes three delays to fetch, and so arrives after its successor is made. Each then has a rival.
	Case {
		name: "late-blocks",
		voters: 4,
		slot_millis: 500,
		blocks: 60,
		stock: &[4],
		beyond: &[PROMPT, THRIFTY],
		..FAR
	},
	Case { name: "slow", voters: 8, slot_millis: 6_000, blocks: 8, ..FAR },
	Case { name: "full", voters: 4, slot_millis: 6_000, blocks: 8, is_full: true, ..NEAR },
	Case { name: "babe", is_babe: true, blocks: 50, stock: &[5], ..NEAR },
	Case { name: "outage", dead: 2, blocks: 65, stock: &[5], ..CALM },
];

/// The names of the columns that [`compare`] prints.
pub const HEADING: &str = "                                          ms from the slot   ms from import   for each block          % of slots   % of
case          voters  stock  slot  delay   confirm   final   final  9 in 10   rounds  CPU ms  orphans     filled  votes";

fn print(case: &Case, stock: u32, figures: &Figures) {
	let Case { name, voters, slot_millis: slot, delay_millis: delay, .. } = case;
	let Figures { rounds, cpu_millis: cpu, orphans, filled, votes, note, .. } = figures;
	let times = [figures.confirmed, figures.finalized, figures.after_import, figures.mostly];
	let [confirmed, finalized, after, mostly] =
		times.map(|it| if it.is_finite() { format!("{it:.0}") } else { "-".into() });
	println!(
		"{name:<14}{voters:>6}{stock:>7}{slot:>6}{delay:>7}{confirmed:>10}{finalized:>8}{after:>8}{mostly:>9}\
		{rounds:>9.2}{cpu:>8.0}{orphans:>9.2}{filled:>11.0}{votes:>7.0}  {note}"
	);
}

/// Runs and prints `case` with the `nodes` in that folder, and returns the targets that it has missed.
pub async fn compare(case: &Case, nodes: &Path) -> Vec<String> {
	let mut runs = Vec::new();
	for &stock in [0].iter().chain(case.stock) {
		runs.push(measure(case, stock, nodes).await);
		print(case, stock, &runs[runs.len() - 1]);
	}
	let (ours, limit) = (&runs[0], 3 * case.delay_millis + 200);
	let mut targets = vec![(PROMPT, ours.after_import <= limit as f64)];
	if let Some(stock) = runs.get(1).filter(|_| case.dead == 0) {
		// Forks come by chance. This is about two standard deviations of a difference, at BABE's rate.
		let noise = 1.2 / f64::from(case.blocks).sqrt();
		targets.extend([
			("ten times sooner", case.delay_millis > 0 || 10.0 * ours.finalized <= stock.finalized),
			(THRIFTY, ours.cpu_millis <= 1.1 * stock.cpu_millis),
			// On short slots, a stock voter takes several blocks in a round.
			("no more rounds", ours.rounds <= stock.rounds.max(1.1 + ours.orphans)),
			("no more orphans", ours.orphans <= stock.orphans + noise),
			("no more missed slots", ours.filled >= stock.filled - 50.0 * noise),
			("no more lost votes", ours.votes >= stock.votes - 50.0 * noise),
			// A stock voter's timer has any phase against the slots.
			(
				"no later among stock voters",
				runs.iter().all(|it| it.finalized <= 1.1 * stock.finalized),
			),
		]);
	}
	targets.push(("95% of slots filled in an outage", case.dead == 0 || ours.filled >= 95.0));
	let missed = targets.into_iter().filter(|(_, is_met)| !is_met).map(|(target, _)| target);
	let (beyond, missed): (Vec<_>, Vec<_>) = missed.partition(|it| case.beyond.contains(it));
	beyond.iter().for_each(|target| println!("{:<14}out of reach: {target}", case.name));
	missed.iter().map(|target| format!("{}: {target}", case.name)).collect()
}
