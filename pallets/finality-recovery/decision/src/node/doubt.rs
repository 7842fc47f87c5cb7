//! A node whose ledger is newer than its keys.

use crate::Heartbeat;
use codec::{Decode, Encode};

/// What a node knows while it does not know what its keys have promised, as after a move to an empty
/// database. It votes in GRANDPA, but counts as absent for a handover.
///
/// Syncing proves nothing, since the promise may be on a fork that it never sees. So it puts a nonce in
/// its heartbeats. A set that finalizes one of those has a quorum that has promised nothing, and so has
/// not been handed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Doubt<H> {
	pub(super) nonce: H,
	/// Whether the chain has shown a heartbeat that one of its keys sent without the nonce.
	has_past: bool,
}

impl<H: PartialEq> Doubt<H> {
	/// `nonce` must be a value that no heartbeat has had.
	pub fn new(nonce: H) -> Self {
		Self { nonce, has_past: false }
	}

	/// The same for a node that knows that its keys have run elsewhere, or will.
	pub fn with_past(nonce: H) -> Self {
		Self { nonce, has_past: true }
	}

	/// Takes in the latest heartbeats of the node's keys as of its best block, before it sends any.
	pub fn observe<'a>(&mut self, latest: impl IntoIterator<Item = &'a Heartbeat<H>>)
	where
		H: 'a,
	{
		self.has_past |= latest.into_iter().any(|heartbeat| !self.is_lifted_by(heartbeat));
	}

	/// Whether the doubt is over if `heartbeat` is in a finalized block.
	pub fn is_lifted_by(&self, heartbeat: &Heartbeat<H>) -> bool {
		heartbeat.anchor.as_ref() == Some(&self.nonce)
	}

	/// Whether the node must make no promise. Keys that the chain has never heard are taken to be new, or
	/// a chain that has not finalized yet could never recover.
	pub fn forbids_promises(&self) -> bool {
		self.has_past
	}
}
