//! The chain's side: [`review`] takes what one fork knows, and says what it should do.

mod agenda;
mod ballot;
mod evidence;
mod memory;
mod obstacle;
mod presence;
mod stall;
mod standard;
mod view;

pub use agenda::{Agenda, Notice};
pub use memory::Memory;
pub use obstacle::Obstacle;
pub use presence::Presence;
pub(crate) use view::Since;
pub use view::View;

use crate::Height;
use alloc::vec::Vec;

/// What a chain must do after a [`review`], which assumes that it does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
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

/// What the fork described by `view` should do. It must run in every block until it gives
/// [`Step::Wait`] with an obstacle that [`is_calm`](Obstacle::is_calm).
pub fn review<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Memory<Vec<K>, H>,
) -> Step<K> {
	let step = if standard::is_confirmed(view, memory.is_ordered) {
		memory.begin_set();
		Step::Confirm
	} else if let Some(open) = memory.open.take() {
		ballot::advance(view, memory, open)
	} else {
		stall::examine(view, memory)
	};
	if let Step::Wait(obstacle) = step {
		memory.obstacle = obstacle;
	}
	step
}
