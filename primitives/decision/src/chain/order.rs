//! Who decides on a handover, and what an order by governance changes about that.
//!
//! An order says that the voters whom the chain cannot hear are gone. Who those are is settled once, as
//! of the block in which it lands, so every fork after that block has the same electorate and no two
//! of them can decide differently. If a majority is left, an order only does away with the waiting.
//!
//! Otherwise the absent are a majority, and could hand over among themselves if they came back cut off
//! from the order. So the order waits for an [`absence`]. A fork that they then begin has that long a gap
//! between two blocks, and hands over only with a quorum or an order of its own.

use super::{view::Since, Memory, Obstacle, View};
use crate::{quorum, Heartbeat, Height, Promise, Slot};
use alloc::{collections::BTreeSet, vec::Vec};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// The shortest [`absence`]. Nodes that restart together are back sooner.
pub const LEAST_ABSENCE: Slot = 64;

/// The slots for which an order that lacks a majority of `voters` waits. A minority that is down leaves
/// no such gap, even if its turns to author all come in a row.
pub fn absence(voters: usize) -> Slot {
	LEAST_ABSENCE.saturating_add(voters as Slot / 2)
}

/// What was settled when an order landed. `L` is a list of keys.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct Order<L> {
	/// The voters and successors who were not gone, and the other validators who were live.
	pub present: L,
	/// Whether the nodes had been sent to another fork and were still here, as when its blocks have
	/// been reverted. The order then settles that the handover is to be on this one.
	pub insists: bool,
}

impl<K: Ord + Clone> Order<Vec<K>> {
	/// `None` while there is nobody to hand over to or, after `note_stalled`, too few to finalize on stock.
	pub fn settle<H: Ord + Copy>(view: &View<K, H>, memory: &Memory<Vec<K>, H>) -> Option<Self> {
		let alarm = memory.notes.alarm.as_ref();
		let is_answered = alarm.is_some_and(|alarm| alarm.is_answered(view.now));
		let is_here = |key: &&K| match is_answered {
			true => view.heartbeat(key, Since::Lately).is_some(),
			false => view.presence.get(key).is_some_and(|it| !it.is_gone(view.now, &view.settings)),
		};
		let is_ready = |key: &&K| view.heartbeat(key, Since::Ever).is_some_and(|it| it.is_ready);

		let successors = view.successor.iter().flat_map(|next| &next.voters);
		let others = successors.chain(view.validator_keys()).filter(is_ready);
		let mut listed = BTreeSet::new();
		let present = view.voters.iter().chain(others).filter(is_here);
		let present: Vec<_> = present.filter(|key| listed.insert(*key)).cloned().collect();
		let live = view.validator_keys().filter(is_here).filter(is_ready).count();
		let is_enough = !memory.notes.is_noted || live >= quorum(view.validators.len());
		let insists = alarm.is_some_and(|alarm| alarm.has_sent_away);
		(is_enough && !present.is_empty()).then_some(Self { present, insists })
	}
}

/// The voters whose word decides a ballot, and on what terms.
pub(super) struct Electorate<'a, K, H> {
	view: &'a View<K, H>,
	order: Option<&'a Order<Vec<K>>>,
	members: Vec<&'a K>,
	/// The promises, and then the pledges, that a ballot needs.
	pub needed: usize,
	/// How many of the members may lie without doing harm.
	pub liars: usize,
	/// Why a majority of the members is not enough for now.
	pub obstacle: Option<Obstacle>,
}

impl<'a, K: Ord + Clone, H: Ord + Copy> Electorate<'a, K, H> {
	/// An `order` that lacks a majority is `due` in that slot, and the fork's latest `gap` is before that block.
	pub fn new(
		view: &'a View<K, H>,
		order: Option<&'a Order<Vec<K>>>,
		(due, gap): (Slot, Height),
	) -> Self {
		let (members, count) = (Vec::from_iter(&view.voters), view.voters.len());
		let (needed, liars) = (view.majority(), view.settings.liars_among(count));
		let all = Self { view, order, members, needed, liars, obstacle: None };
		let Some(Order { present, .. }) = order else {
			if gap <= view.last_forced || gap <= view.finalized() {
				return all;
			}
			let needed = needed.max(quorum(count));
			let is_short = view.in_set(Since::Lately).count() < needed;
			return Self { needed, obstacle: is_short.then_some(Obstacle::MayBeOrderedOut), ..all };
		};
		let present = BTreeSet::from_iter(present);
		let members: Vec<_> = view.voters.iter().filter(|key| present.contains(key)).collect();
		let (all, majority) = (Self { liars: 0, ..all }, view.settings.confirmations_of(count));
		if members.len() >= majority {
			Self { needed: majority, ..all }
		} else if view.slot < due {
			Self { members, needed: majority, obstacle: Some(Obstacle::OrderWaits), ..all }
		} else {
			let needed = (members.len() / 2).saturating_add(1).min(members.len());
			Self { members, needed, ..all }
		}
	}

	pub fn is_ordered(&self) -> bool {
		self.order.is_some()
	}

	/// Whether the handover is to be on this fork, whatever the promises say of others.
	pub fn insists(&self) -> bool {
		self.order.is_some_and(|order| order.insists)
	}

	/// The members' promises in the set in force, in the voters' order.
	pub fn promises(&self, since: Since<H>) -> impl Iterator<Item = &Promise<H>> {
		let heartbeats = self.view.heard(self.members.iter().copied(), since);
		heartbeats.filter(|it| it.set_id == self.view.set_id).filter_map(|it| it.promise.as_ref())
	}

	/// Whom to hand over to, sorted by key.
	pub fn heirs(&self, since: Since<H>) -> Option<Vec<K>> {
		let settings = &self.view.settings;
		match self.order {
			// With no voter left to keep two forks from differing, the order itself has to.
			Some(order) if self.members.is_empty() => {
				Some(BTreeSet::from_iter(&order.present).into_iter().cloned().collect())
			}
			None if settings.majority_percent >= 50 => {
				self.view.heirs(since, settings.min_voters as usize)
			}
			_ => self.view.heirs(since, 1),
		}
	}

	/// Whether most of those whom an order found present have enacted the standard change. A handover
	/// must then not name its set id, which is taken.
	pub fn has_moved_on(&self) -> bool {
		let has_enacted = |heartbeat: &&Heartbeat<H>| heartbeat.set_id > self.view.set_id;
		self.order.is_some_and(|Order { present, .. }| {
			self.view.heard(present, Since::Ever).filter(has_enacted).count() > present.len() / 2
		})
	}
}
