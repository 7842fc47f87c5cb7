//! What the promises to a ballot allow. Safety rests on this file and on the node's ledger.

use super::{memory::Handover, view::nth_least, Memory, View};
use crate::{Ballot, Height, Promise};
use alloc::vec::Vec;

pub(super) enum Verdict<K, H> {
	/// Nothing can have been agreed, and nothing finalized beyond this block of this fork.
	Free(Height),
	/// This handover may have happened, so no other can.
	Bound(Handover<Vec<K>>),
	/// The same may hold on the fork of this block, and only that fork can tell.
	Elsewhere((Height, H)),
}

/// Judges the `promises` to `ballot`, whose handover is `offered`. They come from a majority, unless
/// governance has ordered a handover, which also settles that it is to be on this fork.
pub(super) fn judge<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &Memory<Vec<K>, H>,
	(ballot, offered): (Ballot<H>, &Handover<Vec<K>>),
	promises: &[&Promise<H>],
) -> Verdict<K, H> {
	// Any this many voters include one from every majority, so the least pledges of that many bound
	// the ballots that can have succeeded.
	let voters = view.voters.len();
	let blocking = voters.saturating_sub(view.settings.confirmations_of(voters)).saturating_add(1);
	if let Some(pledge) = nth_least(promises.iter().map(|it| it.pledge), blocking).flatten() {
		// A call shows that its handover is the only one that any ballot up to its own can agree on.
		match &memory.called {
			_ if pledge.ballot == ballot => return Verdict::Bound(offered.clone()),
			Some((called, handover)) if *called >= pledge.ballot => {
				return Verdict::Bound(handover.clone())
			}
			_ if !memory.is_ordered => return Verdict::Elsewhere(pledge.block),
			_ => {}
		}
	}

	// Likewise these include one from every quorum, so any lock that is not less than all of theirs
	// extends whatever can have been finalized.
	let blocking = view.spare().saturating_add(1);
	let Some(bound) = nth_least(promises.iter().map(|it| it.lock), blocking).flatten() else {
		return Verdict::Free(0);
	};
	let here = promises.iter().filter(|it| it.lock_is_here).filter_map(|it| it.lock);
	match (here.filter(|lock| *lock >= bound).min(), &view.successor) {
		(Some(lock), Some(next)) if lock.block.0 >= next.at => {
			Verdict::Bound(Handover { base: next.at, voters: next.voters.clone() })
		}
		(Some(lock), _) => Verdict::Free(lock.block.0),
		(None, _) if memory.is_ordered => Verdict::Free(0),
		(None, _) => Verdict::Elsewhere(bound.block),
	}
}
