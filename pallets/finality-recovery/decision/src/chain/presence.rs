//! One key's part in finality.

use crate::{Heartbeat, Height, SetId, Settings};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// However short the period, a heartbeat may take a few blocks to land.
const MIN_GAP: Height = 6;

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
		if heartbeat.is_ready && heartbeat.set_id >= set_id {
			if self.streak(heartbeat.at, settings) <= 0 {
				self.since = Some(heartbeat.at);
			}
			self.seen = heartbeat.at;
		}
		self.heartbeat = Some(heartbeat);
	}

	/// The blocks for which it has been heard regularly or, if negative, not at all.
	pub(crate) fn streak(&self, now: Height, settings: &Settings) -> i32 {
		let signed = |blocks: Height| i32::try_from(blocks).unwrap_or(i32::MAX);
		let silence = now.saturating_sub(self.seen);
		if silence > settings.heartbeat_period().saturating_mul(2).max(MIN_GAP) {
			return signed(silence).saturating_neg();
		}
		self.since.map_or(0, |since| signed(self.seen.saturating_sub(since)).saturating_add(1))
	}
}
