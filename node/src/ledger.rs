//! Subcommands for the ledger of a validator that moves.

use crate::types::Client;
use finality_recovery_client::Recovery;
use sc_cli::{CliConfiguration, DatabaseParams, PruningParams, SharedParams};
use std::{io::Write, path::PathBuf};
use weighted_voting_runtime::OpaqueBlock as Block;

#[derive(Debug, clap::Subcommand)]
pub enum LedgerCmd {
	/// Write the ledger to a new file, for the node that takes over this one's keys.
	Export(WithFile),
	/// Take an exported ledger, before this node first runs with the keys.
	Import(WithFile),
	/// Give your word that the keys have signed nothing in the current voter set that the ledger lacks.
	///
	/// The node then counts for a recovery at once. If your word is false, two forks may be finalized.
	Vouch(Database),
}

#[derive(Debug, clap::Args)]
pub struct WithFile {
	/// The exported ledger.
	file: PathBuf,
	#[command(flatten)]
	database: Database,
}

#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Database {
	#[command(flatten)]
	shared: SharedParams,
	#[command(flatten)]
	pruning: PruningParams,
	#[command(flatten)]
	database: DatabaseParams,
}

impl LedgerCmd {
	pub fn run(&self, recovery: &Recovery<Block, Client>) -> sc_cli::Result<()> {
		let news = match self {
			Self::Export(command) => recovery.export_ledger(&command.file).map(|()| "exported"),
			Self::Import(command) => recovery.import_ledger(&command.file).map(|()| "imported"),
			Self::Vouch(_) => recovery.vouch_for_ledger().map(|()| "vouched for"),
		}?;
		Ok(writeln!(std::io::stdout(), "The ledger is {news}.")?)
	}

	pub fn database(&self) -> &Database {
		match self {
			Self::Export(command) | Self::Import(command) => &command.database,
			Self::Vouch(database) => database,
		}
	}
}

impl CliConfiguration for Database {
	fn shared_params(&self) -> &SharedParams {
		&self.shared
	}

	fn pruning_params(&self) -> Option<&PruningParams> {
		Some(&self.pruning)
	}

	fn database_params(&self) -> Option<&DatabaseParams> {
		Some(&self.database)
	}
}
