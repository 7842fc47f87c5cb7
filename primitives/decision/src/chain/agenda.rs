//! What a chain tells the nodes.

use super::{Memory, Obstacle, View};
use crate::{Height, SetId, Settings, Successor};
use alloc::vec::Vec;
use codec::{Decode, Encode};
use scale_info::TypeInfo;

/// The open ballot, as nodes see it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct OpenBallot<K, H> {
	/// The ballot's number.
	pub number: u64,
	/// The block that opened it.
	pub opened: Height,
	/// That block's hash, which the block itself cannot know.
	pub anchor: Option<H>,
	/// Its heirs.
	pub voters: Vec<K>,
	/// Whether it is safe to pledge to.
	pub is_called: bool,
	/// A block of another fork, to which the nodes must move.
	pub wanted: Option<(Height, H)>,
}

/// All that a node needs to know of a fork.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Agenda<K, H> {
	/// Unused. Nodes are upgraded before their runtime, and so this encoding cannot change.
	reserved: u8,
	/// Governance's choices.
	pub settings: Settings,
	/// The id of `voters`.
	pub set_id: SetId,
	/// The latest set known to be in force.
	pub voters: Vec<K>,
	/// The unconfirmed standard change.
	pub successor: Option<Successor<K>>,
	/// The session's validators.
	pub validators: Vec<K>,
	/// The open ballot.
	pub ballot: Option<OpenBallot<K, H>>,
	/// Whether finality has stopped or a handover is near, so that every node should send heartbeats often.
	pub is_urgent: bool,
	/// Why the latest review that did nothing did so.
	pub obstacle: Obstacle,
}

impl<K, H> Agenda<K, H> {
	/// The agenda of a fork. It uses no `presence`.
	pub fn new(view: View<K, H>, memory: Memory<Vec<K>, H>) -> Self {
		Self {
			reserved: 1,
			settings: view.settings,
			set_id: view.set_id,
			voters: view.voters,
			successor: view.successor,
			validators: view.validators.into_iter().map(|(key, _)| key).collect(),
			is_urgent: memory.is_alarmed()
				|| memory.is_halted
				|| memory.is_ordered
				|| memory.open.is_some(),
			obstacle: memory.obstacle,
			ballot: memory.open.map(|open| OpenBallot {
				number: open.number,
				opened: open.opened,
				anchor: open.anchor,
				voters: open.handover.voters,
				is_called: open.called.is_some(),
				wanted: open.wanted,
			}),
		}
	}
}
