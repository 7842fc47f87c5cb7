//! What a node answers to its best block.

use super::{Lag, Ledger};
use crate::{
	chain::{Agenda, Notice},
	Ballot, Heartbeat, Height, Promise, SetId,
};
use alloc::{collections::BTreeSet, vec::Vec};

/// The blocks between heartbeats while a handover is near. Two fit into the time that one is fresh.
const URGENT_PERIOD: Height = 3;

/// The position of a node whose GRANDPA voter is running.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standing<K, H> {
	/// Its best block.
	pub best: (Height, H),
	/// That block's parent.
	pub parent: H,
	/// Its last finalized block.
	pub finalized: Height,
	/// How finality is doing.
	pub lag: Lag,
	/// The set that its GRANDPA runs.
	pub set_id: SetId,
	/// That set's voters.
	pub voters: BTreeSet<K>,
	/// Its own keys.
	pub keys: BTreeSet<K>,
	/// Whether a pledge under version 1 keeps it from making promises.
	pub is_bound: bool,
}

impl<K: Ord + Clone, H: Ord + Copy> Standing<K, H> {
	/// A node at this block, with no keys yet.
	pub fn new(best: (Height, H), parent: H) -> Self {
		let (voters, keys) = Default::default();
		let lag = Lag::Short;
		Self { best, parent, finalized: 0, lag, set_id: 0, voters, keys, is_bound: false }
	}

	/// The heartbeats to sign and send, once `ledger` is on disk.
	///
	/// `agenda` and the keys' `latest` heartbeats are as of the best block. `is_here` says whether a
	/// block is the best block's parent, or an ancestor of that.
	pub fn reply(
		&self,
		agenda: &Agenda<K, H>,
		latest: &[(K, Heartbeat<H>)],
		ledger: &mut Ledger<H>,
		is_here: impl FnOnce(&(Height, H)) -> bool,
	) -> Vec<(K, Heartbeat<H>)> {
		// A node that could make no promise must not help to end version 1.
		let is_unfit = self.is_bound || ledger.entry(self.set_id).is_some_and(|it| it.is_partial);
		if !self.agrees_with(agenda) || (is_unfit && !agenda.is_active) {
			return Vec::new();
		}
		let voter = self.key_in(&agenda.voters);
		let successor = agenda.successor.as_ref().and_then(|next| self.key_in(&next.voters));
		let in_use = self.key_in(&self.voters).filter(|key| agenda.validators.contains(key));
		let offered = in_use.or(self.key_in(&agenda.validators)).or(successor).or(voter);

		let is_in_set = voter.is_some() && self.set_id == agenda.set_id;
		let promise = is_in_set.then(|| self.promise(agenda, ledger, is_here)).flatten();
		let keys: BTreeSet<_> = [voter, successor, offered].into_iter().flatten().collect();
		let heartbeat = |key| Heartbeat {
			at: self.best.0,
			parent: self.parent,
			set_id: self.set_id,
			finalized: self.finalized,
			is_stalled: self.lag == Lag::Stalled,
			is_ready: Some(key) == offered,
			anchor: agenda.ballot.as_ref().map(|open| self.ballot(open).anchor),
			promise: promise.filter(|_| Some(key) == voter),
		};
		let is_due = |(key, new): &(K, Heartbeat<H>)| {
			let old = latest.iter().find(|(sender, _)| sender == key);
			old.is_none_or(|(_, old)| self.is_outdated(agenda, old, new))
		};
		keys.into_iter().map(|key| (key.clone(), heartbeat(key))).filter(is_due).collect()
	}

	/// GRANDPA votes with the least of a node's keys in a set.
	fn key_in<'a>(&self, set: impl IntoIterator<Item = &'a K>) -> Option<&'a K> {
		set.into_iter().filter(|key| self.keys.contains(key)).min()
	}

	/// A fork that gives the node's set id to other voters, or has not reached it, is a dead one.
	fn agrees_with(&self, agenda: &Agenda<K, H>) -> bool {
		let is_ours = |voters: &[K]| {
			let voters: BTreeSet<_> = voters.iter().collect();
			voters.into_iter().eq(&self.voters)
		};
		match self.set_id.checked_sub(agenda.set_id) {
			None => true,
			Some(0) => is_ours(&agenda.voters),
			Some(1) => agenda.successor.as_ref().is_some_and(|next| is_ours(&next.voters)),
			Some(_) => false,
		}
	}

	fn promise(
		&self,
		agenda: &Agenda<K, H>,
		ledger: &mut Ledger<H>,
		is_here: impl FnOnce(&(Height, H)) -> bool,
	) -> Option<Promise<H>> {
		if let Some(open) = agenda.ballot.as_ref().filter(|_| !self.is_bound) {
			ledger.answer(self.set_id, self.ballot(open), open.is_called.then_some(self.best));
		}
		let entry = ledger.entry(self.set_id)?;
		Some(Promise {
			ballot: entry.promised?,
			lock: entry.lock,
			lock_is_here: entry.lock.is_some_and(|lock| is_here(&lock.block)),
			pledge: entry.pledge,
		})
	}

	fn is_outdated(&self, agenda: &Agenda<K, H>, old: &Heartbeat<H>, new: &Heartbeat<H>) -> bool {
		let news =
			|it: &Heartbeat<H>| (it.set_id, it.is_stalled, it.is_ready, it.anchor, it.promise);
		let is_lagging = self.lag > Lag::Short && agenda.settings.enabled;
		let is_urgent = agenda.is_urgent || is_lagging || new.promise.is_some();
		let limit = if is_urgent { URGENT_PERIOD } else { Height::MAX };
		let period = agenda.settings.heartbeat_period().min(limit);
		old.at < new.at && (news(old) != news(new) || old.at.saturating_add(period) <= new.at)
	}

	fn ballot(&self, open: &Notice<K, H>) -> Ballot<H> {
		Ballot { number: open.number, anchor: open.anchor.unwrap_or(self.best.1) }
	}
}
