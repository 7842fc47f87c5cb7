//! Whether a handover is needed at all.

use super::{
	ballot, memory::Kept, order::Electorate, standard, strikes::Strikes, view::Since::Lately,
	Memory, Obstacle, Step, View,
};
use crate::{quorum, Height};
use alloc::vec::Vec;

/// The blocks that GRANDPA gets to resume by itself once a quorum is back.
const PATIENCE: Height = 12;

/// The blocks that the absent get to return while stock GRANDPA would be finalizing without them.
const SHORT_GRACE: Height = 5;

/// What to do while no ballot is open.
pub(super) fn examine<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	electorate: &Electorate<K, H>,
	memory: &mut Kept<K, H>,
) -> Step<K> {
	let promisers = promisers(view, memory);
	let (promised, quorum) = (promisers.len(), quorum(view.voters.len()));
	let present = view.heard(&view.voters, Lately).count();
	let has_free_quorum = present.saturating_sub(promised) >= quorum;
	let is_alarmed = memory.is_alarmed();
	let stuck = memory.stuck.take();
	let is_held_up = is_alarmed && promised > 0 && !has_free_quorum && present >= quorum;
	// Promises are for good, so a recovery that has begun is finished even if it is switched off. A
	// single one may be a lie, which finality then shows by running.
	let is_blocked = promised > view.spare().max(1)
		|| (is_held_up && stuck_for(view, memory, stuck) >= SHORT_GRACE);
	let is_allowed = view.settings.enabled || promised > 1;
	let stalled = view.in_set(Lately).filter(|it| is_allowed && it.is_stalled).count();
	memory.is_halted = is_blocked || (stalled > view.spare() && (stalled > 1 || is_alarmed));

	let has_majority = view.in_set(Lately).count() >= view.majority();
	let is_pressing = is_outdone(view, memory, has_free_quorum) || is_blocked || memory.is_ordered;
	let is_at_once = electorate.is_ordered() || (is_pressing && has_majority);
	let obstacle = if is_at_once || (stalled >= view.majority() && has_had_grace(memory)) {
		let is_patient = !is_at_once && present >= quorum && has_patience(view, memory, stuck);
		// The same voters can only be helped if it is GRANDPA itself that is stuck, and then only once.
		let can_start_anew = is_at_once
			|| present < quorum
			|| (stalled >= quorum
				&& (view.last_forced == 0 || view.finalized() > view.last_forced));
		let is_unchanged =
			|heirs: &[K]| heirs.len() == view.voters.len() && view.is_among_voters(heirs);
		match (electorate.obstacle, electorate.heirs(Lately)) {
			(Some(obstacle), _) => obstacle,
			_ if is_patient => Obstacle::QuorumIsPresent,
			(_, Some(heirs)) if !can_start_anew && is_unchanged(&heirs) => {
				Obstacle::QuorumIsPresent
			}
			(_, Some(heirs)) => {
				strike_if_alone(view, memory, promisers);
				return ballot::open_for(view, memory, heirs, 0);
			}
			(_, None) => Obstacle::TooFewLive,
		}
	} else {
		Obstacle::TooFewReports
	};
	// A standard change could not be finalized now.
	if memory.is_halted || memory.is_ordered {
		return Step::Wait(obstacle);
	}
	match standard::plan(view, memory, promised > 0) {
		Step::Wait(Obstacle::NothingToDo) if stalled > 0 || is_alarmed => Step::Wait(obstacle),
		step @ Step::Standard(_) => {
			strike_if_alone(view, memory, promisers);
			step
		}
		step => step,
	}
}

/// The voters who say that they have promised. One who says so alone may be lying, and is believed
/// less and less often.
fn promisers<K: Ord + Clone, H: Ord + Copy>(view: &View<K, H>, memory: &Kept<K, H>) -> Vec<K> {
	let has_promised = |key: &&K| {
		view.heartbeat(key, Lately)
			.is_some_and(|it| it.set_id == view.set_id && it.promise.is_some())
	};
	let mut keys: Vec<_> = view.voters.iter().filter(has_promised).cloned().collect();
	if let [key] = &keys[..] {
		let intervals = Strikes::factors(&memory.notes.strikes)(key).saturating_sub(1);
		let wait = view.settings.change_interval.saturating_mul(intervals);
		keys.retain(|_| view.now >= view.last_change.saturating_add(wait));
	}
	keys
}

fn strike_if_alone<K: Ord + Clone, H>(view: &View<K, H>, memory: &mut Kept<K, H>, keys: Vec<K>) {
	if keys.len() == 1 {
		Strikes::add(&mut memory.notes.strikes, keys, view.now, &view.settings);
	}
}

/// Whether finality has stopped only because validators whom this set leaves out cannot vote. Stock
/// GRANDPA would be running, so that waits for no window.
fn is_outdone<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Kept<K, H>,
	has_free_quorum: bool,
) -> bool {
	let Some(alarm) = &mut memory.notes.alarm else { return false };
	let would_run = view.settings.enabled
		&& memory.notes.is_reduced
		&& alarm.is_raised()
		&& view.has_stock_quorum(Lately)
		&& view.heirs(Lately, 1).is_some_and(|it| !has_free_quorum || !view.is_among_voters(&it));
	alarm.outdone = would_run.then(|| alarm.outdone.unwrap_or(view.now));
	let wait = if has_free_quorum { PATIENCE } else { SHORT_GRACE };
	alarm.outdone.is_some_and(|since| view.now >= since.saturating_add(wait))
}

/// Counts off one block of the time for which a stalled majority was away, if any is left.
fn has_had_grace<L, H>(memory: &mut Memory<L, H>) -> bool {
	let Some(alarm) = &mut memory.notes.alarm else { return true };
	let left = alarm.grace.checked_sub(1);
	alarm.grace = left.unwrap_or(0);
	left.is_none()
}

/// Whether a quorum should get more time. A set that was just forced gets a whole window.
fn has_patience<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Kept<K, H>,
	stuck: Option<(Height, Height)>,
) -> bool {
	stuck_for(view, memory, stuck) < PATIENCE
		|| view.now < view.last_forced.saturating_add(view.settings.stall_window)
}

/// Notes that a quorum is there and has not finalized, and gives the blocks for which that has been so.
fn stuck_for<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Kept<K, H>,
	stuck: Option<(Height, Height)>,
) -> Height {
	let finalized = view.finalized();
	let (since, at) = stuck.filter(|(_, at)| *at >= finalized).unwrap_or((view.now, finalized));
	memory.stuck = Some((since, at));
	view.now.saturating_sub(since)
}
