//! The command line.

use crate::{chain_spec, devnet::DevnetCmd, service};
use finality_recovery_node::LedgerCmd;
use weighted_voting_operator::DashboardFlags;

#[derive(Debug, clap::Parser)]
pub struct Cli {
	#[command(subcommand)]
	pub subcommand: Option<Subcommand>,

	#[command(flatten)]
	pub run: sc_cli::RunCmd,

	#[command(flatten)]
	pub service: service::Flags,

	#[command(flatten)]
	pub dashboard: DashboardFlags,

	/// Exit when standard input closes, so that a parent that is killed leaves no node behind.
	#[arg(long, hide = true)]
	pub exit_with_stdin: bool,
}

#[derive(Debug, clap::Subcommand)]
pub enum Subcommand {
	/// Run the five validators of `local`, and print each round.
	Devnet(DevnetCmd),
	#[command(flatten)]
	Operator(weighted_voting_operator::Command),
	/// Move what a stopped validator has promised to another node.
	Ledger(LedgerCmd),
	/// Generate, inspect and insert keys.
	#[command(subcommand)]
	Key(sc_cli::KeySubcommand),
	/// Print a chain spec, with a default boot node.
	BuildSpec(sc_cli::BuildSpecCmd),
	/// Print or save a chain spec.
	ExportChainSpec(sc_cli::ExportChainSpecCmd),
	/// Execute a stored block again.
	CheckBlock(sc_cli::CheckBlockCmd),
	/// Write blocks to a file.
	ExportBlocks(sc_cli::ExportBlocksCmd),
	/// Read blocks from a file.
	ImportBlocks(sc_cli::ImportBlocksCmd),
	/// Print a block's state as a chain spec.
	ExportState(sc_cli::ExportStateCmd),
	/// Delete the chain's database.
	PurgeChain(sc_cli::PurgeChainCmd),
	/// Undo unfinalized blocks.
	Revert(sc_cli::RevertCmd),
	/// Print the database's best, finalized and genesis blocks.
	ChainInfo(sc_cli::ChainInfoCmd),
}

impl Subcommand {
	/// The flags of one that starts a node's tasks, and then ends by itself.
	pub fn that_ends(&mut self) -> Option<&mut sc_cli::SharedParams> {
		match self {
			Self::CheckBlock(it) => Some(&mut it.shared_params),
			Self::ExportBlocks(it) => Some(&mut it.shared_params),
			Self::ImportBlocks(it) => Some(&mut it.shared_params),
			Self::ExportState(it) => Some(&mut it.shared_params),
			Self::Revert(it) => Some(&mut it.shared_params),
			_ => None,
		}
	}
}

impl sc_cli::SubstrateCli for Cli {
	fn load_spec(&self, id: &str) -> Result<Box<dyn sc_service::ChainSpec>, String> {
		Ok(Box::new(chain_spec::load(id)?))
	}

	fn impl_name() -> String {
		"Weighted Voting Node".into()
	}

	fn impl_version() -> String {
		env!("CARGO_PKG_VERSION").into()
	}

	fn description() -> String {
		env!("CARGO_PKG_DESCRIPTION").into()
	}

	fn author() -> String {
		env!("CARGO_PKG_AUTHORS").into()
	}

	fn support_url() -> String {
		"the project's issue tracker".into()
	}

	fn copyright_start_year() -> i32 {
		2026
	}
}
