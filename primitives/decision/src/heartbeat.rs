//! What a node tells the chain. These types are the encoding of a call, and so never change.

use crate::{Height, SetId};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// The blocks for which a heartbeat shows that its node is up.
pub(crate) const FRESH: Height = 8;

/// GRANDPA lags by fewer blocks than this while it runs.
pub(crate) const LAG: Height = 5;

/// Names one try at a handover. A greater ballot supersedes a lesser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Ballot<H> {
	/// Grows with every ballot on a fork.
	pub number: u64,
	/// The block that opened it. That block fixes the handover, so no ballot has two.
	pub anchor: H,
}

/// A voter's precommit in the latest GRANDPA round in which it cast one.
///
/// The precommits of a round lie on one chain, and those of later rounds extend all that it can
/// finalize. So a greater lock extends whatever a lesser one can have helped to finalize.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Lock<H> {
	/// GRANDPA's round.
	pub round: u64,
	/// The block precommitted to.
	pub block: (Height, H),
}

/// A voter's consent to a ballot's handover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Pledge<H> {
	/// The ballot.
	pub ballot: Ballot<H>,
	/// A block by which its chain had called for pledges.
	pub block: (Height, H),
}

/// A voter's word that it will not precommit in its set again, nor pledge to a lesser ballot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Promise<H> {
	/// The greatest ballot that it has seen.
	pub ballot: Ballot<H>,
	/// Its last precommit in this set.
	pub lock: Option<Lock<H>>,
	/// Whether the lock is on the heartbeat's fork. A long stall outlives a runtime's block hashes.
	pub lock_is_here: bool,
	/// Its last pledge in this set.
	pub pledge: Option<Pledge<H>>,
}

/// Shows that a node's GRANDPA voter runs with the signing key, and what it has seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Heartbeat<H> {
	/// The node's best block at the time.
	pub at: Height,
	/// That block's parent, which peers already have. The heartbeat is valid on its forks alone.
	pub parent: H,
	/// The voter set that its GRANDPA runs.
	pub set_id: SetId,
	/// Its last finalized block.
	pub finalized: Height,
	/// Whether it has finalized nothing for a whole window.
	pub is_stalled: bool,
	/// Whether it offers this key for the next set. GRANDPA votes with one key a node, and a node that
	/// is cut off from the others' votes offers none.
	pub is_ready: bool,
	/// The anchor of the ballot that is open in its best block, which this heartbeat answers. With no
	/// ballot open, it is the node's [mark](crate::node::Trail).
	pub anchor: Option<H>,
	/// Its promise in set `set_id`, if it has made one.
	pub promise: Option<Promise<H>>,
}

impl<H> Heartbeat<H> {
	/// Whether it still shows, in block `now`, that its node is up. While all is well, nodes send heartbeats
	/// too seldom for theirs to stay fresh.
	pub fn is_fresh(&self, now: Height) -> bool {
		self.at.saturating_add(FRESH) >= now
	}

	pub(crate) fn is_lagging(&self) -> bool {
		self.is_stalled || self.at.saturating_sub(self.finalized) >= LAG
	}

	/// Whether its node has reached set `set_id`, and could vote with this key.
	pub(crate) fn is_fit(&self, set_id: SetId) -> bool {
		self.is_ready && self.set_id >= set_id
	}
}
