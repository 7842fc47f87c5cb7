//! A node for the weighted voting runtime.

// The SDK's signatures fix the error types.
#![allow(clippy::result_large_err)]

mod chain_spec;
mod cli;
mod command;
mod devnet;
mod rpc;
mod service;
mod types;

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
