//! The chain's side: [`review`] takes what one fork knows, and says what it should do.

mod agenda;
mod alarm;
mod ballot;
mod evidence;
mod memory;
mod obstacle;
mod order;
mod presence;
mod seating;
mod stall;
mod standard;
mod strikes;
mod view;

pub use agenda::{Agenda, OpenBallot};
pub use memory::Memory;
pub use obstacle::{Obstacle, Reason};
pub use order::{absence, LEAST_ABSENCE};
pub use presence::Presence;
pub use view::View;

use crate::Height;
use alarm::Alarm;
use alloc::vec::Vec;
use memory::Notes;
use order::{Electorate, Order};

/// What a chain must do after a [`review`], which assumes that it does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step<K> {
	/// Nothing.
	Wait(Obstacle),
	/// Signal a standard change to these voters, with no delay.
	Standard(Vec<K>),
	/// Take the successor as the set in force.
	Confirm,
	/// Announce that this block opens a ballot.
	Open {
		/// The block at which finality is stuck.
		finalized: Height,
		/// How many voters it hands over to.
		voters: u32,
	},
	/// Announce that the ballot of this number is safe to pledge to.
	Call(u64),
	/// Announce that the ballot has lapsed.
	Withdraw,
	/// Signal a forced change with no delay, under the id of any unconfirmed standard change.
	Force {
		/// The voters after the change.
		voters: Vec<K>,
		/// What GRANDPA takes for the old set's last block.
		hint: Height,
		/// Whether governance ordered it.
		by_governance: bool,
	},
}

/// What the fork described by `view` should do.
///
/// It must run in every block until it gives [`Step::Wait`] with an obstacle that
/// [`is_calm`](Obstacle::is_calm), and again after an order, a heartbeat that
/// [`is_news`](Presence::is_news), or [`LEAST_ABSENCE`] slots without a block.
pub fn review<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Memory<Vec<K>, H>,
) -> Step<K> {
	let absence = absence(view.voters.len());
	if view.elapsed >= absence {
		memory.notes.gap = view.now;
	}
	if memory.is_ordered && memory.notes.order.is_none() {
		memory.notes.order = Order::settle(view, memory);
		memory.notes.order_due = view.slot.saturating_add(absence);
	}
	let is_urgent = memory.is_ordered || memory.open.is_some();
	memory.notes.alarm = Alarm::update(memory.notes.alarm.take(), view, is_urgent);
	memory.notes.strikes.take_if(|strikes| strikes.until <= view.now);

	let Notes { order, order_due, gap, .. } = &memory.notes;
	let (order, terms) = (order.clone(), (*order_due, *gap));
	let electorate = Electorate::new(view, order.as_ref(), terms);
	let step = if let Some(voters) = standard::confirmed(view, &electorate) {
		memory.begin_set(view.is_short_of_validators(voters));
		Step::Confirm
	} else if let Some(open) = memory.open.take() {
		ballot::advance(view, &electorate, memory, open)
	} else {
		stall::examine(view, &electorate, memory)
	};
	if let Step::Wait(obstacle) = step {
		memory.obstacle = obstacle;
	}
	step
}
