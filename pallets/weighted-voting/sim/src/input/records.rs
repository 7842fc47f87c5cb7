//! From text to records, in fixed buffers.

use super::{
	cells,
	header::{Header, Wanted},
	MAX_LINES, MAX_TEXT_BYTES,
};
use anyhow::{bail, ensure, Context};
use csv_core::ReadRecordResult;
use std::io::{BufRead, BufReader, Cursor, Read};

/// The header must end within the bytes of this many longest lines.
const HEAD_LINES: u64 = 4;

/// Splits text into records. `csv::Reader` would buffer a line of any length, and take an unclosed
/// quote for one long cell.
pub struct Records {
	text: BufReader<Box<dyn Read>>,
	parser: csv_core::Reader,
	bytes_read: u64,
	/// The line on which the present record ends.
	pub line: u64,
	content: Vec<u8>,
	ends: Vec<usize>,
	pub cells: usize,
}

impl Records {
	/// The first record is the header.
	pub fn open(mut text: Box<dyn Read>, wanted: &Wanted) -> anyhow::Result<(Self, Header)> {
		let (mut head, limit) = (Vec::new(), wanted.max_line_bytes);
		text.by_ref()
			.take(HEAD_LINES * limit as u64)
			.read_to_end(&mut head)
			.context("cannot read the first lines")?;
		let header = Header::find(&head, wanted)?;
		let text = Cursor::new(head.split_off(header.start)).chain(text).chain(&b"\n"[..]);
		let mut parser = csv_core::ReaderBuilder::new().delimiter(header.delimiter).build();
		parser.set_line(header.line);
		let records = Self {
			text: BufReader::with_capacity(limit, Box::new(text)),
			parser,
			bytes_read: 0,
			line: header.line - 1,
			content: vec![0; limit + 1],
			ends: vec![0; limit + 1],
			cells: 0,
		};
		Ok((records, header))
	}

	#[inline]
	pub fn advance(&mut self) -> anyhow::Result<bool> {
		let (mut written, next_line) = (0, self.line + 1);
		self.cells = 0;
		loop {
			let input =
				self.text.fill_buf().with_context(|| format!("cannot read line {next_line}"))?;
			let (result, read, new_content, new_cells) = self.parser.read_record(
				input,
				&mut self.content[written..],
				&mut self.ends[self.cells..],
			);
			let last_byte = input[..read].last().copied();
			self.text.consume(read);
			written += new_content;
			self.cells += new_cells;
			self.bytes_read += read as u64;
			// The parser counts line feeds only, and some files end their lines with a return alone.
			self.line = next_line.max(self.parser.line() - u64::from(last_byte == Some(b'\n')));
			ensure!(self.line <= MAX_LINES, "there are over {MAX_LINES} lines");
			ensure!(
				self.bytes_read <= MAX_TEXT_BYTES,
				"there is over {} GiB of text",
				MAX_TEXT_BYTES >> 30
			);
			match result {
				ReadRecordResult::InputEmpty => {}
				ReadRecordResult::End => return Ok(false),
				// A line feed is added to the text, so only a quoted cell can run to its very end.
				ReadRecordResult::Record if last_byte.is_none() => {
					bail!("line {}: a quote is never closed", self.start_line(written))
				}
				ReadRecordResult::Record => return Ok(true),
				ReadRecordResult::OutputFull | ReadRecordResult::OutputEndsFull => bail!(
					"line {} is longer than {} bytes, or has a quote that is never closed",
					self.start_line(written),
					self.content.len() - 1,
				),
			}
		}
	}

	fn start_line(&self, written: usize) -> u64 {
		self.parser.line()
			- self.content[..written].iter().filter(|byte| **byte == b'\n').count() as u64
	}

	#[inline]
	pub fn cell(&self, index: usize) -> &[u8] {
		if index >= self.cells {
			return &[];
		}
		let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
		&self.content[start..self.ends[index]]
	}

	pub fn is_blank(&self, index: usize) -> bool {
		self.cell(index).is_empty() || cells::text(self.cell(index)).is_empty()
	}

	/// Whether the record is blank, or a header with the `wanted` titles in these `columns`: files get joined.
	pub fn has_no_data(&self, columns: &[usize], wanted: &Wanted) -> bool {
		(0..self.cells).all(|index| self.is_blank(index))
			|| columns.iter().zip(&wanted.columns).all(|(index, it)| self.title(*index) == it.title)
	}

	pub fn titles(&self) -> Vec<String> {
		(0..self.cells).map(|index| self.title(index)).collect()
	}

	/// A cell in the form in which titles are compared.
	pub fn title(&self, index: usize) -> String {
		cells::folded(self.cell(index))
	}
}
