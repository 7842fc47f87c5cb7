//! Why a round did not commit.

use crate::{Rules, Tally, VoteWeight};
use codec::{Decode, Encode};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// Why a round did not commit. One that lacks both the quota and the turnout is put down to the quota.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Encode, Decode, TypeInfo)]
#[serde(rename_all = "camelCase")]
pub enum Rejection {
	/// No member had any weight.
	NoWeight,
	/// Too little of the weight approved.
	Quota,
	/// Enough weight approved, but too few heads for [`Policy::min_turnout`](crate::Policy::min_turnout).
	Turnout,
}

impl Rejection {
	/// Every reason.
	pub const ALL: &[Self] = &[Self::NoWeight, Self::Quota, Self::Turnout];

	/// `noWeight`, `quota` or `turnout`.
	pub const fn as_str(self) -> &'static str {
		match self {
			Self::NoWeight => "noWeight",
			Self::Quota => "quota",
			Self::Turnout => "turnout",
		}
	}
}

impl Rules {
	/// Why a round with this `tally` does not commit, or `None` if it does.
	pub fn rejection(&self, tally: &Tally, has_turnout: bool) -> Option<Rejection> {
		match self.commits(tally) {
			true => (!has_turnout).then_some(Rejection::Turnout),
			false if tally.total() == VoteWeight::ZERO => Some(Rejection::NoWeight),
			false => Some(Rejection::Quota),
		}
	}
}
