//! The flags that say how a file is laid out.

use super::{
	cells,
	header::{Column, Wanted},
	MAX_LINE_BYTES, MAX_VALIDATORS, MAX_WIDE_LINE_BYTES,
};
use anyhow::{bail, ensure, Context};
use std::ops::RangeInclusive;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Kind {
	/// A row for each vote.
	Long,
	/// A row for each round, and a column for each validator.
	Wide,
	/// A row for each missed vote. All others approve.
	Misses,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Blank {
	/// The validator missed its vote.
	Absent,
	/// The validator was not on that round's committee.
	NoSeat,
}

/// How many validators a list of misses is about.
#[derive(Clone, Copy)]
pub enum Count {
	Listed,
	Exactly(usize),
}

#[derive(clap::Args)]
pub struct Layout {
	/// How the file is laid out.
	#[arg(long = "layout", value_name = "LAYOUT", value_enum, default_value = "long")]
	pub kind: Kind,
	/// The title of the column of rounds.
	#[arg(long, value_name = "TITLE", default_value = "round")]
	round_column: String,
	/// The title of the column of validators [default: validator]
	#[arg(long, value_name = "TITLE")]
	validator_column: Option<String>,
	/// The title of the column of votes [default: vote]
	#[arg(long, value_name = "TITLE")]
	vote_column: Option<String>,
	/// In a wide table, a column that is not a validator; in a list of misses, one that is not votes. It can be repeated.
	#[arg(long, value_name = "TITLE")]
	skip_column: Vec<String>,
	/// In a wide table, what an empty cell means.
	#[arg(long, value_enum)]
	pub blank: Option<Blank>,
	/// For a list of misses, the number of validators, or `listed` if each has missed a vote.
	#[arg(long, value_name = "N", value_parser = count)]
	pub validator_count: Option<Count>,
	/// The rounds to take. In a list of misses, also those with no row [default: its first to its last]
	#[arg(long, value_name = "FIRST-LAST", value_parser = range)]
	pub round_range: Option<RangeInclusive<u64>>,
}

fn count(text: &str) -> anyhow::Result<Count> {
	match text.parse() {
		Ok(count @ 1..=MAX_VALIDATORS) => Ok(Count::Exactly(count)),
		_ if text == "listed" => Ok(Count::Listed),
		_ => bail!("expected `listed`, or a number from 1 to {MAX_VALIDATORS}"),
	}
}

fn range(text: &str) -> anyhow::Result<RangeInclusive<u64>> {
	let ends = text.split_once('-').and_then(|(a, b)| Some(a.parse().ok()?..=b.parse().ok()?));
	ends.filter(|range| !range.is_empty()).context("expected two rounds in order, such as 1-900")
}

impl Layout {
	#[inline]
	pub fn takes(&self, round: u64) -> bool {
		self.round_range.as_ref().is_none_or(|range| range.contains(&round))
	}

	/// The titles of `--skip-column`, if the header has them all.
	pub fn skipped(&self, titles: &[String]) -> anyhow::Result<Vec<String>> {
		let skipped: Vec<_> =
			self.skip_column.iter().map(|it| cells::folded(it.as_bytes())).collect();
		if let Some(title) = skipped.iter().find(|title| !titles.contains(title)) {
			bail!("the header has no `{title}` column for --skip-column");
		}
		Ok(skipped)
	}

	/// Refuses flags that belong to another layout.
	pub fn wanted(&self, with_profiles: bool) -> anyhow::Result<Wanted> {
		use Kind::*;
		for (is_given, flag, fits, layout) in [
			(
				self.validator_column.is_some(),
				"validator-column",
				self.kind != Wide,
				"long or misses",
			),
			(self.vote_column.is_some(), "vote-column", self.kind == Long, "long"),
			(with_profiles, "profiles-from-file", self.kind == Long, "long"),
			(!self.skip_column.is_empty(), "skip-column", self.kind != Long, "wide or misses"),
			(self.blank.is_some(), "blank", self.kind == Wide, "wide"),
			(self.validator_count.is_some(), "validator-count", self.kind == Misses, "misses"),
		] {
			ensure!(!is_given || fits, "--{flag} needs --layout {layout}");
		}

		let column =
			|title: &str, advice| Column { title: cells::folded(title.as_bytes()), advice };
		let round = column(&self.round_column, "Name the rounds' column with --round-column.");
		let validator = column(
			self.validator_column.as_deref().unwrap_or("validator"),
			"Name the validators' column with --validator-column, or if each has its own, pass --layout wide.",
		);
		let vote = column(
			self.vote_column.as_deref().unwrap_or("vote"),
			"Name the votes' column with --vote-column, or if only missed votes have a row, pass --layout misses.",
		);
		let profile = with_profiles.then(|| column("profile", "--profiles-from-file needs it."));
		let is_long = column("vote", "for a row for each vote, pass --layout long");
		let (columns, unwanted, max_line_bytes) = match self.kind {
			Long => (
				[round, validator, vote].into_iter().chain(profile).collect(),
				None,
				MAX_LINE_BYTES,
			),
			Wide => (vec![round], Some(is_long), MAX_WIDE_LINE_BYTES),
			Misses => (vec![round, validator], Some(is_long), MAX_LINE_BYTES),
		};
		let wanted = Wanted { columns, unwanted, max_line_bytes };
		wanted.check().map(|()| wanted)
	}
}
