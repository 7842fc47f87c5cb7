//! A change that names some settings and keeps the rest, so that no two undo each other.

use crate::Settings;
use codec::{Decode, DecodeWithMemTracking, Encode};
use scale_info::TypeInfo;

/// The [`Settings`] to change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, TypeInfo)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Settings"))]
pub struct SettingChanges {
	/// When false, GRANDPA's voters are simply the session's validators.
	#[cfg_attr(feature = "clap", arg(long))]
	pub enabled: Option<bool>,
	/// The blocks without finality that make a stall.
	#[cfg_attr(feature = "clap", arg(long))]
	pub stall_window: Option<u32>,
	/// A handover needs more than this share of the voters. Below 50, both sides of a split may finalize.
	#[cfg_attr(feature = "clap", arg(long))]
	pub majority_percent: Option<u8>,
	/// The blocks without a heartbeat after which a voter may lose its seat.
	#[cfg_attr(feature = "clap", arg(long))]
	pub leave_after: Option<u32>,
	/// The blocks of heartbeats after which it gets a seat that the set does not need.
	#[cfg_attr(feature = "clap", arg(long))]
	pub return_after: Option<u32>,
	/// The fewest blocks from any change of voters to one in which they leave or return.
	#[cfg_attr(feature = "clap", arg(long))]
	pub change_interval: Option<u32>,
	/// The fewest voters that a handover goes to, or that silence leaves.
	#[cfg_attr(feature = "clap", arg(long))]
	pub min_voters: Option<u32>,
}

impl SettingChanges {
	/// `base`, with these changes.
	pub fn over(&self, base: Settings) -> Settings {
		Settings {
			enabled: self.enabled.unwrap_or(base.enabled),
			stall_window: self.stall_window.unwrap_or(base.stall_window),
			majority_percent: self.majority_percent.unwrap_or(base.majority_percent),
			leave_after: self.leave_after.unwrap_or(base.leave_after),
			return_after: self.return_after.unwrap_or(base.return_after),
			change_interval: self.change_interval.unwrap_or(base.change_interval),
			min_voters: self.min_voters.unwrap_or(base.min_voters),
		}
	}
}
