//! Small files that a flag names.

use anyhow::ensure;
use std::{fs::File, io::Read, path::Path};

/// Reads at most `limit` bytes, as UTF-8 or as the UTF-16 in which PowerShell saves a command's output.
pub fn read(path: &Path, limit: u64) -> anyhow::Result<String> {
	let mut bytes = Vec::new();
	File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
	ensure!(bytes.len() as u64 <= limit, "it has more than {limit} bytes");
	let (text, _, has_errors) = encoding_rs::UTF_8.decode(&bytes);
	ensure!(!has_errors, "it is not text in UTF-8 or UTF-16");
	Ok(text.into())
}
