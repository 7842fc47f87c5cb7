//! Subcommands for the ledger of a validator that moves.

use crate::{Client, Link};
use sc_cli::{CliConfiguration, DatabaseParams, PruningParams, SharedParams};
use sp_runtime::traits::Block as BlockT;
use std::{io::Write, path::PathBuf};

/// Move what a stopped validator has promised to another node.
#[derive(Debug, clap::Args)]
pub struct LedgerCmd {
	#[command(subcommand)]
	action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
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
struct WithFile {
	/// The exported ledger.
	file: PathBuf,
	#[command(flatten)]
	database: Database,
}

#[derive(Debug, clap::Args)]
#[group(skip)]
struct Database {
	#[command(flatten)]
	shared: SharedParams,
	#[command(flatten)]
	pruning: PruningParams,
	#[command(flatten)]
	database: DatabaseParams,
}

impl LedgerCmd {
	/// Carries it out on the ledger that [`open`](crate::open) has opened.
	pub fn run<Block: BlockT>(&self, link: &Link<Block, impl Client<Block>>) -> sc_cli::Result<()> {
		let recovery = &link.recovery;
		let news = match &self.action {
			Action::Export(command) => recovery.export_ledger(&command.file).map(|()| "exported"),
			Action::Import(command) => recovery.import_ledger(&command.file).map(|()| "imported"),
			Action::Vouch(_) => recovery.vouch_for_ledger().map(|()| "vouched for"),
		}?;
		Ok(writeln!(std::io::stdout(), "The ledger is {news}.")?)
	}

	fn database(&self) -> &Database {
		match &self.action {
			Action::Export(command) | Action::Import(command) => &command.database,
			Action::Vouch(database) => database,
		}
	}
}

impl CliConfiguration for LedgerCmd {
	fn shared_params(&self) -> &SharedParams {
		&self.database().shared
	}

	fn pruning_params(&self) -> Option<&PruningParams> {
		Some(&self.database().pruning)
	}

	fn database_params(&self) -> Option<&DatabaseParams> {
		Some(&self.database().database)
	}
}
