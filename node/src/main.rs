//! A node for the weighted voting runtime.

// The SDK's signatures fix the error types.
#![allow(clippy::result_large_err)]

mod account;
mod chain_spec;
mod cli;
mod client_flags;
mod command;
mod condition;
mod devnet;
mod display;
mod ledger;
mod monitor;
mod on_chain;
mod remote;
mod rpc;
mod service;
mod text_file;
mod types;
mod warp_flags;

use std::process::ExitCode;

fn main() -> ExitCode {
	match command::run() {
		Ok(()) => ExitCode::SUCCESS,
		Err(error) => {
			eprintln!("error: {}", chain_spec::without_config(&format!("{error:#}")));
			ExitCode::FAILURE
		}
	}
}
