//! Fills in the approvals that a list of misses leaves out.

use super::{
	cells,
	layout::{Count, Layout},
	rows::{Rows, Votes},
	Names, Sink, MAX_IMPLIED_VOTES, MAX_UNSORTED_ROWS,
};
use anyhow::{bail, ensure, Context};
use weighted_voting_rules::Vote;

/// The columns beside the round and the validator. If one holds votes, the rows are not all misses.
struct Extras(Vec<Extra>);

struct Extra {
	index: usize,
	title: String,
	/// Whether each of its cells so far is a vote, a count or blank.
	is_votes: bool,
	/// Whether one approves, and whether one does not.
	has: [bool; 2],
}

impl Extras {
	/// Reads the header.
	fn of(rows: &mut Rows, layout: &Layout) -> anyhow::Result<Self> {
		rows.records.advance()?;
		let titles = rows.records.titles();
		let skipped = layout.skipped(&titles)?;
		let others = titles.into_iter().enumerate().filter(|(index, title)| {
			!rows.columns.contains(index) && !title.is_empty() && !skipped.contains(title)
		});
		let extra = |(index, title)| Extra { index, title, is_votes: true, has: [false; 2] };
		Ok(Self(others.map(extra).collect()))
	}

	fn note(&mut self, rows: &Rows) {
		for extra in self.0.iter_mut().filter(|it| it.is_votes) {
			let cell = rows.records.cell(extra.index);
			match cells::vote(cell) {
				// A count of 1 or a flag that is always true is no vote, but this word is.
				Some(Vote::Approve) if cells::folded(cell) == "approve" => extra.has = [true; 2],
				Some(vote) => extra.has[usize::from(vote == Vote::Approve)] = true,
				// A count of hits.
				None if cells::round(cell).is_some() => extra.has[1] = true,
				None => extra.is_votes = rows.records.is_blank(extra.index),
			}
		}
	}

	/// `is_full` says that the file has a row for each of its validators in each of several rounds.
	fn check(&self, is_full: bool) -> anyhow::Result<()> {
		if let Some(Extra { title, .. }) =
			self.0.iter().find(|it| it.is_votes && it.has == [true; 2])
		{
			bail!(
				"the column {title:?} holds approvals or counts of them, so not every row is a miss; for \
				 single votes pass --layout long --vote-column {title:?} or, if it is neither, --skip-column {title:?}",
			);
		}
		if let Some(Extra { title, .. }) = self.0.first().filter(|_| is_full) {
			bail!(
				"every listed validator would miss every round; if {title:?} holds the votes, pass --layout long \
				 and --vote-column, or else --skip-column {title:?}"
			);
		}
		Ok(())
	}
}

/// Every validator sits in every round, so the whole list is read before the first round is known.
pub fn expand<S: Sink>(mut rows: Rows, layout: &Layout, mut sink: S) -> anyhow::Result<(S, Names)> {
	let count = layout.validator_count.context(
		"a list of misses leaves out those who never miss; pass --validator-count N, or \
		 --validator-count listed",
	)?;
	let (mut names, mut misses) = (Names::default(), Vec::new());
	let mut extras = Extras::of(&mut rows, layout)?;
	while let Some(row) = rows.next(&mut names)? {
		extras.note(&rows);
		let line = row.line;
		ensure!(misses.len() < MAX_UNSORTED_ROWS, "line {line}: over {MAX_UNSORTED_ROWS} misses");
		if matches!(count, Count::Exactly(count) if names.len() > count) {
			bail!("line {line}: the list has more validators than --validator-count");
		}
		misses.push((row.round, row.validator));
	}
	misses.sort_unstable();
	misses.dedup();
	let listed_rounds = misses.chunk_by(|one, next| one.0 == next.0).count();
	extras.check(listed_rounds > 1 && misses.len() == listed_rounds * names.len())?;
	misses.retain(|(round, _)| layout.takes(*round));

	let listed = misses.first().zip(misses.last()).map(|(first, last)| first.0..=last.0);
	let rounds = layout.round_range.clone().or(listed);
	let rounds = rounds.context("there are no rows below the header, and no --round-range")?;
	let count = match count {
		Count::Exactly(count) => count,
		Count::Listed if names.len() == 0 => bail!("there are no rows below the header"),
		Count::Listed => names.len(),
	};
	let (first, last) = (*rounds.start(), *rounds.end());
	ensure!(
		(last - first).saturating_add(1).saturating_mul(count as u64) <= MAX_IMPLIED_VOTES,
		"rounds {first} to {last} of {count} validators make over {MAX_IMPLIED_VOTES} votes",
	);
	for number in 1.. {
		if names.len() == count {
			break;
		}
		names.index(format!("unlisted {number}").as_bytes())?;
	}

	let (mut misses, mut votes) = (misses.into_iter().peekable(), Vec::new());
	for round in rounds {
		votes.clear();
		votes.extend((0..count).map(|validator| (validator, Vote::Approve)));
		while let Some((_, validator)) = misses.next_if(|miss| miss.0 == round) {
			votes[validator].1 = Vote::Absent;
		}
		sink.round(round, &votes, &names);
	}
	Ok((sink, names))
}
