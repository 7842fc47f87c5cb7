//! Reads judges' answers to claims, and the truth of each.

use super::{
	cells,
	header::{Column, Wanted},
	name_of, parse_encoding,
	records::Records,
	source::Source,
	Names, MAX_LINE_BYTES, MAX_UNSORTED_ROWS,
};
use anyhow::{bail, ensure, Context};
use encoding_rs::Encoding;
use std::path::{Path, PathBuf};
use weighted_voting_rules::claims::Answer;

#[derive(Default)]
pub struct Claim {
	pub name: String,
	pub truth: Option<bool>,
	/// By the judge's number.
	pub answers: Vec<(usize, Answer)>,
}

#[derive(clap::Args)]
pub struct Answers {
	/// CSV with the columns round, validator, vote and truth; plain or gzipped; `-` for standard input.
	///
	/// Limits: 20,000,000 rows, 2,000,000 claims, as many judges, 64 KiB a line and 256 bytes a name.
	pub file: Option<PathBuf>,
	/// Take the truths from this CSV, which has the claims' column and the truths'.
	#[arg(long, value_name = "FILE", requires = "file")]
	truths: Option<PathBuf>,
	/// The title of the column of claims.
	#[arg(long, value_name = "TITLE", default_value = "round")]
	round_column: String,
	/// The title of the column of judges.
	#[arg(long, value_name = "TITLE", default_value = "validator")]
	validator_column: String,
	/// The title of the column of answers.
	#[arg(long, value_name = "TITLE", default_value = "vote")]
	vote_column: String,
	/// The title of the column of truths.
	#[arg(long, value_name = "TITLE", default_value = "truth")]
	truth_column: String,
	/// The files' encoding, such as windows-1251 [default: UTF-8, UTF-16 or windows-1252]
	#[arg(long, value_parser = parse_encoding)]
	encoding: Option<&'static Encoding>,
}

/// A column's title, and what to tell someone whose file lacks it.
type Title<'a> = (&'a str, &'static str);

struct Docket {
	claims: Vec<Claim>,
	names: Names,
}

impl Docket {
	fn claim(&mut self, cell: &[u8]) -> anyhow::Result<&mut Claim> {
		let number = cells::round(cell).map(|it| it.to_string());
		let index = self.names.index(number.as_ref().map_or(cell, String::as_bytes))?;
		if index == self.claims.len() {
			self.claims.push(Claim { name: self.names.name(index).into(), ..Claim::default() });
		}
		Ok(&mut self.claims[index])
	}
}

impl Claim {
	/// A blank says nothing.
	fn note_truth(&mut self, cell: &[u8]) -> anyhow::Result<()> {
		let truth = match cells::answer(cell) {
			Some(it @ (Answer::Approve | Answer::Reject)) => it == Answer::Approve,
			_ if cells::text(cell).is_empty() => return Ok(()),
			_ => bail!(
				"unknown truth {}; expected valid, invalid, 1, 0, yes, no, true or false",
				cells::quoted(cell)
			),
		};
		ensure!(
			self.truth.replace(truth) != Some(!truth),
			"claim {:?} has another truth above",
			self.name
		);
		Ok(())
	}
}

impl Answers {
	/// In order of their numbers or, if they have other names, of the file.
	pub fn read(&self, path: &Path) -> anyhow::Result<Vec<Claim>> {
		let round = (&*self.round_column, "Name the claims' column with --round-column.");
		let judge = (&*self.validator_column, "Name the judges' column with --validator-column.");
		let vote = (&*self.vote_column, "Name the answers' column with --vote-column.");
		let truth = (
			&*self.truth_column,
			"Name the truths' column with --truth-column, or their file with --truths.",
		);
		let (mut docket, mut judges) =
			(Docket { claims: Vec::new(), names: Names::of("claim") }, Names::of("judge"));
		let columns = [round, judge, vote, truth];
		self.each_row(path, &columns[..if self.truths.is_some() { 3 } else { 4 }], |row| {
			let unknown = || format!("unknown answer {}; expected approve, reject, abstain, 1, 0, yes, no, true or false", cells::quoted(row[2]));
			let claim = docket.claim(row[0])?;
			claim.answers.push((judges.index(row[1])?, cells::answer(row[2]).with_context(unknown)?));
			row.get(3).map_or(Ok(()), |cell| claim.note_truth(cell))
		})?;
		if let Some(path) = &self.truths {
			self.each_row(path, &[round, truth], |row| docket.claim(row[0])?.note_truth(row[1]))?;
		}

		let mut claims = docket.claims;
		claims.retain(|it| !it.answers.is_empty());
		for Claim { name, answers, .. } in &mut claims {
			answers.sort_unstable_by_key(|it| it.0);
			answers.dedup();
			if let Some(pair) = answers.windows(2).find(|it| it[0].0 == it[1].0) {
				bail!(
					"{}: {:?} has two answers to claim {name:?}",
					name_of(path),
					judges.name(pair[0].0)
				);
			}
		}
		ensure!(
			claims.iter().any(|it| it.truth.is_some()),
			"{}: no claim has both an answer and a truth",
			name_of(path)
		);
		let number = |claim: &Claim| claim.name.parse::<u64>().ok();
		let named = Vec::from_iter(claims.iter().filter(|it| number(it).is_none()));
		match named.first() {
			None => claims.sort_by_cached_key(number),
			// A damaged cell would be a claim of its own.
			Some(it) => ensure!(
				2 * named.len() >= claims.len(),
				"{}: most claims are numbered, but not {:?}",
				name_of(path),
				it.name
			),
		}
		Ok(claims)
	}

	/// Passes the cells of each row, in the order of `titles`, to `take`.
	fn each_row(
		&self,
		path: &Path,
		titles: &[Title],
		mut take: impl FnMut(&[&[u8]]) -> anyhow::Result<()>,
	) -> anyhow::Result<()> {
		let column =
			|&(title, advice): &Title| Column { title: cells::folded(title.as_bytes()), advice };
		let wanted = Wanted {
			columns: titles.iter().map(column).collect(),
			unwanted: None,
			max_line_bytes: MAX_LINE_BYTES,
		};
		wanted.check()?;
		let mut read = || {
			let (mut records, header) =
				Records::open(Source::open(path)?.text(self.encoding)?, &wanted)?;
			let mut rows = 0;
			while records.advance()? {
				if !records.has_no_data(&header.columns, &wanted) {
					rows += 1;
					ensure!(rows <= MAX_UNSORTED_ROWS, "there are over {MAX_UNSORTED_ROWS} rows");
					let row = Vec::from_iter(header.columns.iter().map(|it| records.cell(*it)));
					take(&row).with_context(|| format!("line {}", records.line))?;
				}
			}
			Ok(())
		};
		read().with_context(|| name_of(path))
	}
}
