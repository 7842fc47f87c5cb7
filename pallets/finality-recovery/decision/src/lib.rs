//! When to change a GRANDPA voter set so that finality keeps running, or runs again.
//!
//! [`decide`] is a pure function from what one fork of a chain knows to what it should do. It is
//! generic over voters' keys `K` and block hashes `H`, and knows nothing of FRAME.
//!
//! While finality runs, silent voters leave and recovered ones return by *standard* changes. At
//! most one is unconfirmed at a time, so a chain always knows which two sets may be in force.
//!
//! A *forced* change takes two steps. When a majority reports the same finalized block for a whole
//! window, the chain *proposes* the reporters as the new set, at a block called the *anchor*. Each
//! voter then *pledges* to the anchor, and a majority of pledges forces the change. The safety of
//! this rests on two promises that a voter's node makes with its pledge:
//!
//! 1. Every block it has prevoted for, and that could still be finalized, is before the anchor on
//!    the anchor's chain. A quorum and a majority share a voter, so whatever the old set may have
//!    finalized unseen is on that chain too.
//! 2. It casts no further prevote, and pledges to no other anchor, until a forced change is
//!    enacted or finality passes the anchor. Two majorities share a voter, so at most one proposal
//!    succeeds.

#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]
#![deny(clippy::arithmetic_side_effects, clippy::indexing_slicing, clippy::unwrap_used)]

extern crate alloc;

mod forced;
mod settings;
mod standard;
mod view;

pub use settings::{Settings, SettingsError};
pub use view::{Candidate, Height, Proposal, Report, SetId, Successor, View};

use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// What a chain should do now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision<K> {
	/// Nothing.
	Wait(Reason),
	/// Signal a standard change to these voters, with no delay.
	Standard(Vec<K>),
	/// Take the successor as the set in force.
	Confirm,
	/// Make this block the anchor of a proposal.
	Propose {
		/// The voters after the change.
		voters: Vec<K>,
		/// The block at which finality is stuck.
		finalized: Height,
	},
	/// Drop the proposal.
	Withdraw,
	/// Signal a forced change to the proposal's voters.
	Force {
		/// The hint that GRANDPA needs: the last finalized block.
		finalized: Height,
	},
}

/// Why nothing is being done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase")]
pub enum Reason {
	/// The voter set is as it should be, and no stall is reported.
	#[default]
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
	/// A stall is reported, but not by a majority of the voters at one and the same block.
	#[codec(index = 4)]
	TooFewReports,
	/// A majority of the voters reports a stall, but no majority of their successors does.
	#[codec(index = 5)]
	TooFewSuccessorReports,
	/// A stall is proven, but the weighted vote is not committing.
	#[codec(index = 6)]
	NotCommitting,
	/// A proposal is open, and too few have pledged to it.
	#[codec(index = 7)]
	TooFewPledges,
}

/// What the chain described by `view` should do.
pub fn decide<K: Ord + Clone, H: Ord>(view: &View<K, H>) -> Decision<K> {
	if view.successor.is_some() && (!view.settings.enabled || standard::is_confirmed(view)) {
		return Decision::Confirm;
	}
	if let Some(proposal) = &view.proposal {
		return forced::conclude(view, proposal);
	}
	let stall = view.settings.enabled.then(|| forced::examine(view)).flatten();
	match stall {
		Some(stall) if stall.halts_finality => stall.decision,
		_ => match standard::plan(view) {
			Decision::Wait(Reason::NothingToDo) => {
				stall.map_or(Decision::Wait(Reason::NothingToDo), |stall| stall.decision)
			}
			decision => decision,
		},
	}
}

/// How many of `voters` equal voters GRANDPA needs to finalize a block: over two thirds.
pub const fn quorum(voters: usize) -> usize {
	voters.saturating_sub(voters.saturating_sub(1) / 3)
}
