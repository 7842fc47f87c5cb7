//! From text to rows, in fixed buffers.

use super::{cells, header::Header, Names, MAX_LINES, MAX_LINE_BYTES, MAX_TEXT_BYTES};
use anyhow::{anyhow, bail, ensure, Context};
use csv_core::ReadRecordResult;
use std::io::{BufRead, BufReader, Cursor, Read};
use weighted_voting_rules::Vote;

const COLUMNS: [&str; 4] = ["round", "validator", "vote", "profile"];

/// The header must end within this many bytes.
const HEAD_BYTES: u64 = 4 * MAX_LINE_BYTES as u64;

#[derive(Clone, Copy)]
pub struct Row {
	pub round: u64,
	pub validator: usize,
	pub line: u32,
	pub vote: Vote,
}

/// Splits text into records. `csv::Reader` would buffer a line of any length, and take an unclosed
/// quote for one long cell.
struct Records {
	text: BufReader<Box<dyn Read>>,
	parser: csv_core::Reader,
	bytes_read: u64,
	/// The line on which the present record ends.
	line: u64,
	content: Vec<u8>,
	ends: Vec<usize>,
	cells: usize,
}

impl Records {
	#[inline]
	fn advance(&mut self) -> anyhow::Result<bool> {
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
					"line {} is longer than {MAX_LINE_BYTES} bytes, or has a quote that is never closed",
					self.start_line(written),
				),
			}
		}
	}

	fn start_line(&self, written: usize) -> u64 {
		self.parser.line()
			- self.content[..written].iter().filter(|byte| **byte == b'\n').count() as u64
	}

	#[inline]
	fn cell(&self, index: usize) -> &[u8] {
		if index >= self.cells {
			return &[];
		}
		let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
		&self.content[start..self.ends[index]]
	}
}

pub struct Rows {
	records: Records,
	columns: Vec<usize>,
	pub names: Names,
}

impl Rows {
	pub fn new(mut text: Box<dyn Read>, with_profiles: bool) -> anyhow::Result<Self> {
		let mut head = Vec::new();
		text.by_ref()
			.take(HEAD_BYTES)
			.read_to_end(&mut head)
			.context("cannot read the first lines")?;
		let header = Header::find(&head, &COLUMNS[..3 + usize::from(with_profiles)])?;
		let text = Cursor::new(head.split_off(header.start)).chain(text).chain(&b"\n"[..]);
		let mut parser = csv_core::ReaderBuilder::new().delimiter(header.delimiter).build();
		parser.set_line(header.line);
		let records = Records {
			text: BufReader::with_capacity(MAX_LINE_BYTES, Box::new(text)),
			parser,
			bytes_read: 0,
			line: header.line - 1,
			content: vec![0; MAX_LINE_BYTES + 1],
			ends: vec![0; MAX_LINE_BYTES + 1],
			cells: 0,
		};
		Ok(Self { records, columns: header.columns, names: Names::default() })
	}

	#[inline]
	pub fn next(&mut self) -> anyhow::Result<Option<Row>> {
		while self.records.advance()? {
			let row = self.parse().with_context(|| format!("line {}", self.records.line))?;
			if row.is_some() {
				return Ok(row);
			}
		}
		Ok(None)
	}

	#[inline]
	fn parse(&mut self) -> anyhow::Result<Option<Row>> {
		let cell = |column: usize| self.records.cell(self.columns[column]);
		let Some(round) = cells::round(cell(0)) else {
			ensure!(
				self.has_no_data(),
				"the round {} is not a whole number",
				cells::quoted(cell(0))
			);
			return Ok(None);
		};
		let validator = self.names.index(cell(1))?;
		let vote = cells::vote(cell(2)).ok_or_else(|| {
			anyhow!(
				"unknown vote {}; expected approve, absent, conflict, 1, 0, yes, no, true or false",
				cells::quoted(cell(2)),
			)
		})?;
		if self.columns.len() == COLUMNS.len() {
			let profile = cells::text(cell(3)).replace(',', ".").parse();
			let profile =
				profile.with_context(|| format!("the profile {}", cells::quoted(cell(3))))?;
			self.names.note_profile(validator, (round, profile));
		}
		Ok(Some(Row { round, validator, line: self.records.line as u32, vote }))
	}

	/// Whether the record is blank, or a header: files get joined end to end.
	fn has_no_data(&self) -> bool {
		let text = |index| cells::text(self.records.cell(index));
		(0..self.records.cells)
			.all(|index| self.records.cell(index).is_empty() || text(index).is_empty())
			|| self
				.columns
				.iter()
				.zip(COLUMNS)
				.all(|(index, title)| text(*index).eq_ignore_ascii_case(title))
	}
}
