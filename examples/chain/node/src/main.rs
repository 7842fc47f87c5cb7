//! A small node on Aura. `docs/adopting.md` quotes each line that is here for weighted voting or
//! finality recovery.

// The SDK's signatures fix the error types.
#![allow(clippy::result_large_err)]

mod chain_spec;
mod service;

use sc_cli::SubstrateCli;
use weighted_voting_example_runtime::{RuntimeCall, VERSION, WASM_BINARY};
use weighted_voting_operator::BuiltIn;

#[derive(clap::Parser)]
struct Cli {
	#[command(subcommand)]
	subcommand: Option<Subcommand>,
	#[command(flatten)]
	run: sc_cli::RunCmd,
	#[command(flatten)]
	recovery: finality_recovery_node::Flags,
	#[command(flatten)]
	dashboard: weighted_voting_operator::DashboardFlags,
}

#[derive(clap::Subcommand)]
enum Subcommand {
	/// Print or save a chain spec.
	ExportChainSpec(sc_cli::ExportChainSpecCmd),
	Ledger(Box<finality_recovery_node::LedgerCmd>),
	#[command(flatten)]
	Operator(Box<weighted_voting_operator::Command>),
}

impl SubstrateCli for Cli {
	fn load_spec(&self, id: &str) -> Result<Box<dyn sc_service::ChainSpec>, String> {
		Ok(Box::new(chain_spec::load(id)?))
	}

	fn impl_name() -> String {
		"Example node".into()
	}

	fn impl_version() -> String {
		env!("CARGO_PKG_VERSION").into()
	}

	fn description() -> String {
		env!("CARGO_PKG_DESCRIPTION").into()
	}

	fn author() -> String {
		String::new()
	}

	fn support_url() -> String {
		String::new()
	}

	fn copyright_start_year() -> i32 {
		2026
	}
}

fn run(mut cli: Cli) -> sc_cli::Result<()> {
	match cli.subcommand.take() {
		None => cli.create_runner(&cli.run)?.run_node_until_exit(async |config| {
			Ok(service::start(config, &cli.recovery, cli.dashboard)?)
		}),
		Some(Subcommand::ExportChainSpec(command)) => command.run(cli.load_spec(&command.chain)?),
		Some(Subcommand::Ledger(command)) => cli
			.create_runner(&*command)?
			.sync_run(|config| command.run(&service::open(&config, &cli.recovery)?.link)),
		Some(Subcommand::Operator(command)) => {
			command.run(&BuiltIn::new::<RuntimeCall>().with_code(&VERSION.spec_name, WASM_BINARY))
		}
	}
}

fn main() -> std::process::ExitCode {
	let outcome = run(Cli::from_args()).inspect_err(|error| eprintln!("error: {error}"));
	u8::from(outcome.is_err()).into()
}
