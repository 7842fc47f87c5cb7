//! What one fork knows.

use super::Presence;
use crate::{quorum, Heartbeat, Height, Promise, SetId, Settings, Successor};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec::Vec,
};

/// The blocks for which a heartbeat shows that its node is up.
const FRESH: Height = 8;

/// Which heartbeats count.
#[derive(Clone, Copy)]
pub(crate) enum Since<H> {
	Ever,
	/// The fresh ones.
	Lately,
	/// Those that answer the ballot with this anchor.
	Anchor(H),
}

/// All that [`review`](super::review) looks at, beside its own memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View<K, H> {
	/// The block being built.
	pub now: Height,
	/// Its parent.
	pub parent: H,
	/// Governance's choices.
	pub settings: Settings,
	/// The id of `voters`.
	pub set_id: SetId,
	/// The latest set known to be in force.
	pub voters: Vec<K>,
	/// The unconfirmed standard change.
	pub successor: Option<Successor<K>>,
	/// The session's validators, and whether each was left out of the voter set.
	pub validators: Vec<(K, bool)>,
	/// The block of the last change of either kind.
	pub last_change: Height,
	/// The block of the last forced change.
	pub last_forced: Height,
	/// What has been heard from the voters, their successors and the validators.
	pub presence: BTreeMap<K, Presence<H>>,
}

impl<K: Ord + Clone, H: Ord + Copy> View<K, H> {
	/// A chain with nobody on it yet.
	pub fn new(now: Height, parent: H, settings: Settings) -> Self {
		Self {
			now,
			parent,
			settings,
			set_id: 0,
			voters: Vec::new(),
			successor: None,
			validators: Vec::new(),
			last_change: 0,
			last_forced: 0,
			presence: BTreeMap::new(),
		}
	}

	/// The voters that a forced change needs.
	pub(super) fn majority(&self) -> usize {
		self.settings.majority_of(self.voters.len())
	}

	/// The voters that GRANDPA can do without.
	pub(super) fn spare(&self) -> usize {
		self.voters.len().saturating_sub(quorum(self.voters.len()))
	}

	fn heartbeat(&self, key: &K, since: Since<H>) -> Option<&Heartbeat<H>> {
		self.presence.get(key)?.heartbeat().filter(|heartbeat| match since {
			Since::Ever => true,
			Since::Lately => heartbeat.at.saturating_add(FRESH) >= self.now,
			Since::Anchor(anchor) => heartbeat.anchor == Some(anchor),
		})
	}

	/// The heartbeats of `keys`.
	pub(crate) fn heard<'a>(
		&'a self,
		keys: impl IntoIterator<Item = &'a K>,
		since: Since<H>,
	) -> impl Iterator<Item = &'a Heartbeat<H>> {
		keys.into_iter().filter_map(move |key| self.heartbeat(key, since))
	}

	/// The voters' heartbeats in the set in force.
	pub(super) fn in_set(&self, since: Since<H>) -> impl Iterator<Item = &Heartbeat<H>> {
		self.heard(&self.voters, since).filter(|heartbeat| heartbeat.set_id == self.set_id)
	}

	pub(super) fn promises(&self, since: Since<H>) -> impl Iterator<Item = &Promise<H>> {
		self.in_set(since).filter_map(|heartbeat| heartbeat.promise.as_ref())
	}

	/// The block that a majority has not finalized beyond.
	pub(super) fn finalized(&self) -> Height {
		let heights = self.in_set(Since::Lately).map(|heartbeat| heartbeat.finalized);
		nth_least(heights, self.majority()).unwrap_or(0)
	}

	/// Whom to hand over to, sorted by key.
	pub(super) fn heirs(&self, since: Since<H>, is_ordered: bool) -> Option<Vec<K>> {
		let is_live = |key: &&K| self.heartbeat(key, since).is_some_and(|it| it.is_ready);
		let is_lowered = self.settings.majority_percent < 50;
		let minimum = if is_ordered || is_lowered { 1 } else { self.settings.min_voters as usize };

		let validators = self.validators.iter().map(|(key, _)| key);
		let mut heirs: BTreeSet<_> = validators.filter(is_live).collect();
		for outgoing in self.voters.iter().filter(is_live) {
			if heirs.len() < minimum {
				heirs.insert(outgoing);
			}
		}
		if heirs.len() < minimum {
			// Promises must not keep a quorum from finalizing, so it gets its own set again.
			let has_quorum = self.in_set(since).count() >= quorum(self.voters.len());
			(has_quorum && self.promises(since).next().is_some()).then_some(())?;
			heirs = self.voters.iter().collect();
		}
		Some(heirs.into_iter().cloned().collect())
	}
}

/// The `count`th least of `values`, or the greatest if there are fewer. Unlike the greatest, it does
/// not move for one false claim.
pub(super) fn nth_least<T: Ord>(values: impl Iterator<Item = T>, count: usize) -> Option<T> {
	let mut values: Vec<_> = values.collect();
	values.sort_unstable();
	values.truncate(count);
	values.pop()
}
