//! One key's part in finality.

use crate::{heartbeat::FRESH, Heartbeat, Height, SetId, Settings};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// What a chain has heard from one key.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Presence<H> {
	/// The block at which its latest unbroken run of heartbeats began.
	since: Option<Height>,
	/// The last block of that run or, before the first run, the block that listed it.
	seen: Height,
	heartbeat: Option<Heartbeat<H>>,
}

impl<H> Presence<H> {
	/// For a key that becomes a validator's or a voter's in block `now`.
	pub fn new(now: Height) -> Self {
		Self { since: None, seen: now, heartbeat: None }
	}

	/// Its latest heartbeat.
	pub fn heartbeat(&self) -> Option<&Heartbeat<H>> {
		self.heartbeat.as_ref()
	}

	/// Records a heartbeat. One from a node that has not reached set `set_id` is no part in finality.
	pub fn record(&mut self, heartbeat: Heartbeat<H>, set_id: SetId, settings: &Settings) {
		if heartbeat.is_fit(set_id) {
			if self.streak(heartbeat.at, settings) <= 0 {
				self.since = Some(heartbeat.at);
			}
			self.seen = heartbeat.at;
		}
		self.heartbeat = Some(heartbeat);
	}

	/// Whether the next block must hold a [`review`](super::review) if `heartbeat` is recorded. That is
	/// so if its node is back, sees finality stop, or says more than that all is well in set `set_id`.
	pub fn is_news(&self, heartbeat: &Heartbeat<H>, set_id: SetId, settings: &Settings) -> bool {
		let last = self.heartbeat.as_ref();
		let was_there =
			last.is_some_and(|it| it.is_fit(set_id)) && self.streak(heartbeat.at, settings) > 0;
		// On some chains finality always lags. Their nodes do not hurry, and their heights move.
		let is_pressing = last.is_none_or(|last| {
			last.finalized == heartbeat.finalized
				|| last.at.saturating_add(settings.heartbeat_period()) > heartbeat.at
		});
		(heartbeat.is_fit(set_id) && !was_there)
			|| (heartbeat.is_lagging() && is_pressing)
			|| heartbeat.is_stalled
			|| heartbeat.promise.is_some()
			|| heartbeat.set_id > set_id
	}

	/// Whether it has said nothing at all for longer than a node that is up ever does.
	pub(super) fn is_gone(&self, now: Height, settings: &Settings) -> bool {
		let last = self.heartbeat.as_ref().map_or(self.seen, |heartbeat| heartbeat.at);
		now.saturating_sub(last) > settings.longest_gap()
	}

	/// Whether it was listed so lately that its first heartbeat may be on its way.
	pub(super) fn is_awaited(&self, now: Height) -> bool {
		self.since.is_none() && now < self.seen.saturating_add(FRESH)
	}

	/// The blocks for which it has been heard regularly or, if negative, not at all.
	pub(crate) fn streak(&self, now: Height, settings: &Settings) -> i32 {
		let signed = |blocks: Height| i32::try_from(blocks).unwrap_or(i32::MAX);
		let silence = now.saturating_sub(self.seen);
		if silence > settings.longest_gap() {
			return signed(silence).saturating_neg();
		}
		self.since.map_or(0, |since| signed(self.seen.saturating_sub(since)).saturating_add(1))
	}
}
