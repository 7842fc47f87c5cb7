//! What one fork knows.

use crate::{Candidate, Height, SetId, Settings, Successor};
use alloc::{collections::BTreeMap, vec::Vec};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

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

/// A forced change that waits for pledges.
#[deprecated(since = "0.1.1", note = "use `chain::Notice`, the open ballot")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal<K, H> {
	/// The block that proposed it.
	pub anchor: (Height, H),
	/// The voters after the change.
	pub voters: Vec<K>,
}

/// All that [`decide`](crate::decide) looks at.
#[deprecated(since = "0.1.1", note = "use `chain::View`")]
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
