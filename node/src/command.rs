//! Runs what the command line asks for.

use crate::{
	cli::{Cli, Subcommand},
	service::{self, Flags, Parts},
};
use anyhow::Context;
use clap::CommandFactory;
use finality_recovery_node::LedgerCmd;
use sc_cli::{CliConfiguration, SubstrateCli};
use sc_network::{config::NetworkBackendType, Litep2pNetworkBackend, NetworkWorker};
use sc_service::Configuration;
use std::{future::Future, io::Write, path::Path};
use weighted_voting_operator::{check_secret, BuiltIn};
use weighted_voting_runtime::{self as aura, Hash, OpaqueBlock};
use weighted_voting_runtime_babe as babe;

const LEDGER_STAYS: &str =
	"The copy of a validator's ledger stays. The node takes its promises back \
	from that if it syncs the same chain again.";

pub fn run() -> anyhow::Result<()> {
	let mut cli = Cli::from_args();
	if let Some(params) = cli.subcommand.as_mut().and_then(Subcommand::that_ends) {
		// Such a command's tasks end with it, which the SDK logs as their failure.
		params.log.insert(0, "sc_service::task_manager=off".into());
	}
	let outcome = match cli.subcommand.take() {
		None => run_node(cli),
		Some(Subcommand::Devnet(command)) => return block_on(command.run()),
		Some(Subcommand::Operator(command)) => command.run(&built_in()),
		Some(Subcommand::Key(command)) => {
			refuse_a_public_secret()?;
			command.run(&cli)
		}
		Some(Subcommand::ExportChainSpec(command)) => {
			// The runtime's reason for refusing a genesis reaches only the log.
			sc_cli::LoggerBuilder::new("error").init()?;
			command.run(cli.load_spec(&command.chain).map_err(anyhow::Error::msg)?)
		}
		Some(Subcommand::BuildSpec(command)) => cli
			.create_runner(&command)?
			.sync_run(|config| command.run(config.chain_spec, config.network)),
		Some(Subcommand::PurgeChain(command)) => cli.create_runner(&command)?.sync_run(|config| {
			command.run(config.database)?;
			Ok(writeln!(std::io::stdout(), "{LEDGER_STAYS}")?)
		}),
		Some(Subcommand::ChainInfo(command)) => {
			cli.create_runner(&command)?.sync_run(|config| command.run::<OpaqueBlock>(&config))
		}
		Some(Subcommand::CheckBlock(command)) => {
			with_parts(&cli, &command, |_, parts| command.run(parts.client, parts.import_queue))
		}
		Some(Subcommand::ImportBlocks(command)) => {
			with_parts(&cli, &command, |_, parts| command.run(parts.client, parts.import_queue))
		}
		Some(Subcommand::ExportBlocks(command)) => {
			with_parts(&cli, &command, |config, parts| command.run(parts.client, config.database))
		}
		Some(Subcommand::ExportState(command)) => {
			with_parts(&cli, &command, |config, parts| command.run(parts.client, config.chain_spec))
		}
		Some(Subcommand::Ledger(command)) => run_on_ledger(&cli, &command),
		Some(Subcommand::Revert(command)) => with_parts(&cli, &command, |_, parts| {
			let revert_consensus = move |_, backend, blocks| {
				parts.link.revert(blocks)?;
				Ok(parts.engine.revert(backend, blocks)?)
			};
			command.run(parts.client, parts.backend, Some(Box::new(revert_consensus)))
		}),
	};
	// The SDK's errors already print their sources.
	outcome.map_err(|error| anyhow::anyhow!("{error}"))
}

/// `key insert` and `key inspect` take a secret or its file, and would make a key of a mistyped path
/// or an empty file.
fn refuse_a_public_secret() -> anyhow::Result<()> {
	let all = Cli::command().get_matches();
	let Some((_, flags)) = all.subcommand_matches("key").and_then(|it| it.subcommand()) else {
		return Ok(());
	};
	let given = ["suri", "uri"].into_iter().find_map(|id| flags.try_get_one::<String>(id).ok()?);
	match given {
		Some(file) if Path::new(file).is_file() => std::fs::read_to_string(file)
			.map_err(Into::into)
			.and_then(|secret| check_secret(&secret))
			.with_context(|| format!("cannot use {file}")),
		Some(secret) => check_secret(secret).context("there is no such file"),
		None => Ok(()),
	}
}

fn built_in() -> BuiltIn {
	// The calls that both runtimes have are at the same indices.
	BuiltIn::new::<aura::RuntimeCall>()
		.with_code(&aura::VERSION.spec_name, aura::WASM_BINARY)
		.with_code(&babe::VERSION.spec_name, babe::WASM_BINARY)
}

fn block_on(task: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
	tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(task)
}

/// Runs a subcommand that needs the database open.
fn with_parts<F: Future<Output = sc_cli::Result<()>>>(
	cli: &Cli,
	command: &impl CliConfiguration,
	start: impl FnOnce(Configuration, Parts) -> F,
) -> sc_cli::Result<()> {
	cli.create_runner(command)?.async_run(|config| {
		let (parts, tasks) = Parts::open(&config, &Flags::default())?;
		Ok((start(config, parts), tasks))
	})
}

fn run_on_ledger(cli: &Cli, command: &LedgerCmd) -> sc_cli::Result<()> {
	cli.create_runner(command)?.sync_run(|config| {
		let (parts, tasks) = Parts::open(&config, &Flags::default())?;
		let outcome = command.run(&parts.link);
		// Tasks that outlived their parts would log that they had failed.
		drop(tasks);
		outcome
	})
}

fn run_node(mut cli: Cli) -> sc_cli::Result<()> {
	// Whoever runs with a well-known identity has no network key to protect.
	if cli.run.get_keyring().is_some() {
		cli.run.network_params.node_key_params.unsafe_force_node_key_generation = true;
	}
	if cli.exit_with_stdin {
		std::thread::spawn(|| {
			let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
			std::process::exit(0)
		});
	}
	cli.service.limit_pool(&cli.run);
	let runner = cli.create_runner(&cli.run)?;
	runner.run_node_until_exit(|config| async move {
		let start = match config.network.network_backend {
			NetworkBackendType::Libp2p => service::start::<NetworkWorker<OpaqueBlock, Hash>>,
			NetworkBackendType::Litep2p => service::start::<Litep2pNetworkBackend>,
		};
		Ok(start(config, &cli.service, cli.dashboard)?)
	})
}
