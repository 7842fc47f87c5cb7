//! Standard changes: rotations, and voters that leave or return.

use crate::{seats::deserving, Candidate, Decision, Reason, View};
use alloc::{collections::BTreeSet, vec::Vec};

/// Whether enough of the successors say that they run it.
pub(crate) fn is_confirmed<K: Ord, H>(view: &View<K, H>) -> bool {
	let Some(next) = &view.successor else { return false };
	let confirmations = view.reporting(&next.voters, |report| {
		report.set_id == view.set_id.saturating_add(1) && report.finalized.0 >= next.at
	});
	confirmations.count() >= view.settings.confirmations_of(next.voters.len())
}

pub(crate) fn plan<K: Ord + Clone, H>(view: &View<K, H>) -> Decision<K> {
	if view.successor.is_some() {
		return Decision::Wait(Reason::ChangeInFlight);
	}
	let in_force: BTreeSet<_> = view.voters.iter().collect();
	let change_to = |chosen: Vec<&Candidate<K>>| {
		// Nodes refuse an empty set, so the benched serve if nobody else is left.
		let chosen = if chosen.is_empty() { view.candidates.iter().collect() } else { chosen };
		let keys: BTreeSet<_> = chosen.into_iter().map(|candidate| &candidate.key).collect();
		(!keys.is_empty() && keys != in_force)
			.then(|| Decision::Standard(keys.into_iter().cloned().collect()))
	};
	if !view.settings.enabled {
		let everyone = view.candidates.iter().collect();
		return change_to(everyone).unwrap_or(Decision::Wait(Reason::SwitchedOff));
	}

	let wanted = change_to(deserving(&view.settings, &view.candidates, &in_force));
	if view.now >= view.last_change.saturating_add(view.settings.change_interval) {
		return wanted.unwrap_or(Decision::Wait(Reason::NothingToDo));
	}
	let rotation =
		change_to(view.candidates.iter().filter(|candidate| !candidate.benched).collect());
	let reason = if wanted.is_some() { Reason::RateLimited } else { Reason::NothingToDo };
	rotation.unwrap_or(Decision::Wait(reason))
}
