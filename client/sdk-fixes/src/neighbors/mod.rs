//! Lets a voter catch up with a round that stood still while it synced.
//!
//! Peers name their set and round in *neighbor packets*. GRANDPA asks for a catch-up only as such a packet
//! comes, and only if it is of its own set. A voter that connects and then syncs across a change of set has
//! had the packets too early. If the round waits for its vote, the next ones come two minutes later.
//!
//! To show GRANDPA a packet twice would get its sender punished. So of a later set GRANDPA first learns the
//! id alone, which keeps it from sending that peer old votes. It learns the round when it gets there.

#[cfg(test)]
mod tests;

use codec::{Codec, Decode, DecodeAll, Encode};
use sc_network::{
	error::Error,
	service::traits::{MessageSink, NotificationEvent, NotificationService},
	PeerId, ProtocolName,
};
use sp_consensus_grandpa::{RoundNumber, SetId};
use std::{collections::HashMap, fmt::Debug};

/// Starts a neighbor packet of version 1. The SDK keeps the type to itself.
const TAG: [u8; 2] = [2, 1];

#[derive(Clone, Copy, Debug, Encode, Decode)]
struct Packet<Number> {
	round: RoundNumber,
	set_id: SetId,
	finalized: Number,
}

impl<Number: Codec> Packet<Number> {
	fn read(message: &[u8]) -> Option<Self> {
		Self::decode_all(&mut message.strip_prefix(&TAG)?).ok()
	}

	fn event(self, peer: PeerId) -> NotificationEvent {
		NotificationEvent::NotificationReceived { peer, notification: (TAG, self).encode() }
	}
}

/// A peer that is in a later set than this node.
#[derive(Debug)]
struct Ahead<Number> {
	set_id: SetId,
	/// Its latest packet, unless GRANDPA has seen that as it is.
	held: Option<Packet<Number>>,
}

/// GRANDPA's gossip, on a chain whose heights are `Number`s.
#[derive(Debug)]
pub struct Neighbors<Number> {
	inner: Box<dyn NotificationService>,
	/// The set that this node's own packets name.
	set_id: Option<SetId>,
	ahead: HashMap<PeerId, Ahead<Number>>,
}

impl<Number: Codec + Copy + Debug + Send + 'static> Neighbors<Number> {
	/// Wraps the service that `grandpa_peers_set_config` returns.
	pub fn around(inner: Box<dyn NotificationService>) -> Box<dyn NotificationService> {
		Box::new(Self { inner, set_id: None, ahead: HashMap::new() })
	}

	fn note_sent(&mut self, message: &[u8]) {
		self.set_id = self.set_id.max(Packet::<Number>::read(message).map(|it| it.set_id));
	}

	/// A held packet whose set this node has reached.
	fn release(&mut self) -> Option<NotificationEvent> {
		let mut reached = self.ahead.extract_if(|_, it| Some(it.set_id) <= self.set_id);
		reached.find_map(|(peer, it)| Some(it.held?.event(peer)))
	}

	/// What GRANDPA is to see of `packet` now.
	fn screen(&mut self, peer: PeerId, packet: Packet<Number>) -> Option<Packet<Number>> {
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

#[async_trait::async_trait]
impl<Number: Codec + Copy + Debug + Send + 'static> NotificationService for Neighbors<Number> {
	/// GRANDPA polls this after it has sent its own packets, so a release needs no waking.
	async fn next_event(&mut self) -> Option<NotificationEvent> {
		if let Some(event) = self.release() {
			return Some(event);
		}
		loop {
			let event = self.inner.next_event().await?;
			match &event {
				NotificationEvent::NotificationReceived { peer, notification } => {
					let Some(packet) = Packet::read(notification) else { return Some(event) };
					if let Some(packet) = self.screen(*peer, packet) {
						return Some(packet.event(*peer));
					}
				}
				NotificationEvent::NotificationStreamClosed { peer } => {
					self.ahead.remove(peer);
					return Some(event);
				}
				_ => return Some(event),
			}
		}
	}

	fn send_sync_notification(&mut self, peer: &PeerId, message: Vec<u8>) {
		self.note_sent(&message);
		self.inner.send_sync_notification(peer, message)
	}

	async fn send_async_notification(
		&mut self,
		peer: &PeerId,
		message: Vec<u8>,
	) -> Result<(), Error> {
		self.note_sent(&message);
		self.inner.send_async_notification(peer, message).await
	}

	async fn open_substream(&mut self, peer: PeerId) -> Result<(), ()> {
		self.inner.open_substream(peer).await
	}

	async fn close_substream(&mut self, peer: PeerId) -> Result<(), ()> {
		self.inner.close_substream(peer).await
	}

	async fn set_handshake(&mut self, handshake: Vec<u8>) -> Result<(), ()> {
		self.inner.set_handshake(handshake).await
	}

	fn try_set_handshake(&mut self, handshake: Vec<u8>) -> Result<(), ()> {
		self.inner.try_set_handshake(handshake)
	}

	fn clone(&mut self) -> Result<Box<dyn NotificationService>, ()> {
		self.inner.clone().map(Self::around)
	}

	fn protocol(&self) -> &ProtocolName {
		self.inner.protocol()
	}

	fn message_sink(&self, peer: &PeerId) -> Option<Box<dyn MessageSink>> {
		self.inner.message_sink(peer)
	}
}
