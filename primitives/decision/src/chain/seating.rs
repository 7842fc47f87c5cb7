//! Who should sit in the next standard set.
//!
//! A set's *margin* is the number of its live voters that it can lose and still finalize. Nobody leaves
//! unless that raises the margin, and whoever would raise it returns at once. So the margin is never
//! below that of stock GRANDPA, which seats every validator.

use super::{view::Since, View};
use crate::{quorum, Height};
use alloc::{collections::BTreeSet, vec::Vec};

type Set<'a, K> = BTreeSet<&'a K>;

pub(super) struct Seating<'a, K, H> {
	view: &'a View<K, H>,
	pub in_force: Set<'a, K>,
	/// The benched validators whose nodes follow the set in force.
	returned: Vec<&'a K>,
}

impl<'a, K: Ord + Clone, H: Ord + Copy> Seating<'a, K, H> {
	pub fn new(view: &'a View<K, H>) -> Self {
		let benched = view.validators.iter().filter(|(_, is_benched)| *is_benched);
		let follows = |key: &&K| {
			view.heartbeat(key, Since::Regularly).is_some_and(|it| it.is_fit(view.set_id))
		};
		let returned = benched.map(|(key, _)| key).filter(follows).collect();
		Self { view, in_force: view.voters.iter().collect(), returned }
	}

	/// The voters that the session calls for. `None` while a new key may be about to be heard.
	pub fn rotation(&self) -> Option<Set<'a, K>> {
		let view = self.view;
		if !view.settings.enabled {
			let everyone: Set<_> = view.validator_keys().collect();
			return Some(if everyone.is_empty() { self.in_force.clone() } else { everyone });
		}
		let mut seated = view.unbenched();
		// A chain that does not hear its own voters cannot hold silence against a newcomer.
		if view.heard(&view.voters, Since::Regularly).count() >= quorum(view.voters.len()) {
			let is_awaited =
				|key: &&K| view.presence.get(key).is_some_and(|it| it.is_awaited(view.now));
			if seated.difference(&self.in_force).any(is_awaited) {
				return None;
			}
			seated.retain(|key| self.in_force.contains(key) || self.streak(key) > 0);
		}
		Some(self.filled(seated).unwrap_or_else(|| self.in_force.clone()))
	}

	/// `set`, with as many others as it takes to reach the minimum, if it can then finalize.
	fn filled(&self, mut set: Set<'a, K>) -> Option<Set<'a, K>> {
		let view = self.view;
		let minimum = view.validators.len().min(view.settings.min_voters as usize).max(1);
		let mut fresh = self.returned.iter().filter(|key| self.is_fresh(key));
		while let Some(key) = fresh.next().filter(|_| set.len() < minimum) {
			set.insert(key);
		}
		if set.len() >= minimum {
			return Some(set);
		}
		// Silent validators make up the number only so that those who are none any more can go.
		let (live, mut silent) = (self.live(&set), view.validator_keys());
		(!self.in_force.is_subset(&set) && live >= quorum(minimum)).then_some(())?;
		while set.len() < minimum {
			set.insert(silent.next()?);
		}
		Some(set)
	}

	/// What `rotation` must become at once, and what it should become when a change is due. The latter
	/// is `None` while it would rest on validators who may have stopped since they were last heard.
	pub fn amend(
		&self,
		rotation: &Set<'a, K>,
		factor: impl Fn(&K) -> Height,
	) -> (Set<'a, K>, Option<Set<'a, K>>) {
		let View { now, last_forced, settings, .. } = *self.view;
		let with = |is_chosen: &dyn Fn(&K) -> bool| {
			let returned = self.returned.iter().filter(|key| is_chosen(key));
			self.trimmed(rotation.iter().chain(returned).copied().collect())
		};
		let with_fresh = with(&|key| self.is_fresh(key));
		if self.margin(&with_fresh) > self.margin(&with(&|_| false)) {
			return (with_fresh.clone(), Some(with_fresh));
		}

		// A handover ends the run of whoever it leaves out.
		let has_earned = |key: &K| {
			let run = self.streak(key).max(0).unsigned_abs().min(now.saturating_sub(last_forced));
			run >= settings.return_after.saturating_mul(factor(key))
		};
		let wanted = with(&has_earned);
		let unsure = wanted.difference(rotation).filter(|key| !self.is_fresh(key)).count();
		let is_safe = unsure == 0 || self.margin(&wanted) >= unsure as i64;
		(rotation.clone(), is_safe.then_some(wanted))
	}

	/// `set`, less as few of the long silent as lower its quorum as far as they can.
	fn trimmed(&self, mut set: Set<'a, K>) -> Set<'a, K> {
		let settings = &self.view.settings;
		// Without a responsive quorum the change would never be finalized. This also keeps a minority
		// that censors the others from removing them.
		if self.margin(&self.in_force) < 0 {
			return set;
		}
		let is_silent = |key: &&K| {
			i64::from(self.streak(key)) <= i64::from(settings.leave_after).saturating_neg()
		};
		let mut silent: Vec<_> = set.iter().copied().filter(is_silent).collect();
		silent.sort_by_cached_key(|key| self.streak(key));
		silent.truncate(set.len().saturating_sub(settings.min_voters as usize));

		let least = quorum(set.len().saturating_sub(silent.len()));
		for key in silent {
			if quorum(set.len()) > least {
				set.remove(key);
			}
		}
		set
	}

	fn streak(&self, key: &K) -> i32 {
		let view = self.view;
		view.presence.get(key).map_or(0, |presence| presence.streak(view.now, &view.settings))
	}

	fn is_fresh(&self, key: &K) -> bool {
		self.view.heartbeat(key, Since::Lately).is_some()
	}

	fn live(&self, set: &Set<K>) -> usize {
		set.iter().filter(|key| self.streak(key) > 0).count()
	}

	fn margin(&self, set: &Set<K>) -> i64 {
		(self.live(set) as i64).saturating_sub(quorum(set.len()) as i64)
	}
}
