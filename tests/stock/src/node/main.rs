//! A node that knows nothing of recovery: the SDK's own import, sync, warp verifier, pool, author and voter, on
//! Aura or BABE, set up as in its templates. Of this project it has only the types of the runtime's APIs.

// The SDK's error types are large.
#![allow(clippy::result_large_err)]

mod engine;
mod service;

use clap::Parser;
use sc_cli::{ChainSpec, RunCmd, SubstrateCli};
use std::path::PathBuf;

#[derive(Parser)]
struct Cli {
	#[command(flatten)]
	run: RunCmd,
	/// Keep compiled runtimes in this folder.
	#[arg(long)]
	wasm_cache: PathBuf,
	/// Exit when the standard input closes.
	#[arg(long)]
	exit_with_stdin: bool,
}

impl SubstrateCli for Cli {
	fn impl_name() -> String {
		"Stock node".into()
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
		String::new()
	}

	fn copyright_start_year() -> i32 {
		2026
	}

	fn load_spec(&self, path: &str) -> Result<Box<dyn ChainSpec>, String> {
		let spec: sc_service::GenericChainSpec =
			sc_service::GenericChainSpec::from_json_file(path.into())?;
		Ok(Box::new(spec))
	}
}

fn main() -> anyhow::Result<()> {
	let cli = Cli::parse();
	if cli.exit_with_stdin {
		std::thread::spawn(|| {
			let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
			std::process::exit(0);
		});
	}
	let cache = cli.wasm_cache.clone();
	let start = async move |config| service::start(config, cache);
	Ok(cli.create_runner(&cli.run)?.run_node_until_exit(start)?)
}
