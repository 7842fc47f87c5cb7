//! Tables with a row for each round, and a column for each validator.

use super::{
	cells,
	header::Wanted,
	layout::{Blank, Layout},
	records::Records,
	rows::{Row, Votes},
	Names,
};
use anyhow::{bail, ensure, Context};
use std::io::Read;
use weighted_voting_rules::Vote;

#[derive(Clone, Copy, PartialEq)]
enum Role {
	Validator(usize),
	/// The round, or one that is skipped.
	Other,
	/// It must be empty.
	Untitled,
}

pub struct Table<'a> {
	records: Records,
	layout: &'a Layout,
	round_column: usize,
	/// Empty until the header has been read.
	titles: Vec<String>,
	roles: Vec<Role>,
	/// What is left of the present record, last first.
	votes: Vec<Row>,
}

impl<'a> Table<'a> {
	pub fn new(text: Box<dyn Read>, wanted: &Wanted, layout: &'a Layout) -> anyhow::Result<Self> {
		let (records, header) = Records::open(text, wanted)?;
		let round_column = header.columns[0];
		Ok(Self { records, layout, round_column, titles: vec![], roles: vec![], votes: vec![] })
	}

	fn read_header(&mut self, names: &mut Names) -> anyhow::Result<()> {
		self.titles = self.records.titles();
		let skipped = self.layout.skipped(&self.titles)?;
		for (index, title) in self.titles.iter().enumerate() {
			self.roles.push(if index == self.round_column || skipped.contains(title) {
				Role::Other
			} else if title.is_empty() {
				Role::Untitled
			} else {
				let (known, cell) = (names.len(), self.records.cell(index));
				let is_new = names.index(cell)? == known;
				ensure!(is_new, "the header has two {} columns", cells::quoted(cell));
				Role::Validator(known)
			});
		}
		ensure!(names.len() > 0, "the header has no column for any validator");
		Ok(())
	}

	fn read_votes(&mut self, names: &Names) -> anyhow::Result<()> {
		let (records, cell) = (&self.records, self.records.cell(self.round_column));
		let Some(round) = cells::round(cell) else {
			if (0..records.cells).all(|index| records.is_blank(index)) {
				return Ok(());
			}
			// Files get joined end to end.
			let titles = self.records.titles();
			ensure!(titles.contains(&self.titles[self.round_column]), cells::not_a_round(cell));
			ensure!(titles == self.titles, "this header differs from the first");
			return Ok(());
		};
		if !self.layout.takes(round) {
			return Ok(());
		}
		for index in 0..records.cells.max(self.roles.len()) {
			match self.roles.get(index) {
				Some(&Role::Validator(validator)) => {
					let vote = self.vote(index);
					let vote =
						vote.with_context(|| format!("column {:?}", names.name(validator)))?;
					let line = records.line as u32;
					self.votes.extend(vote.map(|vote| Row { round, validator, line, vote }));
				}
				Some(Role::Other) => {}
				_ if records.is_blank(index) => {}
				Some(Role::Untitled) => bail!(
					"column {} has no title; if it is not a validator, pass --skip-column ''",
					index + 1,
				),
				None => bail!("it has more cells than the header"),
			}
		}
		self.votes.reverse();
		Ok(())
	}

	/// `None` if the validator had no seat.
	fn vote(&self, index: usize) -> anyhow::Result<Option<Vote>> {
		let cell = self.records.cell(index);
		if let Some(vote) = cells::vote(cell) {
			return Ok(Some(vote));
		}
		ensure!(
			self.records.is_blank(index),
			"{}. If the column is not a validator, name it with --skip-column",
			cells::not_a_vote(cell),
		);
		match self.layout.blank {
			Some(Blank::Absent) => Ok(Some(Vote::Absent)),
			Some(Blank::NoSeat) => Ok(None),
			None => bail!("the cell is empty; pass --blank absent or --blank no-seat"),
		}
	}
}

impl Votes for Table<'_> {
	fn next(&mut self, names: &mut Names) -> anyhow::Result<Option<Row>> {
		while self.votes.is_empty() && self.records.advance()? {
			let outcome = if self.titles.is_empty() {
				self.read_header(names)
			} else {
				self.read_votes(names)
			};
			outcome.with_context(|| format!("line {}", self.records.line))?;
		}
		Ok(self.votes.pop())
	}
}
