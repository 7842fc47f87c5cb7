//! What a transaction pool is told of votes and of proofs to rejoin.

use crate::{clock::Height, Config, RoundIndex, Seat};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

/// How the tag of every vote in the transaction pool starts.
pub const VOTE_TAG: &[u8; 14] = b"WeightedVoting";

/// The most that `VotePriority` counts for. It leaves room for the round and for what outranks votes.
const MAX_BASE_PRIORITY: TransactionPriority = TransactionPriority::MAX - (1 << 41);

/// The `InvalidTransaction::Custom` codes of a vote. A vote can also be `Stale` (repeated, or
/// after its window), `Future`, or have a `BadProof`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InvalidVote {
	/// The seat is not on the round's committee.
	NotMember = 0,
	/// For [`auto_rejoin`](crate::Pallet::auto_rejoin): the policy is off, or the seat has no such suspension to end yet.
	NotDueToRejoin = 1,
}

impl From<InvalidVote> for InvalidTransaction {
	fn from(reason: InvalidVote) -> Self {
		Self::Custom(reason as u8)
	}
}

/// Two tags to a seat and round, so two places in the pool: enough to prove a double vote.
pub(crate) fn vote_tag(round: RoundIndex, seat: Seat, approves: bool) -> Vec<u8> {
	(VOTE_TAG, round, seat, approves).encode()
}

/// A pool gives up a transaction only for one of a higher priority. So a later round ranks higher,
/// and pushes out the old votes with which a stall fills the pool. So does a vote that is sent
/// again, which takes the place of its first copy and is passed on to peers anew.
pub(crate) fn priority<T: Config>(block: Height, age: u8) -> TransactionPriority {
	let rank = TransactionPriority::from(block) << u8::BITS | TransactionPriority::from(age);
	T::VotePriority::get().min(MAX_BASE_PRIORITY).saturating_add(rank)
}
