//! Whether a handover is needed at all.

use super::{ballot, standard, view::Since::Lately, Memory, Obstacle, Step, View};
use crate::{quorum, Height};
use alloc::vec::Vec;

/// The blocks that GRANDPA gets to resume by itself once a quorum is back.
const PATIENCE: Height = 12;

/// What to do while no ballot is open.
pub(super) fn examine<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Memory<Vec<K>, H>,
) -> Step<K> {
	let promised = view.promises(Lately).count();
	// Promises are for good, so a recovery that has begun is finished even if it is switched off.
	let is_allowed = view.settings.enabled || promised > 0;
	let stalled = view.in_set(Lately).filter(|it| is_allowed && it.is_stalled).count();
	let is_blocked = promised > view.spare();
	let witnesses = if is_blocked { view.in_set(Lately).count() } else { stalled };
	memory.is_halted = is_blocked || stalled > view.spare();
	let stuck = memory.stuck.take();

	let obstacle = if memory.is_ordered || witnesses >= view.majority() {
		let free = view.heard(&view.voters, Lately).count().saturating_sub(promised);
		let is_patient = !memory.is_ordered
			&& free >= quorum(view.voters.len())
			&& has_patience(view, memory, stuck);
		match view.heirs(Lately, memory.is_ordered) {
			_ if is_patient => Obstacle::QuorumIsPresent,
			Some(heirs) => return ballot::open_for(view, memory, heirs, 0),
			None => Obstacle::TooFewLive,
		}
	} else {
		Obstacle::TooFewReports
	};
	// A standard change could not be finalized now.
	if memory.is_halted || memory.is_ordered {
		return Step::Wait(obstacle);
	}
	match standard::plan(view, promised > 0) {
		Step::Wait(Obstacle::NothingToDo) if stalled > 0 => Step::Wait(obstacle),
		step => step,
	}
}

/// Whether a free quorum should get more time. A set that was just forced gets a whole window.
fn has_patience<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Memory<Vec<K>, H>,
	stuck: Option<(Height, Height)>,
) -> bool {
	let finalized = view.finalized();
	let (since, at) = stuck.filter(|(_, at)| *at >= finalized).unwrap_or((view.now, finalized));
	memory.stuck = Some((since, at));
	view.now < since.saturating_add(PATIENCE)
		|| view.now < view.last_forced.saturating_add(view.settings.stall_window)
}
