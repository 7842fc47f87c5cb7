//! From a path to text: standard input, gzip and encodings.

use super::MAX_TEXT_BYTES;
use anyhow::{ensure, Context};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use std::{
	cell::RefCell,
	fs::File,
	io::{self, Cursor, Read, Seek, Write},
	path::Path,
	rc::Rc,
};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The bytes that a file's encoding is told from. They hold a round of some thousand validators.
const SAMPLE_BYTES: u64 = 1 << 18;

/// Bytes that can be read again from the start. What comes from a pipe is copied to a temporary
/// file as it is read, so that bad input is still refused before the pipe has ended.
pub struct Source {
	file: File,
	pipe: Option<Rc<RefCell<dyn Read>>>,
}

struct Recorder {
	pipe: Rc<RefCell<dyn Read>>,
	copy: File,
}

impl Read for Recorder {
	fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
		let length = self.pipe.borrow_mut().read(buffer)?;
		self.copy.write_all(&buffer[..length])?;
		Ok(length)
	}
}

/// The first `length` bytes, and a reader that still has them.
fn peek(mut reader: impl Read, length: u64) -> io::Result<(Vec<u8>, impl Read)> {
	let mut head = Vec::new();
	reader.by_ref().take(length).read_to_end(&mut head)?;
	Ok((head.clone(), Cursor::new(head).chain(reader)))
}

impl Source {
	pub fn open(path: &Path) -> anyhow::Result<Self> {
		let pipe: Rc<RefCell<dyn Read>> = if path == Path::new("-") {
			Rc::new(RefCell::new(io::stdin()))
		} else {
			let file = File::open(path)?;
			let metadata = file.metadata()?;
			if metadata.is_file() {
				ensure!(
					metadata.len() <= MAX_TEXT_BYTES,
					"the file is over {} GiB",
					MAX_TEXT_BYTES >> 30
				);
				return Ok(Self { file, pipe: None });
			}
			Rc::new(RefCell::new(file))
		};
		Ok(Self { file: tempfile::tempfile()?, pipe: Some(pipe) })
	}

	/// The text from its start, in UTF-8. A byte order mark outranks `encoding`.
	pub fn text(&self, encoding: Option<&'static Encoding>) -> anyhow::Result<Box<dyn Read>> {
		let mut file = self.file.try_clone()?;
		file.rewind()?;
		let bytes: Box<dyn Read> = match self.pipe.clone() {
			Some(pipe) => Box::new(file.try_clone()?.chain(Recorder { pipe, copy: file })),
			None => Box::new(file),
		};
		let (magic, bytes) = peek(bytes, 2)?;
		let bytes: Box<dyn Read> = if magic == GZIP_MAGIC {
			Box::new(MultiGzDecoder::new(bytes))
		} else {
			Box::new(bytes)
		};

		let ((sample, bytes), mut detector) = (
			peek(bytes, SAMPLE_BYTES).context("cannot read the first lines")?,
			EncodingDetector::new(Iso2022JpDetection::Deny),
		);
		detector.feed(&sample, false);
		let decoder = DecodeReaderBytesBuilder::new()
			.encoding(encoding.or(Some(detector.guess(None, Utf8Detection::Allow))))
			.bom_override(true)
			.strip_bom(true)
			.build(bytes);
		Ok(Box::new(decoder))
	}
}
