//! Why a chain is waiting.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// Why nothing is being done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase")]
pub enum Obstacle {
	/// The voter set is as it should be, and no stall is reported.
	#[default]
	#[codec(index = 0)]
	NothingToDo,
	/// Governance has switched recovery off.
	#[codec(index = 1)]
	SwitchedOff,
	/// A change has been signalled and is not known to be in force yet, or waits to hear a new key.
	#[codec(index = 2)]
	ChangeInFlight,
	/// The last change was too recent.
	#[codec(index = 3)]
	RateLimited,
	/// Finality has stopped, but no majority of the voters has been stalled for long enough.
	#[codec(index = 4)]
	TooFewReports,
	/// A quorum of the voters is there and free to vote, so GRANDPA gets time to resume.
	#[codec(index = 5)]
	QuorumIsPresent,
	/// Fewer than `min_voters` validators are live.
	#[codec(index = 6)]
	TooFewLive,
	/// A ballot is open, and too few have answered.
	#[codec(index = 7)]
	TooFewPromises,
	/// Something may have been finalized or agreed on another fork, to which the nodes are moving.
	#[codec(index = 8)]
	OtherFork,
	/// The next set may be in force already, and no majority of it is live.
	#[codec(index = 9)]
	TooFewSuccessors,
	/// Pledges are called for, and too few have come.
	#[codec(index = 10)]
	TooFewPledges,
	/// An order counts a majority as gone, and waits until they would know it from their absence.
	#[codec(index = 11)]
	OrderWaits,
	/// This fork stood still for so long that governance may have ordered its voters out on another.
	/// It needs a quorum, or an order of its own.
	#[codec(index = 12)]
	MayBeOrderedOut,
}

impl Obstacle {
	/// Whether nothing is under way.
	pub fn is_calm(self) -> bool {
		matches!(self, Self::NothingToDo | Self::SwitchedOff)
	}
}

/// An [`Obstacle`] in brief, for events and the status. It does not change with each step of a ballot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, TypeInfo)]
#[serde(rename_all = "camelCase")]
pub enum Reason {
	/// The voter set is as it should be, and no stall is reported.
	#[codec(index = 0)]
	NothingToDo,
	/// Governance has switched recovery off.
	#[codec(index = 1)]
	SwitchedOff,
	/// A change has been signalled, and is not known to be in force yet.
	#[codec(index = 2)]
	ChangeInFlight,
	/// The last change was too recent.
	#[codec(index = 3)]
	RateLimited,
	/// Finality has stopped, and no ballot can open yet.
	#[codec(index = 4)]
	TooFewReports,
	/// The next set may be in force already, and no majority of it is live.
	#[codec(index = 5)]
	TooFewSuccessorReports,
	/// A ballot is open.
	#[codec(index = 7)]
	TooFewPledges,
}

impl From<Obstacle> for Reason {
	fn from(obstacle: Obstacle) -> Self {
		use Obstacle::*;
		match obstacle {
			NothingToDo => Self::NothingToDo,
			SwitchedOff => Self::SwitchedOff,
			ChangeInFlight => Self::ChangeInFlight,
			RateLimited => Self::RateLimited,
			TooFewReports | QuorumIsPresent | TooFewLive | OrderWaits | MayBeOrderedOut => {
				Self::TooFewReports
			}
			TooFewSuccessors => Self::TooFewSuccessorReports,
			TooFewPromises | OtherFork | TooFewPledges => Self::TooFewPledges,
		}
	}
}
