//! Standard changes: rotations, voters that leave or return, and the release from promises.

use super::{
	order::Electorate, seating::Seating, strikes::Strikes, view::Since, Memory, Obstacle, Step,
	View,
};
use crate::{heartbeat::FRESH, Heartbeat, Successor};
use alloc::{collections::BTreeSet, vec::Vec};

/// The successors, if they run their set. Any later majority of them then has the proof of it.
pub(super) fn confirmed<'a, K: Ord + Clone, H: Ord + Copy>(
	view: &'a View<K, H>,
	electorate: &Electorate<K, H>,
) -> Option<&'a [K]> {
	let next = view.successor.as_ref()?;
	let enacted = view.heard(&next.voters, Since::Ever).filter(|it| it.set_id > view.set_id);
	let is_confirmed = enacted.count() >= view.settings.confirmations_of(next.voters.len());
	(is_confirmed || electorate.has_moved_on() || is_presumed(view, next)).then_some(&next.voters)
}

/// Whether the next rotation is waiting for heartbeats that do not come, with no sign of a stall. Stock
/// GRANDPA takes every change to be in force, and then so does the chain.
fn is_presumed<K: Ord + Clone, H: Ord + Copy>(view: &View<K, H>, next: &Successor<K>) -> bool {
	let heard = |keys| view.heard(keys, Since::Regularly);
	// Voters who were stalled when they were last heard have not finalized it since.
	let is_stuck = |it: &&Heartbeat<H>| it.is_stalled || it.promise.is_some();
	if view.now < next.at.saturating_add(FRESH)
		|| view.in_set(Since::Ever).filter(is_stuck).count() > view.spare()
		|| heard(&next.voters).count() >= view.settings.confirmations_of(next.voters.len())
	{
		return false;
	}
	// On the small side of a split, the only one to say that it is behind may be an author with no seat.
	let everyone =
		BTreeSet::from_iter(view.voters.iter().chain(&next.voters).chain(view.validator_keys()));
	let (enacted, behind): (Vec<&Heartbeat<H>>, Vec<_>) =
		view.heard(everyone, Since::Regularly).partition(|it| it.set_id > view.set_id);
	let is_waiting = view.unbenched() != BTreeSet::from_iter(&next.voters);
	is_waiting && (behind.is_empty() || behind.len() < enacted.len())
}

/// `must_renew` asks for a new set even of the same voters, which frees those who have promised.
pub(super) fn plan<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Memory<Vec<K>, H>,
	must_renew: bool,
) -> Step<K> {
	if view.successor.is_some() {
		return Step::Wait(Obstacle::ChangeInFlight);
	}
	let (settings, seating) = (&view.settings, Seating::new(view));
	let Some(rotation) = seating.rotation() else { return Step::Wait(Obstacle::ChangeInFlight) };
	let (needed, wanted) = match (settings.enabled, memory.is_alarmed()) {
		(true, false) => seating.amend(&rotation, Strikes::factors(&memory.notes.strikes)),
		// Finality has stopped. A handover would drop the change, and leave a header that schedules one
		// and is never justified, at which a bridge's relayer stops.
		(true, true) if !must_renew => (seating.in_force.clone(), Some(seating.in_force.clone())),
		_ => (rotation.clone(), Some(rotation.clone())),
	};

	let is_due = view.now >= view.last_change.saturating_add(settings.change_interval);
	let is_settled = wanted.as_ref() == Some(&seating.in_force);
	let voters = wanted.filter(|_| is_due).unwrap_or(needed);
	if voters != seating.in_force || must_renew {
		let leaving = rotation.difference(&voters).map(|key| (*key).clone()).collect();
		Strikes::add(&mut memory.notes.strikes, leaving, view.now, settings);
		return Step::Standard(voters.into_iter().cloned().collect());
	}
	memory.notes.is_reduced = view.is_short_of_validators(&view.voters);
	Step::Wait(match settings.enabled {
		_ if !is_settled => Obstacle::RateLimited,
		true => Obstacle::NothingToDo,
		false => Obstacle::SwitchedOff,
	})
}
