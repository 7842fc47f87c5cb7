//! What one fork knows.

use crate::Settings;
use alloc::{collections::BTreeMap, vec::Vec};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A block number.
pub type Height = u32;

/// GRANDPA's count of voter sets.
pub type SetId = u64;

/// What a voter's node says of finality.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Report<H> {
	/// The node's best block at the time.
	pub at: Height,
	/// The voter set that its GRANDPA runs.
	pub set_id: SetId,
	/// Its last finalized block.
	pub finalized: (Height, H),
	/// The hash of the anchor that it has pledged to, if any.
	pub pledge: Option<H>,
}

/// A standard change that some nodes may have enacted. Its set id is the next one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Successor<K> {
	/// The block that signalled it, and whose finalization enacts it.
	pub at: Height,
	/// Its voters.
	pub voters: Vec<K>,
}

/// A forced change that waits for pledges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal<K, H> {
	/// The block that proposed it.
	pub anchor: (Height, H),
	/// The voters after the change.
	pub voters: Vec<K>,
}

/// One of the session's validators.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate<K> {
	/// Its GRANDPA key.
	pub key: K,
	/// How many of its latest rounds in a row it approved or, if negative, did not.
	pub streak: i32,
	/// Whether it was left out of the voter set, and must earn its way back.
	pub benched: bool,
}

/// All that [`decide`](crate::decide) looks at.
#[derive(Clone, Debug)]
pub struct View<K, H> {
	/// The block being built.
	pub now: Height,
	/// Governance's choices.
	pub settings: Settings,
	/// The id of `voters`.
	pub set_id: SetId,
	/// The latest set known to be in force.
	pub voters: Vec<K>,
	/// The unconfirmed standard change.
	pub successor: Option<Successor<K>>,
	/// The open proposal.
	pub proposal: Option<Proposal<K, H>>,
	/// The block of the last change of either kind.
	pub last_change: Height,
	/// The block at which the last forced change was enacted. A new stall is counted from it.
	pub last_forced: Height,
	/// Whether the weighted vote is committing.
	pub committing: bool,
	/// The session's validators.
	pub candidates: Vec<Candidate<K>>,
	/// Each voter's latest report.
	pub reports: BTreeMap<K, Report<H>>,
}

impl<K: Ord, H> View<K, H> {
	/// Those of `voters` whose report passes `test` and is at most a window old.
	pub(crate) fn reporting<'a>(
		&'a self,
		voters: &'a [K],
		test: impl Fn(&Report<H>) -> bool,
	) -> impl Iterator<Item = (&'a K, &'a Report<H>)> {
		voters
			.iter()
			.filter_map(|key| Some((key, self.reports.get(key)?)))
			.filter(move |(_, report)| self.settings.is_fresh(report.at, self.now) && test(report))
	}

	pub(crate) fn has_majority(&self, voters: &[K], test: impl Fn(&Report<H>) -> bool) -> bool {
		self.reporting(voters, test).count() >= self.settings.majority_of(voters.len())
	}
}
