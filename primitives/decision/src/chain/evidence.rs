//! What the promises to a ballot allow. Safety rests on this file and on the node's ledger.

use super::{memory::Handover, order::Electorate, view::nth_least, Memory, View};
use crate::{Ballot, Height, Lock, Promise};
use alloc::vec::Vec;

pub(super) enum Verdict<K, H> {
	/// Nothing can have been agreed, and nothing finalized beyond this block of this fork.
	Free(Height),
	/// This handover may have happened, so no other can.
	Bound(Handover<Vec<K>>),
	/// The same may hold on the fork of this block, and only that fork can tell.
	Elsewhere((Height, H)),
}

/// Judges the `promises` to `ballot`, whose handover is `offered`. They are as many as `electorate`
/// needs. A lock above `ceiling` does not count as being on this fork.
pub(super) fn judge<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	electorate: &Electorate<K, H>,
	memory: &Memory<Vec<K>, H>,
	(ballot, offered, ceiling): (Ballot<H>, &Handover<Vec<K>>, Height),
	promises: &[&Promise<H>],
) -> Verdict<K, H> {
	// Any of the blocks would do, but one may be a liar's that nobody has. So ballots take turns.
	let elsewhere = |blocks: Vec<(Height, H)>| {
		let turn = ballot.number.checked_rem(blocks.len() as u64)?;
		let block = blocks.get(turn as usize).filter(|_| !electorate.insists())?;
		Some(Verdict::Elsewhere(*block))
	};

	// Any this many voters include an honest one from every majority, so the least pledges of that many
	// bound the ballots that can have succeeded.
	let voters = view.voters.len();
	let blocking = voters.saturating_sub(view.settings.confirmations_of(voters)).saturating_add(1);
	if let Some(bound) = nth_least(promises.iter().map(|it| it.pledge), blocking).flatten() {
		let pledges = promises.iter().filter_map(|it| it.pledge).filter(|it| *it >= bound);
		// A call shows that its handover is the only one that any ballot up to its own can agree on.
		let verdict = match &memory.called {
			_ if bound.ballot == ballot => Some(Verdict::Bound(offered.clone())),
			Some((called, handover)) if *called >= bound.ballot => {
				Some(Verdict::Bound(handover.clone()))
			}
			_ => elsewhere(pledges.map(|pledge| pledge.block).collect()),
		};
		if let Some(verdict) = verdict {
			return verdict;
		}
	}

	// Likewise these include an honest one from every quorum, so any true lock that is not less than all
	// of theirs extends whatever can have been finalized. It takes as many as the majority can give: a
	// key whose ledger is lost, or that runs twice, goes on precommitting after its promise.
	let believed = electorate.liars.saturating_add(1);
	let most = electorate.needed.saturating_sub(electorate.liars);
	let blocking = view.spare().saturating_add(believed).max(most);
	let Some(bound) = nth_least(promises.iter().map(|it| it.lock), blocking).flatten() else {
		return Verdict::Free(0);
	};
	let high = |promise: &&Promise<H>| promise.lock.filter(|lock| *lock >= bound);
	let here = promises.iter().filter(|it| it.lock_is_here).filter_map(high);
	let here: Vec<_> = here.map(|lock| lock.block.0).filter(|at| *at <= ceiling).collect();
	let is_believed = here.len() >= believed;
	match (nth_least(here.into_iter(), believed).filter(|_| is_believed), &view.successor) {
		(Some(height), Some(next)) if height >= next.at => {
			Verdict::Bound(Handover { base: next.at, voters: next.voters.clone() })
		}
		(Some(height), _) => Verdict::Free(height),
		(None, _) => {
			let locks = promises.iter().filter_map(high);
			elsewhere(locks.map(|Lock { block, .. }| block).collect()).unwrap_or(Verdict::Free(0))
		}
	}
}
