//! What `scripts/compare` runs.

use clap::{builder::PossibleValuesParser, Parser};
use std::{path::PathBuf, process::ExitCode};
use weighted_voting_tests::comparison::{compare, CASES, HEADING};

/// Times finality on real nodes, ours and stock ones. Fails if a target is missed.
#[derive(Parser)]
#[command(name = "scripts/compare")]
struct Flags {
	/// The folder of both kinds of node.
	#[arg(long, hide = true)]
	nodes: PathBuf,
	/// The cases to run [default: all]
	#[arg(value_parser = PossibleValuesParser::new(CASES.map(|it| it.name)))]
	cases: Vec<String>,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
	let (Flags { nodes, cases }, mut misses) = (Flags::parse(), Vec::new());
	println!("{HEADING}");
	for case in CASES.iter().filter(|it| cases.is_empty() || cases.contains(&it.name.into())) {
		misses.extend(compare(case, &nodes).await);
	}
	misses.iter().for_each(|miss| println!("MISSED {miss}"));
	ExitCode::from(u8::from(!misses.is_empty()))
}
