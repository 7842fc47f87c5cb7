//! The simulator's command line.

mod analysis;
mod commands;
mod crowds;
mod flags;
mod heads;
mod input;
mod outage;
mod plot;
mod report;
mod scenarios;
mod schemes;
mod trial;

use clap::Parser;
use commands::*;
use std::{io::Write, process::ExitCode};

/// Tries weighted voting off chain, with the chain's own rules and defaults.
#[derive(Parser)]
#[command(version)]
struct Cli {
	#[command(subcommand)]
	command: Command,
	/// Print one JSON object instead of tables.
	#[arg(long, global = true)]
	json: bool,
	#[command(flatten)]
	flags: flags::ParameterFlags,
}

#[derive(clap::Subcommand)]
enum Command {
	/// One committee's weights, quota, chances of deciding correctly, welfare and power.
	Committee(committee::Args),
	/// How long an outage stops commits, and how long a censoring minority needs to take over.
	Recover(recover::Args),
	/// How much a validator may fail before it loses its profile or is suspended.
	Tolerance(tolerance::Args),
	/// Find parameters for a wanted recovery time and resistance to takeover.
	Tune(tune::Args),
	/// Run recorded votes through the rules.
	Replay(replay::Args),
	/// Read a file of votes as `replay` would, and say what is in it.
	Check(check::Args),
	/// Compare update schemes on seeded scenarios, or on recorded votes.
	Compare(compare::Args),
	/// Judge claims whose truth is known, by weights and by heads: recorded ones, or seeded scenarios.
	Judge(judge::Args),
	/// One update of a profile, at full precision.
	Update(update::Args),
	/// Draw the paper's figures and recompute its worked examples.
	Paper(paper::Args),
}

fn run(Cli { command, json, flags }: Cli) -> anyhow::Result<()> {
	let rules = flags.rules()?;
	let report = match command {
		Command::Committee(args) => args.run(&rules),
		Command::Recover(args) => args.run(&rules),
		Command::Tolerance(args) => args.run(&rules),
		Command::Tune(args) => args.run(&rules, &flags),
		Command::Replay(args) => args.run(&rules, json),
		Command::Check(args) => args.run(),
		Command::Compare(args) => args.run(&rules),
		Command::Judge(args) => args.run(&rules),
		Command::Update(args) => args.run(&rules),
		Command::Paper(args) => args.run(&flags),
	}?;
	let text = if json { format!("{:#}", report.json) } else { report.text };
	match writeln!(std::io::stdout(), "{text}") {
		Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
		_ => Ok(()),
	}
}

fn main() -> ExitCode {
	match run(Cli::parse()) {
		Ok(()) => ExitCode::SUCCESS,
		Err(error) => {
			eprintln!("error: {error:#}");
			ExitCode::FAILURE
		}
	}
}
