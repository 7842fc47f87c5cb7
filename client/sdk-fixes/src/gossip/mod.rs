//! Stands between GRANDPA's gossip and the network. Every message is one that GRANDPA has made.

mod neighbors;
mod own_votes;
#[cfg(test)]
mod tests;

use codec::Codec;
use neighbors::{Neighbors, Packet};
use own_votes::OwnVotes;
use sc_network::{
	error::Error,
	service::traits::{MessageSink, NotificationEvent, NotificationService},
	PeerId, ProtocolName,
};
use sp_keystore::KeystorePtr;
use std::fmt;

/// GRANDPA's gossip, on a chain whose heights are `Number`s.
pub struct Gossip<Number> {
	inner: Box<dyn NotificationService>,
	neighbors: Neighbors<Number>,
	own_votes: OwnVotes,
}

impl<Number: Codec + Copy + Send + 'static> Gossip<Number> {
	/// Wraps the service that `grandpa_peers_set_config` returns, for the voter with this `keystore`.
	pub fn around(
		inner: Box<dyn NotificationService>,
		keystore: Option<KeystorePtr>,
	) -> Box<dyn NotificationService> {
		Box::new(Self { inner, neighbors: Neighbors::new(), own_votes: OwnVotes::new(keystore) })
	}
}

impl<Number> fmt::Debug for Gossip<Number> {
	fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
		self.inner.fmt(formatter)
	}
}

#[async_trait::async_trait]
impl<Number: Codec + Copy + Send + 'static> NotificationService for Gossip<Number> {
	/// GRANDPA polls this after it has sent its own packets, so a release needs no waking.
	async fn next_event(&mut self) -> Option<NotificationEvent> {
		if let Some(event) = self.neighbors.release() {
			return Some(event);
		}
		loop {
			let event = self.inner.next_event().await?;
			match &event {
				NotificationEvent::NotificationReceived { peer, notification } => {
					let Some(packet) = Packet::read(notification) else { return Some(event) };
					self.own_votes.locate(*peer, (packet.round, packet.set_id));
					match self.neighbors.screen(*peer, packet) {
						Some(packet) => return Some(packet.event(*peer)),
						None => continue,
					}
				}
				NotificationEvent::NotificationStreamOpened { peer, handshake, .. } => {
					self.own_votes.meet(*peer, handshake)
				}
				NotificationEvent::NotificationStreamClosed { peer } => {
					self.neighbors.forget(peer);
					self.own_votes.forget(peer);
				}
				NotificationEvent::ValidateInboundSubstream { .. } => {}
			}
			return Some(event);
		}
	}

	/// GRANDPA sends nothing in any other way.
	fn send_sync_notification(&mut self, peer: &PeerId, message: Vec<u8>) {
		self.neighbors.note_sent(&message);
		for peer in self.own_votes.recipients(*peer, &message) {
			self.inner.send_sync_notification(&peer, message.clone());
		}
	}

	async fn send_async_notification(
		&mut self,
		peer: &PeerId,
		message: Vec<u8>,
	) -> Result<(), Error> {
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
		self.inner.clone()
	}

	fn protocol(&self) -> &ProtocolName {
		self.inner.protocol()
	}

	fn message_sink(&self, peer: &PeerId) -> Option<Box<dyn MessageSink>> {
		self.inner.message_sink(peer)
	}
}
