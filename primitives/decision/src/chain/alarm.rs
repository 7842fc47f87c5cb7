//! The chain's own sense that finality has stopped, long before that counts as a stall.
//!
//! Heartbeats are rare while all is well. Once the alarm is raised every node sends them often, so that
//! the chain can tell who is there from who is not.

use super::{
	view::{nth_least, Since},
	View,
};
use crate::{Heartbeat, Height};
use alloc::vec::Vec;
use codec::{Decode, Encode, MaxEncodedLen};
use core::cmp::Reverse;
use scale_info::TypeInfo;

/// The blocks in which a node that is up answers the alarm.
const ANSWER: Height = 3;

/// What a fork has seen since its voters began to lag.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct Alarm {
	/// The greatest block that two of them have finalized.
	finalized: Height,
	/// The block in which `finalized` last rose.
	moved: Height,
	/// The block that raised it.
	raised: Option<Height>,
	/// The blocks for which a majority has yet to wait, having been away for as many.
	pub grace: Height,
	/// The block since which stock GRANDPA would have had a quorum of the validators.
	pub outdone: Option<Height>,
	/// Whether a ballot has sent the nodes to another fork.
	pub has_sent_away: bool,
}

impl Alarm {
	/// Takes `alarm` one block on. `is_urgent` raises it whatever the voters say.
	pub fn update<K: Ord + Clone, H: Ord + Copy>(
		alarm: Option<Self>,
		view: &View<K, H>,
		is_urgent: bool,
	) -> Option<Self> {
		let heard = |since| view.heard(&view.voters, since).filter(|it| it.set_id >= view.set_id);
		let (lagging, calm): (Vec<&Heartbeat<H>>, Vec<_>) =
			heard(Since::Lately).partition(|it| it.is_lagging());
		// One voter's word is enough only if no other can be asked.
		let needed = heard(Since::Regularly).count().clamp(1, 2);
		// Voters who have just died still count as heard. So neither a lesser height nor calm at this one
		// shows that finality runs.
		let heights = lagging.iter().map(|it| Reverse(it.finalized));
		let finalized = nth_least(heights, needed).map_or(0, |Reverse(height)| height);
		let ahead = calm.iter().filter(|it| it.finalized > finalized).count();
		let is_common = lagging.len() >= needed && lagging.len() > ahead;
		let mut alarm = (is_common || is_urgent).then(|| alarm.unwrap_or_default())?;

		if finalized > alarm.finalized || alarm.moved == 0 {
			(alarm.finalized, alarm.moved) = (finalized, view.now);
			alarm.raised.take_if(|_| !is_urgent);
		}
		let stuck =
			lagging.iter().filter(|it| it.at >= alarm.moved && it.finalized <= alarm.finalized);
		if is_urgent || stuck.count() >= needed {
			alarm.raised.get_or_insert(view.now);
		}
		if alarm.is_answered(view.now) && view.in_set(Since::Lately).count() < view.majority() {
			alarm.grace = alarm.grace.saturating_add(1).min(view.settings.stall_window);
		}
		Some(alarm)
	}

	pub fn is_raised(&self) -> bool {
		self.raised.is_some()
	}

	/// Whether every node that is up has a fresh heartbeat by block `now`.
	pub fn is_answered(&self, now: Height) -> bool {
		self.raised.is_some_and(|raised| now >= raised.saturating_add(ANSWER))
	}
}
