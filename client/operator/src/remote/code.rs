//! A runtime's code, in a form that a block can hold.

use anyhow::{ensure, Context};
use sp_maybe_compressed_blob::{compress_weakly, CODE_BLOB_BOMB_LIMIT};
use std::{fs::File, io::Read, path::Path};

/// The SDK's authors end a block at 4 MiB, whatever the runtime allows, and the votes go in first. A
/// longer transaction would wait in the pool for ever.
const MAX_SENT_BYTES: usize = 4_000_000;

const WASM: &[u8] = b"\0asm";

/// How the SDK's compressed form of Wasm begins.
const COMPRESSED: &[u8] = &[82, 188, 83, 118, 70, 219, 142, 5];

pub fn read(path: &Path) -> anyhow::Result<Vec<u8>> {
	let mut code = Vec::new();
	File::open(path)?.take(CODE_BLOB_BOMB_LIMIT as u64 + 1).read_to_end(&mut code)?;
	ensure!(code.starts_with(WASM) || code.starts_with(COMPRESSED), "it is not a runtime in Wasm");
	Ok(code)
}

/// Code that fits stays as it is, so that governance can compare its hash with the file's. The SDK does
/// not compress the runtime of an unoptimized build.
pub fn fit_into_a_block(mut code: Vec<u8>) -> anyhow::Result<Vec<u8>> {
	if code.len() > MAX_SENT_BYTES && code.starts_with(WASM) {
		code = compress_weakly(&code, CODE_BLOB_BOMB_LIMIT).with_context(|| {
			format!("the runtime has over {CODE_BLOB_BOMB_LIMIT} bytes, which no node would unpack")
		})?;
	}
	ensure!(
		code.len() <= MAX_SENT_BYTES,
		"even compressed, the runtime has over {MAX_SENT_BYTES} bytes, which no block would hold",
	);
	Ok(code)
}

#[cfg(test)]
mod tests {
	use super::*;
	use sp_maybe_compressed_blob::decompress;

	fn padded(start: &[u8], length: usize) -> Vec<u8> {
		let mut code = start.to_vec();
		code.resize(length, 0);
		code
	}

	#[test]
	fn wasm_is_compressed_only_if_no_block_would_hold_it() {
		let (short, long) = (padded(WASM, 4_000_000), padded(WASM, 4_000_001));
		assert!(fit_into_a_block(short.clone()).unwrap() == short);
		let sent = fit_into_a_block(long.clone()).unwrap();
		assert!(sent.len() < 4_000_000 && decompress(&sent, long.len() + 1).unwrap() == long);
	}

	#[test]
	fn code_that_cannot_be_made_to_fit_is_refused() {
		let error = |code| fit_into_a_block(code).unwrap_err().to_string();
		assert!(error(padded(COMPRESSED, 4_000_001)).contains("over 4000000 bytes"));
		assert!(error(padded(WASM, 50 * 1024 * 1024 + 1)).contains("no node would unpack"));
	}
}
