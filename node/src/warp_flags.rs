//! What a node believes in a warp sync.

use crate::text_file;
use anyhow::{ensure, Context};
use finality_recovery_client::{Checkpoint, Trust};
use sc_cli::SyncMode;
use std::path::{Path, PathBuf};
use weighted_voting_runtime::Hash;

/// A checkpoint of 1,000 voters has about 55,000.
const MAX_CHECKPOINT_BYTES: u64 = 1 << 20;

#[derive(Debug, clap::Args)]
pub struct WarpFlags {
	/// With `--sync warp`, start from what `checkpoint` printed, in place of the genesis.
	#[arg(long, value_name = "FILE")]
	warp_checkpoint: Option<PathBuf>,

	/// With `--sync warp`, cross no forced change of voters. Its certificate is signed by over half of
	/// them, where a justification is by over two thirds.
	#[arg(long)]
	warp_refuse_certificates: bool,
}

impl WarpFlags {
	pub fn trust(&self, sync: SyncMode) -> anyhow::Result<Trust<Hash>> {
		let mut trust = Trust::default();
		trust.refuses_certificates = self.warp_refuse_certificates;
		if let Some(path) = &self.warp_checkpoint {
			ensure!(sync == SyncMode::Warp, "--warp-checkpoint needs --sync warp");
			let context = || format!("cannot read --warp-checkpoint {}", path.display());
			trust.checkpoint = Some(read_checkpoint(path).with_context(context)?);
		}
		Ok(trust)
	}
}

fn read_checkpoint(path: &Path) -> anyhow::Result<Checkpoint<Hash>> {
	Ok(serde_json::from_str(&text_file::read(path, MAX_CHECKPOINT_BYTES)?)?)
}
