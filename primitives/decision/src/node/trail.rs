//! How a node notices that its key has been used elsewhere.
//!
//! Each time a node starts it draws a random *mark*, and puts that in its heartbeats. Its ledger keeps
//! each mark with the last block at which it was signed. Any other heartbeat under the node's key is from
//! a spare, from the node that held the key before, or from this one before its disk was restored.
//!
//! The node is then in *doubt*, since the key may have promised what the ledger lacks. It votes in
//! GRANDPA, but counts as absent for a handover. Syncing proves nothing, since the promise may be on a
//! fork that it never sees. But a set that finalizes a later heartbeat has not been handed over.

use crate::{Heartbeat, Height};
use alloc::vec::Vec;
use codec::{Decode, Encode};

/// A node that restarts more often than this with no heartbeat landing takes its own for another's.
const MARKS_KEPT: usize = 16;

/// The blocks for which a node must be alone with its key. Another that runs answers it sooner.
const ALONE: Height = 12;

/// The heartbeats that a node has signed, and whether its key has signed others.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Trail<H> {
	/// Each mark and the highest block at which it was signed, the latest last.
	marks: Vec<(H, Height)>,
	/// Heartbeats up to this block are the node's own, whatever their marks.
	vouched: Height,
	/// The block of the latest heartbeat that was not its own, while that leaves it in doubt.
	doubt: Option<Height>,
}

impl<H> Default for Trail<H> {
	fn default() -> Self {
		Self { marks: Vec::new(), vouched: 0, doubt: None }
	}
}

impl<H: Copy + PartialEq> Trail<H> {
	/// Whether the node must make no promise.
	pub fn is_in_doubt(&self) -> bool {
		self.doubt.is_some()
	}

	/// Takes it that the key has been used elsewhere at block `at`.
	pub fn suspect(&mut self, at: Height) {
		self.doubt = self.doubt.max(Some(at));
	}

	/// Takes it that whatever the key has signed up to block `best` is in the ledger.
	pub fn vouch(&mut self, best: Height) {
		self.vouched = self.doubt.take().unwrap_or(0).max(best);
	}

	/// Ends the doubt if `finalized`, a heartbeat in a finalized block, shows the node with this `mark`
	/// to have been alone.
	pub fn settle(&mut self, mark: H, finalized: &Heartbeat<H>) {
		let is_own = finalized.anchor == Some(mark);
		self.doubt.take_if(|at| is_own && finalized.at >= at.saturating_add(ALONE));
	}

	/// Takes in the latest heartbeat of one of the node's keys. One that answers a ballot has the
	/// ballot's anchor in place of a mark, and is another's only if the node never got that far.
	pub(super) fn observe(&mut self, heartbeat: &Heartbeat<H>, is_mark: fn(&H) -> bool) {
		let mut signed = self.marks.iter().filter(|(_, last)| heartbeat.at <= *last);
		let is_own = heartbeat
			.anchor
			.is_some_and(|anchor| signed.any(|(mark, _)| *mark == anchor || !is_mark(&anchor)));
		if !is_own && heartbeat.at > self.vouched {
			self.suspect(heartbeat.at);
		}
	}

	/// Records that the node with this `mark` signs a heartbeat at block `at`.
	pub(super) fn sign(&mut self, mark: H, at: Height) {
		let known = self.marks.iter().position(|(known, _)| *known == mark);
		let last = known.map_or(0, |index| self.marks.remove(index).1);
		self.marks.push((mark, last.max(at)));
		self.marks.drain(..self.marks.len().saturating_sub(MARKS_KEPT));
	}

	pub(super) fn merge(&mut self, other: Self) {
		other.marks.into_iter().for_each(|(mark, at)| self.sign(mark, at));
		(self.vouched, self.doubt) = (self.vouched.max(other.vouched), self.doubt.max(other.doubt));
	}
}
