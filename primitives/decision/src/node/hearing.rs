//! Whether GRANDPA's votes get through to a node.
//!
//! Heartbeats travel as transactions, which may pass where votes do not. GRANDPA's links carry votes
//! both ways, so a node that does not hear a majority is not heard by one either.

use crate::{
	chain::{Agenda, Obstacle},
	quorum, Heartbeat, SetId, Slot,
};

/// A round that runs is over within this many slots.
const ROUND_SLOTS: Slot = 4;

/// What a node's voter has received in its latest GRANDPA round.
///
/// The voter learns of a new set a little after the node does. Until then this has the new set's id, and
/// all else as it was in the old set.
#[derive(Clone, Copy, Debug)]
pub struct Votes {
	/// The set, and the round.
	pub round: (SetId, u64),
	/// How many voters the round has.
	pub voters: usize,
	/// How many of them have prevoted.
	pub prevotes: usize,
	/// How many have precommitted.
	pub precommits: usize,
}

impl Votes {
	/// A round in which none of `voters` has been heard.
	pub fn new(round: (SetId, u64), voters: usize) -> Self {
		Self { round, voters, prevotes: 0, precommits: 0 }
	}
}

/// Follows a node's GRANDPA rounds.
#[derive(Clone, Debug, Default)]
pub struct Hearing {
	/// The latest votes, and the slot in which the last of their prevotes came.
	last: Option<(Votes, Slot)>,
	hears: bool,
	/// The slot since which too few have been live for a handover.
	hopeless_since: Option<Slot>,
	/// The set in which the node has stopped going by what it hears.
	given_up: Option<SetId>,
}

impl Hearing {
	/// Whether the node hears fewer than a majority in slot `now`. `latest` is as for
	/// [`Position::reply`](super::Position::reply).
	pub fn observe<K, H>(
		&mut self,
		votes: Votes,
		agenda: &Agenda<K, H>,
		latest: &[(K, Heartbeat<H>)],
		now: Slot,
	) -> bool {
		let (set_id, round) = votes.round;
		let previous = self.last.map(|(last, _)| last.round);
		let gist = |it: &Votes| (it.round.1, it.voters, it.prevotes);
		let is_same = |last: &Votes| gist(last) == gist(&votes);
		let since = self.last.filter(|(last, _)| is_same(last)).map_or(now, |(_, since)| since);
		self.last = Some((votes, since));
		let has_advanced = previous.is_some_and(|it| it.0 == set_id && it.1 < round);
		let is_overdue = now >= since.saturating_add(ROUND_SLOTS);

		// Prevotes may be from before a cut, so some time after their quorum it is the precommits that
		// tell. But promises withhold those, and so must not be what makes a node deaf.
		let in_set = latest.iter().filter(|(_, it)| it.set_id == set_id);
		let promises = in_set.filter_map(|(_, it)| it.promise.as_ref());
		let withheld = promises.filter(|it| it.lock.as_ref().is_none_or(|lock| lock.round < round));
		let heard = match is_overdue && votes.prevotes >= quorum(votes.voters) {
			true => votes.precommits.saturating_add(withheld.count()),
			false => votes.prevotes,
		};
		self.hears = has_advanced
			|| heard >= agenda.settings.confirmations_of(votes.voters)
			|| (self.hears && !is_overdue);

		// If GRANDPA is so stuck that nobody hears enough, a new set is the only thing left to try.
		let is_hopeless = agenda.obstacle == Obstacle::TooFewLive;
		self.hopeless_since = is_hopeless.then(|| self.hopeless_since.unwrap_or(now));
		let window = Slot::from(agenda.settings.stall_window);
		if self.hopeless_since.is_some_and(|since| now >= since.saturating_add(window)) {
			self.given_up = Some(set_id);
		}
		!self.hears && self.given_up != Some(set_id)
	}
}
