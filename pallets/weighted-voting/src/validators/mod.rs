//! What is kept of each validator, by seat. Nothing here knows how a round is run.

mod dissents;
mod dues;
mod exclusions;
mod keys;
mod priors;
mod profiles;
mod records;
mod rejoin;
mod roster;

pub(crate) use dissents::DissentLog;
pub(crate) use dues::Dues;
pub(crate) use exclusions::Exclusions;
pub use keys::{sr25519, KEY_TYPE};
pub(crate) use keys::{SeatKeys, VotingKeys};
pub(crate) use priors::{PendingPrior, Priors};
pub(crate) use profiles::Profiles;
pub(crate) use records::{at, Exclusion, Presence, Record, RecordList};
pub(crate) use rejoin::{Rejoins, Relapse};
pub(crate) use roster::Roster;

use crate::{rules::Vote, RoundIndex};
use frame_support::pallet_prelude::*;

/// A round in which a validator did not approve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
// Clients know the type by this path.
#[scale_info(replace_segment("validators", "records"))]
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Fault {
	/// The round.
	pub round: RoundIndex,
	/// What it did instead.
	pub vote: Vote,
}
