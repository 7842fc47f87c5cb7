//! Why a round did not commit.

use crate::{
	decimal::{Decimal, UNIT},
	precise::scale,
	profile::VoteWeight,
};
use serde::{Deserialize, Serialize};

/// Why a round did not commit. One that lacks both the quota and the turnout is put down to the quota.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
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

	/// The reason for a rejected round, from its weights and its [quota](crate::Rules::quota). A chain
	/// keeps those of a round, and not the policy that it had.
	pub fn of(approving: VoteWeight, total: VoteWeight, quota: Option<Decimal>) -> Self {
		let Some(quota) = quota else { return Self::NoWeight };
		// The share and the quota are both rounded, and a tie meets the quota.
		let share = scale(approving.0, UNIT.into(), total.0).saturating_add(1);
		let is_met = u128::try_from(quota.parts()).ok().is_none_or(|quota| share >= quota);
		match approving > VoteWeight::ZERO && is_met {
			true => Self::Turnout,
			false => Self::Quota,
		}
	}

	/// `noWeight`, `quota` or `turnout`.
	pub const fn as_str(self) -> &'static str {
		match self {
			Self::NoWeight => "noWeight",
			Self::Quota => "quota",
			Self::Turnout => "turnout",
		}
	}
}
