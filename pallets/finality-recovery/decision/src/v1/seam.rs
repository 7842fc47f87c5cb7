//! What version 1 adds to the types of today's protocol.

use super::Reason;
use crate::{
	chain::{Obstacle, Since, View},
	Height, Settings,
};

impl<K: Ord + Clone, H: Ord + Copy> View<K, H> {
	/// Whether so many voters send heartbeats that the chain can do without version 1.
	pub fn hears_a_majority(&self) -> bool {
		let heard = self.heard(&self.voters, Since::Ever).filter(|it| it.set_id >= self.set_id);
		heard.count() >= self.settings.confirmations_of(self.voters.len())
	}
}

impl Settings {
	/// Whether a report from block `at` still counts in block `now`.
	pub fn is_fresh(&self, at: Height, now: Height) -> bool {
		at.saturating_add(self.stall_window) >= now
	}

	/// Whether by block `at` a whole window has passed since both the `finalized` block and the
	/// last forced change. A node reports by the same test that the chain applies.
	pub fn is_stalled(&self, at: Height, finalized: Height, last_forced: Height) -> bool {
		at >= finalized.max(last_forced).saturating_add(self.stall_window)
	}
}

/// The nearest of the fewer reasons that version 1 has.
impl From<Obstacle> for Reason {
	fn from(obstacle: Obstacle) -> Self {
		use Obstacle::*;
		match obstacle {
			NothingToDo => Self::NothingToDo,
			SwitchedOff => Self::SwitchedOff,
			ChangeInFlight => Self::ChangeInFlight,
			RateLimited => Self::RateLimited,
			TooFewReports | QuorumIsPresent | TooFewLive => Self::TooFewReports,
			TooFewSuccessors => Self::TooFewSuccessorReports,
			TooFewPromises | OtherFork | TooFewPledges => Self::TooFewPledges,
		}
	}
}
