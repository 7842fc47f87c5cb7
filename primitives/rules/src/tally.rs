//! Votes and their sum.

use crate::profile::VoteWeight;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// What a member did in a round. It never depends on the round's outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase")]
pub enum Vote {
	/// Voted for the round's block.
	#[codec(index = 0)]
	Approve,
	/// Did not vote.
	#[codec(index = 1)]
	Absent,
	/// Voted for another block, or for two.
	#[codec(index = 2)]
	Conflict,
}

impl Vote {
	/// `approve`, `absent` or `conflict`.
	pub const fn as_str(self) -> &'static str {
		match self {
			Self::Approve => "approve",
			Self::Absent => "absent",
			Self::Conflict => "conflict",
		}
	}
}

/// A committee's weight, and how much of it approves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Tally {
	total: VoteWeight,
	approving: VoteWeight,
}

impl Tally {
	/// Counts one member.
	#[inline]
	pub fn add(&mut self, weight: VoteWeight, vote: Vote) {
		self.total.0 = self.total.0.saturating_add(weight.0);
		if vote == Vote::Approve {
			self.approving.0 = self.approving.0.saturating_add(weight.0);
		}
	}

	/// The paper's w: Σwᵢ over all members.
	pub const fn total(&self) -> VoteWeight {
		self.total
	}

	/// Σwᵢ over the members that approve.
	pub const fn approving(&self) -> VoteWeight {
		self.approving
	}

	/// Σwᵢxᵢ, where xᵢ is 1 for an approval and −1 otherwise.
	pub(crate) fn margin(&self) -> i128 {
		let against = self.total.0.saturating_sub(self.approving.0);
		0i128.saturating_add_unsigned(self.approving.0).saturating_sub_unsigned(against)
	}
}
