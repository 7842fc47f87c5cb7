//! Fills in the approvals that a list of misses leaves out.

use super::{
	layout::{Count, Layout},
	rows::Votes,
	Names, Sink, MAX_IMPLIED_VOTES, MAX_UNSORTED_ROWS,
};
use anyhow::{bail, ensure, Context};
use weighted_voting_rules::Vote;

/// Every validator sits in every round, so the whole list is read before the first round is known.
pub fn expand<S: Sink>(
	mut rows: impl Votes,
	layout: &Layout,
	mut sink: S,
) -> anyhow::Result<(S, Names)> {
	let count = layout.validator_count.context(
		"a list of misses leaves out those who never miss; pass --validator-count N, or \
		 --validator-count listed",
	)?;
	let (mut names, mut misses) = (Names::default(), Vec::new());
	while let Some(row) = rows.next(&mut names)? {
		let line = row.line;
		ensure!(misses.len() < MAX_UNSORTED_ROWS, "line {line}: over {MAX_UNSORTED_ROWS} misses");
		if layout.round_range.as_ref().is_some_and(|range| !range.contains(&row.round)) {
			bail!("line {line}: round {} is outside --round-range", row.round);
		}
		if matches!(count, Count::Exactly(count) if names.len() > count) {
			bail!("line {line}: the list has more validators than --validator-count");
		}
		misses.push((row.round, row.validator));
	}
	misses.sort_unstable();

	let listed = misses.first().zip(misses.last()).map(|(first, last)| first.0..=last.0);
	let rounds = layout.round_range.clone().or(listed);
	let rounds = rounds.context("there are no rows below the header, and no --round-range")?;
	let count = match count {
		Count::Exactly(count) => count,
		Count::Listed if misses.is_empty() => bail!("there are no rows below the header"),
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
