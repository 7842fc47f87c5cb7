//! Finds the header among a file's first lines, and with it the delimiter.

use super::cells;
use anyhow::{bail, ensure};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header must be among this many lines that are not blank.
const MAX_TITLE_LINES: usize = 100;

pub struct Column {
	/// In the form in which titles are compared.
	pub title: String,
	/// What to tell someone whose file lacks it, or has it when it should not.
	pub advice: &'static str,
}

/// What a layout asks of the header.
pub struct Wanted {
	pub columns: Vec<Column>,
	/// One which shows that the file has another layout.
	pub unwanted: Option<Column>,
	pub max_line_bytes: usize,
}

impl Wanted {
	pub fn check(&self) -> anyhow::Result<()> {
		for (index, column) in self.columns.iter().enumerate() {
			let is_new = self.columns[..index].iter().all(|earlier| earlier.title != column.title);
			ensure!(is_new, "the column `{}` is named for two purposes", column.title);
		}
		Ok(())
	}
}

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
	cells.map(cells::folded).collect()
}

impl Header {
	pub fn find(head: &[u8], wanted: &Wanted) -> anyhow::Result<Self> {
		// The line that comes closest, and the columns that it lacks.
		let mut closest: Option<(u64, Vec<&Column>)> = None;
		let candidates =
			(1..).zip(lines(head)).filter(|(_, (_, text))| !text.trim_ascii().is_empty());
		let limit = wanted.max_line_bytes;
		for (line, (start, text)) in candidates.take(MAX_TITLE_LINES) {
			ensure!(text.len() <= limit, "line {line} is longer than {limit} bytes");
			for delimiter in DELIMITERS {
				let titles = titles(text, delimiter);
				let count = |it: &Column| titles.iter().filter(|title| **title == it.title).count();
				let missing: Vec<_> = wanted.columns.iter().filter(|it| count(it) == 0).collect();
				if missing.is_empty() {
					if let Some(column) = wanted.columns.iter().find(|it| count(it) > 1) {
						bail!("line {line}: the header has two `{}` columns", column.title);
					}
					if let Some(it) = wanted.unwanted.as_ref().filter(|it| count(it) > 0) {
						bail!("line {line}: the header has a `{}` column; {}", it.title, it.advice);
					}
					let index = |it: &Column| titles.iter().position(|title| *title == it.title);
					let columns = wanted.columns.iter().filter_map(index).collect();
					return Ok(Self { delimiter, columns, line, start });
				}
				if closest.as_ref().is_none_or(|(_, fewest)| missing.len() < fewest.len()) {
					closest = Some((line, missing));
				}
			}
		}
		let mut start = head.iter().filter(|byte| !byte.is_ascii_whitespace());
		ensure!(
			!matches!((start.next(), start.next()), (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'[' | b'"' | b']'))),
			"this is JSON, and votes are read from CSV; `weighted-voting-node export-votes` writes that",
		);
		ensure!(
			!head.contains(&0),
			"this is not text; if it is UTF-16 with no mark, pass --encoding utf-16le"
		);
		let Some((line, missing)) = closest else {
			let titles: Vec<_> = wanted.columns.iter().map(|it| it.title.as_str()).collect();
			bail!("line 1: no header was found; expected `{}`", titles.join(","))
		};
		let (titles, advice): (Vec<_>, Vec<_>) =
			missing.iter().map(|it| (it.title.as_str(), it.advice)).unzip();
		bail!(
			"line {line}: the header has no `{}` column\n  {}",
			titles.join("` or `"),
			advice.join("\n  "),
		)
	}
}
