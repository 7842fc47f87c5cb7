//! Finds the header among a file's first lines, and with it the delimiter.

use super::{cells, MAX_LINE_BYTES};
use anyhow::{bail, ensure};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header must be among this many lines that are not blank.
const MAX_TITLE_LINES: usize = 100;

pub struct Header {
	pub delimiter: u8,
	/// The index of each wanted column.
	pub columns: Vec<usize>,
	/// Its line number, and the byte at which that line starts.
	pub line: u64,
	pub start: usize,
}

/// Each line's start and text, whichever way lines end.
fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
	let mut start = 0;
	std::iter::from_fn(move || {
		let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
		let length = rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len());
		let line = (start, &rest[..length]);
		start += length + 1 + usize::from(rest[length..].starts_with(b"\r\n"));
		Some(line)
	})
}

fn titles(line: &[u8], delimiter: u8) -> Vec<String> {
	let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(line);
	let cells = reader.byte_headers().into_iter().flatten();
	cells.map(|cell| cells::text(cell).to_lowercase()).collect()
}

impl Header {
	pub fn find(head: &[u8], wanted: &[&str]) -> anyhow::Result<Self> {
		// The line that comes closest, and the columns that it lacks.
		let mut closest: Option<(u64, Vec<&str>)> = None;
		let candidates =
			(1..).zip(lines(head)).filter(|(_, (_, text))| !text.trim_ascii().is_empty());
		for (line, (start, text)) in candidates.take(MAX_TITLE_LINES) {
			ensure!(
				text.len() <= MAX_LINE_BYTES,
				"line {line} is longer than {MAX_LINE_BYTES} bytes"
			);
			for delimiter in DELIMITERS {
				let titles = titles(text, delimiter);
				let count = |name: &str| titles.iter().filter(|title| *title == name).count();
				let missing: Vec<_> =
					wanted.iter().copied().filter(|name| count(name) == 0).collect();
				if missing.is_empty() {
					if let Some(name) = wanted.iter().find(|name| count(name) > 1) {
						bail!("line {line}: the header has two `{name}` columns");
					}
					let index = |name: &&str| titles.iter().position(|title| title == name);
					let columns = wanted.iter().filter_map(index).collect();
					return Ok(Self { delimiter, columns, line, start });
				}
				if closest.as_ref().is_none_or(|(_, fewest)| missing.len() < fewest.len()) {
					closest = Some((line, missing));
				}
			}
		}
		match closest {
			Some((line, missing)) => {
				bail!("line {line}: the header has no `{}` column", missing.join("` or `"))
			}
			None => bail!("line 1: no header was found; expected `{}`", wanted.join(",")),
		}
	}
}
