//! Files with a row for each vote, or for each missed one.

use super::{
	cells,
	header::Wanted,
	layout::{Kind, Layout},
	records::Records,
	Names,
};
use anyhow::{ensure, Context};
use std::io::Read;
use weighted_voting_rules::Vote;

#[derive(Clone, Copy)]
pub struct Row {
	pub round: u64,
	pub validator: usize,
	pub line: u32,
	pub vote: Vote,
}

/// Gives votes in the order of the file.
pub trait Votes {
	fn next(&mut self, names: &mut Names) -> anyhow::Result<Option<Row>>;
}

pub struct Rows<'a> {
	pub records: Records,
	layout: &'a Layout,
	wanted: &'a Wanted,
	/// The round and the validator; the vote, unless all are misses; and perhaps the profile.
	pub columns: Vec<usize>,
}

impl<'a> Rows<'a> {
	pub fn new(
		text: Box<dyn Read>,
		wanted: &'a Wanted,
		layout: &'a Layout,
	) -> anyhow::Result<Self> {
		let (records, header) = Records::open(text, wanted)?;
		Ok(Self { records, layout, wanted, columns: header.columns })
	}

	#[inline]
	fn parse(&self, names: &mut Names) -> anyhow::Result<Option<Row>> {
		let cell = |column: usize| self.records.cell(self.columns[column]);
		let Some(round) = cells::round(cell(0)) else {
			ensure!(
				self.records.has_no_data(&self.columns, self.wanted),
				cells::not_a_round(cell(0))
			);
			return Ok(None);
		};
		// Whoever has missed a vote in any round is a validator in all.
		if !self.layout.takes(round) && self.layout.kind != Kind::Misses {
			return Ok(None);
		}
		let validator = names.index(cell(1))?;
		let vote = match self.columns.len() {
			2 => Vote::Absent,
			_ => cells::vote(cell(2)).with_context(|| cells::not_a_vote(cell(2)))?,
		};
		if self.columns.len() == 4 {
			let profile = cells::text(cell(3)).replace(',', ".").parse();
			let profile =
				profile.with_context(|| format!("the profile {}", cells::quoted(cell(3))))?;
			names.note_profile(validator, (round, profile));
		}
		Ok(Some(Row { round, validator, line: self.records.line as u32, vote }))
	}
}

impl Votes for Rows<'_> {
	#[inline]
	fn next(&mut self, names: &mut Names) -> anyhow::Result<Option<Row>> {
		while self.records.advance()? {
			let row = self.parse(names).with_context(|| format!("line {}", self.records.line))?;
			if row.is_some() {
				return Ok(row);
			}
		}
		Ok(None)
	}
}
