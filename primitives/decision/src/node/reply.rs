//! What a node answers to its best block.

use super::{Lag, Ledger};
use crate::{
	chain::{Agenda, Obstacle, OpenBallot},
	heartbeat::LAG,
	Ballot, Heartbeat, Height, Promise, SetId,
};
use alloc::{collections::BTreeSet, vec::Vec};

/// The blocks between heartbeats while the chain must know who is there. Two fit into the time that one is fresh.
const URGENT_PERIOD: Height = 3;

/// The position of a node whose GRANDPA voter is running.
#[derive(Clone, Debug)]
pub struct Position<K, H> {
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
	/// What [`Hearing::observe`](super::Hearing::observe) says.
	pub hears_too_few: bool,
	/// The random number that it drew when it started.
	pub mark: H,
	/// Tells any node's mark from the hash of a block.
	pub is_mark: fn(&H) -> bool,
}

impl<K: Ord + Clone, H: Ord + Copy> Position<K, H> {
	/// A node at this block, with no keys yet.
	pub fn new(best: (Height, H), parent: H, mark: H, is_mark: fn(&H) -> bool) -> Self {
		Self {
			best,
			parent,
			finalized: 0,
			lag: Lag::Short,
			set_id: 0,
			voters: BTreeSet::new(),
			keys: BTreeSet::new(),
			hears_too_few: false,
			mark,
			is_mark,
		}
	}

	/// The heartbeats to sign and send, once `ledger` is on disk.
	///
	/// `agenda` and the `latest` heartbeats are as of the best block. Those are of its keys and, if the
	/// agenda is urgent, of the voters. `is_here` says whether a block is the best block's parent, or an
	/// ancestor of that.
	pub fn reply(
		&self,
		agenda: &Agenda<K, H>,
		latest: &[(K, Heartbeat<H>)],
		ledger: &mut Ledger<H>,
		is_here: impl FnOnce(&H) -> bool,
	) -> Vec<(K, Heartbeat<H>)> {
		if !self.agrees_with(agenda) {
			return Vec::new();
		}
		let voter = self.key_in(&agenda.voters);
		let successor = agenda.successor.as_ref().and_then(|next| self.key_in(&next.voters));
		let in_use = self.key_in(&self.voters).filter(|key| agenda.validators.contains(key));
		let offered = in_use.or(self.key_in(&agenda.validators)).or(successor).or(voter);

		let keys: BTreeSet<_> = [voter, successor, offered].into_iter().flatten().collect();
		for (_, heartbeat) in latest.iter().filter(|(key, _)| keys.contains(key)) {
			ledger.trail.observe(heartbeat, self.is_mark);
		}

		let is_in_set = voter.is_some() && self.set_id == agenda.set_id;
		let is_unsure = ledger.trail.is_in_doubt();
		// To be heard would make the chain count on a promise that cannot come. It may still be an heir.
		let seeks_heirs = agenda.ballot.is_some() || agenda.obstacle == Obstacle::TooFewLive;
		if is_in_set && is_unsure && self.is_lagging() && !seeks_heirs {
			return Vec::new();
		}
		let is_deaf = self.is_deaf(agenda, latest);
		let is_unseated = voter.is_none() && successor.is_none();
		let anchor = agenda.ballot.as_ref().map(|open| self.ballot(open).anchor);
		let promise =
			is_in_set.then(|| self.promise(agenda, !is_unsure, ledger, is_here)).flatten();
		let heartbeat = |key| Heartbeat {
			at: self.best.0,
			parent: self.parent,
			set_id: self.set_id,
			finalized: self.finalized,
			is_stalled: self.lag == Lag::Stalled && !is_unsure,
			is_ready: Some(key) == offered && !is_deaf,
			anchor: anchor.or(Some(self.mark)),
			promise: promise.filter(|_| Some(key) == voter),
		};
		let is_due = |(key, new): &(K, Heartbeat<H>)| {
			let old = latest.iter().find(|(sender, _)| sender == key);
			// A seat that the set needs goes only to a node that has just been heard.
			let is_waiting = is_unsure || (is_unseated && new.is_ready);
			old.is_none_or(|(_, old)| self.is_outdated(agenda, is_waiting, old, new))
		};
		let all = keys.into_iter().map(|key| (key.clone(), heartbeat(key)));
		let due: Vec<_> = all.filter(is_due).collect();
		if !due.is_empty() {
			ledger.trail.sign(self.mark, self.best.0);
		}
		due
	}

	fn is_lagging(&self) -> bool {
		self.lag > Lag::Short || self.best.0.saturating_sub(self.finalized) >= LAG
	}

	/// Whether it hears too few though a majority is there to be heard. On a calm chain one is.
	fn is_deaf(&self, agenda: &Agenda<K, H>, latest: &[(K, Heartbeat<H>)]) -> bool {
		// The heirs of a handover are there before their first heartbeats in the new set.
		let is_in_force = agenda.set_id == self.set_id;
		let present = latest.iter().filter(|(key, heartbeat)| {
			self.voters.contains(key)
				&& (is_in_force || heartbeat.set_id == self.set_id)
				&& heartbeat.is_fresh(self.best.0)
		});
		let majority = agenda.settings.confirmations_of(self.voters.len());
		self.hears_too_few && (!agenda.is_urgent || present.count() >= majority)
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
		may_promise: bool,
		ledger: &mut Ledger<H>,
		is_here: impl FnOnce(&H) -> bool,
	) -> Option<Promise<H>> {
		if let Some(open) = agenda.ballot.as_ref().filter(|_| may_promise) {
			ledger.answer(self.set_id, self.ballot(open), open.is_called.then_some(self.best));
		}
		let entry = ledger.entry(self.set_id)?;
		Some(Promise {
			ballot: entry.promised?,
			lock: entry.lock,
			lock_is_here: entry.lock.is_some_and(|lock| is_here(&lock.block.1)),
			pledge: entry.pledge,
		})
	}

	fn is_outdated(
		&self,
		agenda: &Agenda<K, H>,
		is_waiting: bool,
		old: &Heartbeat<H>,
		new: &Heartbeat<H>,
	) -> bool {
		let news =
			|it: &Heartbeat<H>| (it.set_id, it.is_stalled, it.is_ready, it.anchor, it.promise);
		let is_urgent =
			agenda.is_urgent || self.is_lagging() || is_waiting || new.promise.is_some();
		let limit = if is_urgent { URGENT_PERIOD } else { Height::MAX };
		let period = agenda.settings.heartbeat_period().min(limit);
		old.at < new.at && (news(old) != news(new) || old.at.saturating_add(period) <= new.at)
	}

	fn ballot(&self, open: &OpenBallot<K, H>) -> Ballot<H> {
		Ballot { number: open.number, anchor: open.anchor.unwrap_or(self.best.1) }
	}
}
