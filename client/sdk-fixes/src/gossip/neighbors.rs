//! Lets a voter catch up with a round that stood still while it synced.
//!
//! Peers name their set and round in *neighbor packets*. GRANDPA asks for a catch-up only as such a packet
//! comes, and only if it is of its own set. A voter that connects and then syncs across a change of set has
//! had the packets too early. If the round waits for its vote, the next ones come two minutes later.
//!
//! To show GRANDPA a packet twice would get its sender punished. So of a later set GRANDPA first learns the
//! id alone, which keeps it from sending that peer old votes. It learns the round when it gets there.

use codec::{Codec, Decode, DecodeAll, Encode};
use sc_network::{service::traits::NotificationEvent, PeerId};
use sp_consensus_grandpa::{RoundNumber, SetId};
use std::collections::HashMap;

/// Starts a neighbor packet of version 1. The SDK keeps the type to itself.
pub const TAG: [u8; 2] = [2, 1];

#[derive(Clone, Copy, Debug, Encode, Decode)]
pub struct Packet<Number> {
	pub round: RoundNumber,
	pub set_id: SetId,
	pub finalized: Number,
}

impl<Number: Codec> Packet<Number> {
	pub fn read(message: &[u8]) -> Option<Self> {
		Self::decode_all(&mut message.strip_prefix(&TAG)?).ok()
	}

	pub fn event(self, peer: PeerId) -> NotificationEvent {
		NotificationEvent::NotificationReceived { peer, notification: (TAG, self).encode() }
	}
}

/// A peer that is in a later set than this node.
struct Ahead<Number> {
	set_id: SetId,
	/// Its latest packet, unless GRANDPA has seen that as it is.
	held: Option<Packet<Number>>,
}

pub struct Neighbors<Number> {
	/// The set that this node's own packets name.
	set_id: Option<SetId>,
	ahead: HashMap<PeerId, Ahead<Number>>,
}

impl<Number: Codec + Copy> Neighbors<Number> {
	pub fn new() -> Self {
		Self { set_id: None, ahead: HashMap::new() }
	}

	pub fn forget(&mut self, peer: &PeerId) {
		self.ahead.remove(peer);
	}

	pub fn note_sent(&mut self, message: &[u8]) {
		self.set_id = self.set_id.max(Packet::<Number>::read(message).map(|it| it.set_id));
	}

	/// A held packet whose set this node has reached.
	pub fn release(&mut self) -> Option<NotificationEvent> {
		let mut reached = self.ahead.extract_if(|_, it| Some(it.set_id) <= self.set_id);
		reached.find_map(|(peer, it)| Some(it.held?.event(peer)))
	}

	/// What GRANDPA is to see of `packet` now.
	pub fn screen(&mut self, peer: PeerId, packet: Packet<Number>) -> Option<Packet<Number>> {
		let (set_id, known) = (packet.set_id, self.ahead.remove(&peer));
		if self.set_id.is_none_or(|own| set_id <= own) {
			return Some(packet);
		}
		let is_new = known.is_none_or(|it| it.set_id != set_id);
		let held = (!is_new || packet.round > 1).then_some(packet);
		self.ahead.insert(peer, Ahead { set_id, held });
		is_new.then_some(Packet { round: packet.round.min(1), ..packet })
	}
}
