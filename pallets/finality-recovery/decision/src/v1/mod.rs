//! Version 1 of the protocol, which a chain that began in it runs until its voters send heartbeats.
//!
//! When a majority reports the same finalized block for a whole window, the chain proposes the
//! reporters as the new set, at an anchor block. A voter pledges to the anchor if all its prevotes
//! lead there, and then neither prevotes nor pledges again. A majority of pledges forces the
//! change. A pledge can never move, so pledges that split between anchors stop finality for good.

#![allow(deprecated)]

mod forced;
mod seam;
mod standard;
mod view;

pub use view::{Proposal, Report, View};

use crate::Height;
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// What a chain should do now.
#[deprecated(since = "0.1.1", note = "use `chain::Step`")]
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

/// Why version 1 does nothing. Events and the status also give each
/// [`Obstacle`](crate::chain::Obstacle) as the nearest of these.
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
#[deprecated(since = "0.1.1", note = "use `chain::review`")]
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
