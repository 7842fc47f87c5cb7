//! Carries out sync's commands, so that it can give up on a reserved peer. Every reply passes [`Repeats`].
//!
//! Sync answers a failed request or a useless reply by disconnecting the peer, and takes the next
//! handshake for a new start. Litep2p ignores that for a reserved peer. Sync then waits for it for ever: a
//! warp or state sync hangs, and the blocks that the peer authors are orphaned.

use super::repeats::{Repeats, Reply};
use futures::{channel::oneshot, StreamExt};
use sc_network::{
	config::{MultiaddrWithPeerId, NetworkBackendType},
	service::traits::NetworkService,
	IfDisconnected, Multiaddr, PeerId, ProtocolName,
};
use sc_network_sync::service::network::ToServiceCommand;
use sc_utils::mpsc::TracingUnboundedReceiver;
use std::{
	sync::Arc,
	time::{Duration, Instant},
};

/// The pause before a failed request is repeated. That is done once, since a peer refuses the same
/// request the third time in a minute. Once sync has given up on a peer, it asks it nothing for a minute.
const PAUSE: Duration = Duration::from_millis(250);

/// The network as sync needs it.
pub struct Peers {
	pub network: Arc<dyn NetworkService>,
	pub backend: NetworkBackendType,
	/// The protocol of block announcements, which is sync's.
	pub protocol: ProtocolName,
	pub repeats: Repeats,
}

impl Peers {
	/// Carries out sync's `commands`, until the node stops.
	pub async fn serve(self, commands: TracingUnboundedReceiver<ToServiceCommand>) {
		let carry_out = |command| async {
			match command {
				ToServiceCommand::DisconnectPeer(peer, _) => self.disconnect(peer).await,
				ToServiceCommand::ReportPeer(peer, change) => {
					self.network.report_peer(peer, change)
				}
				ToServiceCommand::StartRequest(peer, protocol, request, asker, connect) => {
					self.ask(peer, protocol, request, connect, asker).await
				}
			}
		};
		commands.for_each_concurrent(None, carry_out).await
	}

	/// Ends sync's connection to `peer`. A reserved one stays reserved, and so is connected anew.
	async fn disconnect(&self, peer: PeerId) {
		if !self.is_held(peer).await {
			return self.network.disconnect_peer(peer, self.protocol.clone());
		}
		log::debug!(target: "sync", "Connecting anew to reserved peer {peer}.");
		self.network.remove_reserved_peer(peer);
		self.network.disconnect_peer(peer, self.protocol.clone());
		// The network keeps the addresses that it knows.
		let address = MultiaddrWithPeerId { multiaddr: Multiaddr::empty(), peer_id: peer };
		if let Err(error) = self.network.add_reserved_peer(address) {
			log::error!(target: "sync", "Peer {peer} is no longer reserved: {error}");
		}
	}

	/// Whether the network would ignore a disconnection.
	async fn is_held(&self, peer: PeerId) -> bool {
		// The list fails only as the node stops.
		matches!(self.backend, NetworkBackendType::Litep2p)
			&& self.network.reserved_peers().await.is_ok_and(|peers| peers.contains(&peer))
	}

	async fn ask(
		&self,
		peer: PeerId,
		protocol: ProtocolName,
		request: Vec<u8>,
		connect: IfDisconnected,
		asker: oneshot::Sender<Reply>,
	) {
		let send = || async {
			let reply =
				self.network.request(peer, protocol.clone(), request.clone(), None, connect).await;
			self.repeats.settle((peer, protocol.clone(), request.clone()), reply, Instant::now())
		};
		// The reply is awaited even if sync stops waiting, since it may ask for the same again.
		let reply = match send().await {
			Err(failure) if self.is_held(peer).await => {
				log::debug!(target: "sync", "Asking reserved peer {peer} again, after: {failure}");
				tokio::time::sleep(PAUSE).await;
				if asker.is_canceled() {
					return;
				}
				send().await
			}
			reply => reply,
		};
		// Sync may have stopped waiting.
		let _ = asker.send(reply);
	}
}
