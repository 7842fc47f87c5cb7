//! Standard changes: rotations, and voters that leave or return.

use crate::{quorum, Candidate, Decision, Reason, Settings, View};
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

/// The candidates, less the long silent and those that have not earned their return.
fn deserving<'a, K: Ord>(
	settings: &Settings,
	candidates: &'a [Candidate<K>],
	in_force: &BTreeSet<&K>,
) -> Vec<&'a Candidate<K>> {
	let Settings { leave_after, return_after, min_voters, .. } = *settings;
	let mut chosen: Vec<_> = candidates
		.iter()
		.filter(|candidate| {
			!candidate.benched || i64::from(candidate.streak) >= return_after.into()
		})
		.collect();

	// Without a responsive quorum the change would never be finalized. This also keeps a minority
	// that censors the others from removing them.
	let responsive = candidates
		.iter()
		.filter(|candidate| candidate.streak > 0 && in_force.contains(&candidate.key));
	if responsive.count() >= quorum(in_force.len()) {
		let is_silent = |candidate: &mut &Candidate<K>| {
			candidate.streak < 0 && candidate.streak.unsigned_abs() >= leave_after
		};
		chosen.sort_by_key(|candidate| core::cmp::Reverse(candidate.streak));
		while chosen.len() > min_voters as usize && chosen.pop_if(is_silent).is_some() {}
	}
	chosen
}
