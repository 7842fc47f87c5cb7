//! A node's measure of a stall.

use crate::{Height, Settings, Slot};

/// A node starts to send heartbeats often this many blocks before the window ends, so that the chain
/// knows who is live when it does.
const WARNING: Height = 4;

/// The SDK's default voting rule stays this far behind the best block.
const USUAL_DEPTH: Height = 2;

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
	held_back: Height,
}

impl Watch {
	/// Notes a prevote in slot `now`, which the node's voting rule has taken from block `best` back to
	/// block `target`. Finality that a rule holds back is not stalled, as long as the rounds go on.
	pub fn note_prevote(&mut self, best: Height, target: Height, now: Slot) {
		self.held_back = best.saturating_sub(target).saturating_sub(USUAL_DEPTH);
		if let Some((_, since)) = self.last.as_mut().filter(|(last, _)| *last >= target) {
			(*since, self.lag) = (now, Lag::Short);
		}
	}

	/// The blocks of the lag that are the voting rule's own wish.
	pub fn held_back(&self) -> Height {
		self.held_back
	}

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
		let blocks =
			u64::from(best.saturating_sub(finalized).saturating_sub(self.held_back)).max(slots / 2);
		let lag = match u64::from(settings.stall_window).saturating_sub(blocks) {
			0 => Lag::Stalled,
			left if left <= WARNING.into() => Lag::Long,
			_ => Lag::Short,
		};
		self.lag = self.lag.max(lag);
		self.lag
	}
}
