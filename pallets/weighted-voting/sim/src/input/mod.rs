//! Reads recorded votes, round by round, from CSV as people save it.

mod answers;
mod cells;
mod header;
mod layout;
mod misses;
mod names;
mod records;
mod rows;
mod source;
mod wide;

pub use answers::{Answers, Claim};
pub use names::Names;

use anyhow::{bail, ensure, Context};
use encoding_rs::Encoding;
use layout::{Kind, Layout};
use rows::{Row, Rows, Votes};
use source::Source;
use std::path::{Path, PathBuf};
use weighted_voting_rules::{Profile, Vote};

/// Blank lines count too.
const MAX_LINES: u64 = 100_000_000;
const MAX_UNSORTED_ROWS: usize = 20_000_000;
const MAX_VALIDATORS: usize = 2_000_000;
const MAX_LINE_BYTES: usize = 64 << 10;
const MAX_WIDE_LINE_BYTES: usize = 1 << 20;
/// Of a list of misses, approvals included.
const MAX_IMPLIED_VOTES: u64 = 1_000_000_000;
const MAX_NAME_BYTES: usize = 256;
const MAX_TEXT_BYTES: u64 = 8 << 30;

/// Takes rounds in rising order.
pub trait Sink {
	/// `votes` are by index into `names`, and name nobody twice.
	fn round(&mut self, number: u64, votes: &[(usize, Vote)], names: &Names);
}

#[derive(clap::Args)]
pub struct Input {
	/// CSV with the columns round, validator and vote, or see --layout; plain or gzipped; `-` for standard input.
	///
	/// Limits: 100,000,000 lines (20,000,000 rows if rounds are out of order), 2,000,000 validators,
	/// 64 KiB a line (1 MiB if wide), 256 bytes a name, and 8 GiB of text.
	#[arg(required = true)]
	pub file: Option<PathBuf>,
	/// The file's encoding, such as windows-1251 [default: UTF-8, UTF-16 or windows-1252]
	#[arg(long, value_parser = parse_encoding)]
	encoding: Option<&'static Encoding>,
	#[command(flatten)]
	layout: Layout,
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
	Encoding::for_label(label.as_bytes()).ok_or("not a known encoding")
}

impl Input {
	/// Feeds every round to a sink from `start`. Sorted rows are streamed; at the first that is out
	/// of order, it begins again with a new sink and sorts them in memory. With `with_profiles` the
	/// file must have a `profile` column too.
	pub fn read<S: Sink>(
		&self,
		with_profiles: bool,
		start: impl Fn() -> S,
	) -> anyhow::Result<(S, Names)> {
		let path = self.file.as_deref().context("no file was given")?;
		let (layout, wanted) = (&self.layout, self.layout.wanted(with_profiles)?);
		let read = || {
			let source = Source::open(path)?;
			let rows = || Rows::new(source.text(self.encoding)?, &wanted, layout);
			let table = || wide::Table::new(source.text(self.encoding)?, &wanted, layout);
			match layout.kind {
				Kind::Long => in_order(rows, start),
				Kind::Wide => in_order(table, start),
				Kind::Misses => misses::expand(rows()?, layout, start()),
			}
		};
		read().with_context(|| name_of(path))
	}
}

fn name_of(path: &Path) -> String {
	match path.to_str() {
		Some("-") => "standard input".into(),
		_ => path.display().to_string(),
	}
}

fn in_order<S: Sink, V: Votes>(
	open: impl Fn() -> anyhow::Result<V>,
	start: impl Fn() -> S,
) -> anyhow::Result<(S, Names)> {
	match stream(open()?, start())? {
		Some(result) => Ok(result),
		None => sort(open()?, start()),
	}
}

/// `None` if a row is out of order.
fn stream<S: Sink>(mut rows: impl Votes, sink: S) -> anyhow::Result<Option<(S, Names)>> {
	let (mut rounds, mut names) = (Rounds::new(sink), Names::default());
	while let Some(row) = rows.next(&mut names)? {
		if row.round < rounds.number {
			return Ok(None);
		}
		rounds.add(row, &names)?;
	}
	Ok(Some((rounds.finish(&names)?, names)))
}

fn sort<S: Sink>(mut rows: impl Votes, sink: S) -> anyhow::Result<(S, Names)> {
	let (mut all, mut names) = (Vec::new(), Names::default());
	while let Some(row) = rows.next(&mut names)? {
		ensure!(
			all.len() < MAX_UNSORTED_ROWS,
			"line {}: over {MAX_UNSORTED_ROWS} rows that are out of order; sort them by round",
			row.line,
		);
		all.push(row);
	}
	all.sort_unstable_by_key(|row| (row.round, row.line));
	let mut rounds = Rounds::new(sink);
	all.into_iter().try_for_each(|row| rounds.add(row, &names))?;
	Ok((rounds.finish(&names)?, names))
}

/// Groups sorted rows into rounds.
struct Rounds<S> {
	sink: S,
	number: u64,
	votes: Vec<(usize, Vote)>,
	/// Each validator's latest row.
	latest: Vec<Option<Row>>,
}

impl<S: Sink> Rounds<S> {
	fn new(sink: S) -> Self {
		Self { sink, number: 0, votes: Vec::new(), latest: Vec::new() }
	}

	#[inline]
	fn add(&mut self, row: Row, names: &Names) -> anyhow::Result<()> {
		if row.round != self.number && !self.votes.is_empty() {
			self.sink.round(self.number, &self.votes, names);
			self.votes.clear();
		}
		self.number = row.round;
		if self.latest.len() <= row.validator {
			self.latest.resize(names.len(), None);
		}
		match self.latest[row.validator].replace(row).filter(|earlier| earlier.round == row.round) {
			None => self.votes.push((row.validator, row.vote)),
			Some(earlier) if earlier.vote == row.vote => {}
			Some(earlier) => bail!(
				"line {}: {:?} has another vote for round {} on line {}; for a double vote, write one row \
				 with `conflict`",
				row.line,
				names.name(row.validator),
				row.round,
				earlier.line,
			),
		}
		Ok(())
	}

	fn finish(mut self, names: &Names) -> anyhow::Result<S> {
		ensure!(
			!self.votes.is_empty(),
			"there are no rows below the header, or none in --round-range"
		);
		self.sink.round(self.number, &self.votes, names);
		Ok(self.sink)
	}
}

/// A validator's profile in the earliest round that the file has for it.
type FirstProfile = (u64, Profile);
