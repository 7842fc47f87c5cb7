//! How the client and its database are set up.

use std::path::PathBuf;

/// Three days of 2 s blocks.
const UNFINALIZED_DEPTH: u64 = 1 << 17;

/// The SDK's own, for a node that cannot expect to see finality.
const DEPTH_WITHOUT_GRANDPA: u64 = 4_096;

#[derive(Debug, Default, clap::Args)]
pub struct ClientFlags {
	/// Keep compiled runtimes in this folder, for faster starts. Nodes of one user may share it.
	#[arg(long, value_name = "DIR")]
	pub wasm_cache: Option<PathBuf>,

	/// How many unfinalized blocks the node can still leave for another fork. It holds their changes to
	/// the state in memory. [default: 131072, or 4096 with --no-grandpa]
	#[arg(long, value_name = "BLOCKS")]
	unfinalized_depth: Option<u64>,
}

impl ClientFlags {
	pub fn unfinalized_depth(&self, runs_grandpa: bool) -> u64 {
		let default = if runs_grandpa { UNFINALIZED_DEPTH } else { DEPTH_WITHOUT_GRANDPA };
		self.unfinalized_depth.unwrap_or(default)
	}
}
