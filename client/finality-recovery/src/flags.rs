//! What an operator chooses: whom a warp sync believes, and how deep a fork may be.

use crate::service::Trust;
use anyhow::{ensure, Context};
use encoding_rs_io::DecodeReaderBytesBuilder;
use pallet_finality_recovery_rpc::Checkpoint;
use sc_service::Configuration;
use sp_runtime::DeserializeOwned;
use std::{
	fs::File,
	io::{read_to_string, Read},
	path::{Path, PathBuf},
};

/// A checkpoint of 1,000 voters has about 55,000.
const MAX_CHECKPOINT_BYTES: u64 = 1 << 20;

/// Three days of 2 s blocks.
const UNFINALIZED_DEPTH: u64 = 1 << 17;

/// The SDK's own, for a node that cannot expect to see finality.
const DEPTH_WITHOUT_GRANDPA: u64 = 4_096;

/// The flags of a node with finality recovery.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(skip)]
#[command(about = None, long_about = None)]
pub struct Flags {
	/// With `--sync warp`, start from what `checkpoint` printed, in place of the genesis.
	#[arg(long, value_name = "FILE")]
	warp_checkpoint: Option<PathBuf>,

	/// With `--sync warp`, also cross a handover by its certificate. Whoever has the keys of over half of
	/// any past set of voters can forge one, so prefer --warp-checkpoint.
	#[arg(long)]
	warp_accept_certificates: bool,

	/// With `--sync warp`, believe only what over two thirds of the voters have signed [default]
	#[arg(long, conflicts_with = "warp_accept_certificates")]
	warp_refuse_certificates: bool,

	/// How many unfinalized blocks the node can still leave for another fork. It holds their changes to
	/// the state in memory. [default: 131072, or 4096 with --no-grandpa]
	#[arg(long, value_name = "BLOCKS")]
	unfinalized_depth: Option<u64>,
}

impl Flags {
	pub(crate) fn unfinalized_depth(&self, config: &Configuration) -> u64 {
		let default =
			if config.disable_grandpa { DEPTH_WITHOUT_GRANDPA } else { UNFINALIZED_DEPTH };
		self.unfinalized_depth.unwrap_or(default)
	}

	pub(crate) fn trust<Hash: DeserializeOwned>(
		&self,
		config: &Configuration,
	) -> anyhow::Result<Trust<Hash>> {
		let mut trust =
			Trust { checkpoint: None, accepts_certificates: self.warp_accept_certificates };
		if let Some(path) = &self.warp_checkpoint {
			ensure!(config.network.sync_mode.is_warp(), "--warp-checkpoint needs --sync warp");
			let context = || format!("cannot read --warp-checkpoint {}", path.display());
			trust.checkpoint = Some(read_checkpoint(path).with_context(context)?);
		}
		Ok(trust)
	}
}

fn read_checkpoint<Hash: DeserializeOwned>(path: &Path) -> anyhow::Result<Checkpoint<Hash>> {
	let mut file = File::open(path)?.take(MAX_CHECKPOINT_BYTES + 1);
	let text = read_to_string(DecodeReaderBytesBuilder::new().strip_bom(true).build(&mut file));
	ensure!(file.limit() > 0, "it has more than {MAX_CHECKPOINT_BYTES} bytes");
	Ok(serde_json::from_str(&text.context("it is not text in UTF-8 or UTF-16")?)?)
}
