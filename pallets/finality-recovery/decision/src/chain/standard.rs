//! Standard changes: rotations, voters that leave or return, and the release from promises.

use super::{view::Since, Obstacle, Step, View};
use crate::{seats::deserving, Candidate};
use alloc::{collections::BTreeSet, vec::Vec};

/// Whether the successors run their set. Any later majority of them then has the proof of it.
pub(super) fn is_confirmed<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	is_ordered: bool,
) -> bool {
	let Some(next) = &view.successor else { return false };
	let has_enacted =
		|keys| view.heard(keys, Since::Ever).filter(|it| it.set_id > view.set_id).count();
	has_enacted(&next.voters) >= view.settings.confirmations_of(next.voters.len())
		// Governance does not wait for a majority, and must not name a set id that is taken.
		|| (is_ordered && has_enacted(&view.voters).max(has_enacted(&next.voters)) > 0)
}

/// `must_renew` asks for a new set even of the same voters, which frees those who have promised.
pub(super) fn plan<K: Ord + Clone, H: Ord + Copy>(view: &View<K, H>, must_renew: bool) -> Step<K> {
	if view.successor.is_some() {
		return Step::Wait(Obstacle::ChangeInFlight);
	}
	let settings = &view.settings;
	let candidate = |(key, benched): &(K, bool)| Candidate {
		streak: view.presence.get(key).map_or(0, |presence| presence.streak(view.now, settings)),
		key: key.clone(),
		benched: *benched,
	};
	let candidates: Vec<_> = view.validators.iter().map(candidate).collect();
	let in_force: BTreeSet<_> = view.voters.iter().collect();
	let minimum = candidates.len().min(settings.min_voters as usize).max(1);
	let fill = |chosen| filled(chosen, &candidates, minimum).unwrap_or_else(|| in_force.clone());

	let (rotation, wanted) = if settings.enabled {
		let seated = candidates.iter().filter(|candidate| !candidate.benched).collect();
		(fill(seated), fill(deserving(settings, &candidates, &in_force)))
	} else {
		let everyone = fill(candidates.iter().collect());
		(everyone.clone(), everyone)
	};
	let is_due = view.now >= view.last_change.saturating_add(settings.change_interval);
	let change_to = |keys: BTreeSet<&K>| Step::Standard(keys.into_iter().cloned().collect());
	match wanted != in_force || must_renew {
		true if is_due => change_to(wanted),
		_ if rotation != in_force && !is_due => change_to(rotation),
		true => Step::Wait(Obstacle::RateLimited),
		false if settings.enabled => Step::Wait(Obstacle::NothingToDo),
		false => Step::Wait(Obstacle::SwitchedOff),
	}
}

/// `chosen`, and as many live others as it takes to reach `minimum`, if there are that many.
fn filled<'a, K: Ord>(
	chosen: Vec<&'a Candidate<K>>,
	candidates: &'a [Candidate<K>],
	minimum: usize,
) -> Option<BTreeSet<&'a K>> {
	let mut keys: BTreeSet<_> = chosen.into_iter().map(|candidate| &candidate.key).collect();
	let mut live = candidates.iter().filter(|candidate| candidate.streak > 0);
	while keys.len() < minimum {
		keys.insert(&live.next()?.key);
	}
	Some(keys)
}
