//! What one fork knows.

use super::Presence;
use crate::{quorum, Heartbeat, Height, Promise, SetId, Settings, Slot, Successor};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec::Vec,
};

/// Which heartbeats count.
#[derive(Clone, Copy)]
pub(super) enum Since<H> {
	Ever,
	/// Those of nodes that may be up, though they are in no hurry.
	Regularly,
	/// The fresh ones.
	Lately,
	/// Those that answer the ballot with this anchor.
	Anchor(H),
}

/// All that [`review`](super::review) looks at, beside its own memory.
#[derive(Clone, Debug)]
pub struct View<K, H> {
	/// The block being built.
	pub now: Height,
	/// Its parent.
	pub parent: H,
	/// Its slot.
	pub slot: Slot,
	/// The slots since its parent's.
	pub elapsed: Slot,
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
			slot: 0,
			elapsed: 0,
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

	/// The block of the unconfirmed standard change, if that is to `heirs`.
	///
	/// A handover to them only repeats that change, which a client may have followed already. It must
	/// then schedule none of its own, and the old voters justify that block in its place.
	pub fn rotation_to(&self, heirs: &[K]) -> Option<Height> {
		self.successor.as_ref().filter(|next| next.voters == heirs).map(|next| next.at)
	}

	/// The voters that a forced change needs.
	pub(super) fn majority(&self) -> usize {
		self.settings.majority_of(self.voters.len())
	}

	/// The voters that GRANDPA can do without.
	pub(super) fn spare(&self) -> usize {
		self.voters.len().saturating_sub(quorum(self.voters.len()))
	}

	pub(super) fn heartbeat(&self, key: &K, since: Since<H>) -> Option<&Heartbeat<H>> {
		let presence = self.presence.get(key)?;
		presence.heartbeat().filter(|heartbeat| match since {
			Since::Ever => true,
			Since::Regularly => !presence.is_gone(self.now, &self.settings),
			Since::Lately => heartbeat.is_fresh(self.now),
			Since::Anchor(anchor) => heartbeat.anchor == Some(anchor),
		})
	}

	/// The heartbeats of `keys`.
	pub(super) fn heard<'a>(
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

	pub(super) fn validator_keys(&self) -> impl Iterator<Item = &K> {
		self.validators.iter().map(|(key, _)| key)
	}

	/// The validators who are not benched.
	pub(super) fn unbenched(&self) -> BTreeSet<&K> {
		self.validators.iter().filter(|(_, is_benched)| !is_benched).map(|(key, _)| key).collect()
	}

	/// Whether each of `keys` is a voter in force.
	pub(super) fn is_among_voters(&self, keys: &[K]) -> bool {
		BTreeSet::from_iter(keys).is_subset(&BTreeSet::from_iter(&self.voters))
	}

	/// Whether a set of `voters` leaves out any of the validators.
	pub(super) fn is_short_of_validators(&self, voters: &[K]) -> bool {
		let voters = BTreeSet::from_iter(voters);
		self.validator_keys().any(|key| !voters.contains(key))
	}

	/// Whether a set of all the validators could finalize.
	pub(super) fn has_stock_quorum(&self, since: Since<H>) -> bool {
		let live = self.heard(self.validator_keys(), since).filter(|it| it.is_ready);
		live.count() >= quorum(self.validators.len()).max(1)
	}

	/// The live to hand over to, sorted by key, if there are at least `minimum`.
	pub(super) fn heirs(&self, since: Since<H>, minimum: usize) -> Option<Vec<K>> {
		let is_live = |key: &&K| self.heartbeat(key, since).is_some_and(|it| it.is_ready);
		let mut heirs: BTreeSet<_> = self.validator_keys().filter(is_live).collect();
		for outgoing in self.voters.iter().filter(is_live) {
			if heirs.len() < minimum {
				heirs.insert(outgoing);
			}
		}
		if heirs.len() < minimum
			&& self.has_stock_quorum(since)
			&& self.is_short_of_validators(&self.voters)
		{
			// The minimum must not stop what stock GRANDPA would do, so the absent make up the number.
			heirs = self.validator_keys().collect();
		} else if heirs.len() < minimum {
			// Promises must not keep a quorum from finalizing, so it gets its seats again.
			let has_quorum = self.in_set(since).count() >= quorum(self.voters.len());
			(has_quorum && self.promises(since).next().is_some()).then_some(())?;
			heirs.extend(self.voters.iter().filter(|key| self.heartbeat(key, since).is_some()));
			if heirs.len() < minimum {
				heirs = self.voters.iter().collect();
			}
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
