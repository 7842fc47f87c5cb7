//! A node's measure of a stall.

use crate::{Height, Settings, Slot};

/// A node starts to send heartbeats often this many blocks before the window ends, so that the chain
/// knows who is live when it does.
const WARNING: Height = 4;

/// How finality is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lag {
	/// It runs, or has not been stuck for long.
	#[default]
	Short,
	/// The window is about to end.
	Long,
	/// It has been stuck for a whole window.
	Stalled,
}

/// Follows a node's finalized block.
#[derive(Clone, Debug, Default)]
pub struct Watch {
	/// The finalized block, and the slot in which it was first seen.
	last: Option<(Height, Slot)>,
	lag: Lag,
}

impl Watch {
	/// How finality is doing in slot `now`.
	///
	/// Half of the authors make a window of blocks in twice as many slots. Where they back off in a
	/// stall, or the node moves to a shorter fork, blocks would take far longer, so slots count too.
	pub fn observe(
		&mut self,
		best: Height,
		finalized: Height,
		now: Slot,
		settings: &Settings,
	) -> Lag {
		if self.last.is_none_or(|(last, _)| last != finalized) {
			(self.last, self.lag) = (Some((finalized, now)), Lag::Short);
		}
		let slots = self.last.map_or(0, |(_, since)| now.saturating_sub(since));
		// Time counts only while there is a block to finalize.
		self.last.take_if(|_| best <= finalized);
		let blocks = u64::from(best.saturating_sub(finalized)).max(slots / 2);
		let lag = match u64::from(settings.stall_window).saturating_sub(blocks) {
			0 => Lag::Stalled,
			left if left <= WARNING.into() => Lag::Long,
			_ => Lag::Short,
		};
		self.lag = self.lag.max(lag);
		self.lag
	}
}
