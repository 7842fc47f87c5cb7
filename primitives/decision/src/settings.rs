//! What governance may choose.

use crate::{quorum, Height};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// GRANDPA lags a few blocks when all is well.
const MIN_STALL_WINDOW: u32 = 10;

/// However short the period, a heartbeat may take a few blocks to land.
const MIN_GAP: Height = 6;

/// The settings of finality recovery. The defaults are meant for a production chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
pub struct Settings {
	/// When false, the voter set simply follows the session's validators. Default true.
	pub enabled: bool,
	/// The blocks for which finality must be stuck before a forced change. Where authors slow down,
	/// twice as many slots do too. Default 40.
	pub stall_window: u32,
	/// A forced change needs more than this percentage of the voters. Default 59, the most that heals
	/// an outage of 40% of any set. Below 50, both sides of a partition may finalize conflicting blocks.
	pub majority_percent: u8,
	/// A voter leaves after this many blocks without a heartbeat, if the set then survives one more
	/// failure. Default 300.
	pub leave_after: u32,
	/// It returns after this many blocks of regular heartbeats, or at once if the set then survives one
	/// more failure. Default 300.
	pub return_after: u32,
	/// The fewest blocks from any change to one in which voters leave or return. Default 100.
	pub change_interval: u32,
	/// The fewest voters that a handover goes to, or that silence leaves. Default 3.
	pub min_voters: u32,
}

impl Default for Settings {
	fn default() -> Self {
		Self {
			enabled: true,
			stall_window: 40,
			majority_percent: 59,
			leave_after: 300,
			return_after: 300,
			change_interval: 100,
			min_voters: 3,
		}
	}
}

/// The setting that is out of range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum SettingsError {
	#[error("stallWindow must be at least {MIN_STALL_WINDOW}")]
	StallWindow,
	#[error("majorityPercent must be from 1 to 99")]
	MajorityPercent,
	#[error("leaveAfter must be at least 1")]
	LeaveAfter,
	#[error("returnAfter must be at least 1")]
	ReturnAfter,
	#[error("changeInterval must be at least 1")]
	ChangeInterval,
	#[error("minVoters must be at least 1")]
	MinVoters,
}

impl Settings {
	/// The longest window with which a recovery is over before finality lags by 128 blocks, where the SDK
	/// ends every subscription to `chainHead_v1_follow`. A recovery can take two windows and 30 blocks.
	pub const LONGEST_SAFE_WINDOW: u32 = 49;

	/// Names the first setting that is out of range.
	pub fn check(&self) -> Result<(), SettingsError> {
		[
			(self.stall_window >= MIN_STALL_WINDOW, SettingsError::StallWindow),
			((1..100).contains(&self.majority_percent), SettingsError::MajorityPercent),
			(self.leave_after > 0, SettingsError::LeaveAfter),
			(self.return_after > 0, SettingsError::ReturnAfter),
			(self.change_interval > 0, SettingsError::ChangeInterval),
			(self.min_voters > 0, SettingsError::MinVoters),
		]
		.into_iter()
		.try_for_each(|(is_valid, error)| is_valid.then_some(()).ok_or(error))
	}

	/// How many of `voters` a forced change needs.
	pub fn majority_of(&self, voters: usize) -> usize {
		(voters.saturating_mul(self.majority_percent.into()) / 100).saturating_add(1)
	}

	/// How many of `voters` may lie to a ballot without causing conflicting finality.
	///
	/// A claim is believed from one more voter than this. So any two majorities, and any majority and
	/// quorum, must share over twice as many.
	pub fn liars_among(&self, voters: usize) -> usize {
		let majority = self.majority_of(voters);
		let shared = majority.saturating_add(majority.min(quorum(voters))).saturating_sub(voters);
		shared.saturating_sub(1) / 2
	}

	/// How many of `voters` confirm that they are in force. A raised majority is for forced changes,
	/// and must not hold up ordinary rotations.
	pub(crate) fn confirmations_of(&self, voters: usize) -> usize {
		self.majority_of(voters).min((voters / 2).saturating_add(1))
	}

	/// The blocks between a node's heartbeats while all is well.
	pub(crate) fn heartbeat_period(&self) -> Height {
		(self.leave_after / 3).max(1)
	}

	/// The longest silence of a node that is up.
	pub fn longest_gap(&self) -> Height {
		self.heartbeat_period().saturating_mul(2).max(MIN_GAP)
	}
}
