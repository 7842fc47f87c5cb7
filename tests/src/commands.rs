//! The node's subcommands that reach a running chain.

use crate::{binary, output, Rpc};
use std::process::Command;

impl Rpc {
	/// The subcommand with these `arguments`, which are split at spaces, for this node.
	pub fn remote(&self, arguments: &str) -> Command {
		let mut command = binary("node");
		command.args(arguments.split(' ')).args(["--url", &self.url]);
		command
	}

	/// Runs one that must succeed, and returns what it printed, on one line.
	pub fn run(&self, arguments: &str) -> String {
		output(&mut self.remote(arguments)).split_whitespace().collect::<Vec<_>>().join(" ")
	}

	/// Runs one that must succeed, and print each of `expected`.
	#[track_caller]
	pub fn assert_prints(&self, arguments: &str, expected: &[&str]) {
		let printed = self.run(arguments);
		for words in expected {
			assert!(printed.contains(words), "{arguments}: no {words:?} in {printed}");
		}
	}

	/// Runs one that must fail for `cause`, print nothing, and not repeat the tests' secret.
	#[track_caller]
	pub fn assert_refused(&self, arguments: &str, cause: &str) {
		let result = self.remote(arguments).output().expect("the node runs");
		let message = String::from_utf8_lossy(&result.stderr);
		assert!(!result.status.success() && message.contains(cause), "{arguments}: {message}");
		assert!(result.stdout.is_empty() && !message.contains("swordfish"), "{message}");
	}
}
