//! Sync's block requests, mended for reserved peers.
//!
//! The SDK's queue of incoming requests has room for the peers in slots, which reserved peers are not.
//! And it answers a failed request by disconnecting the peer, which litep2p ignores for a reserved one:
//! sync then waits for that peer for ever, and the blocks that it authors are orphaned.

use crate::types::Client;
use futures::channel::oneshot::Canceled;
use sc_network::{
	config::NetworkBackendType, request_responses::RequestFailure, service::traits::NetworkService,
	NetworkBackend, PeerId, ProtocolName,
};
use sc_network_common::sync::message::{BlockData, BlockRequest};
use sc_network_sync::{
	block_relay_protocol::{BlockDownloader, BlockRelayParams, BlockResponseError},
	block_request_handler::BlockRequestHandler,
	service::network::NetworkServiceProvider,
};
use sc_service::Configuration;
use std::{
	fmt,
	sync::{Arc, OnceLock},
	time::Duration,
};
use weighted_voting_runtime::{Hash, OpaqueBlock as Block};

/// The pause before a request is first repeated.
const FIRST_PAUSE: Duration = Duration::from_millis(250);

/// The pause before each further try. A peer refuses the same request the third time in a minute.
const LONG_PAUSE: Duration = Duration::from_secs(65);

/// The network, which is built after the downloader that asks it.
type Network = Arc<OnceLock<Arc<dyn NetworkService>>>;

/// Carries the downloader's requests to the network.
pub struct BlockRequests {
	provider: NetworkServiceProvider,
	network: Network,
}

impl BlockRequests {
	/// Returns it with the protocol that the network must be built with.
	pub fn new<Net: NetworkBackend<Block, Hash>>(
		config: &Configuration,
		client: Arc<Client>,
	) -> (Self, BlockRelayParams<Block, Net>) {
		let (provider, network) = (NetworkServiceProvider::new(), Network::default());
		let peers = &config.network.default_peers_set;
		let mut relay = BlockRequestHandler::new::<Net>(
			provider.handle(),
			&config.protocol_id(),
			config.chain_spec.fork_id(),
			client,
			peers.in_peers as usize + peers.out_peers as usize + peers.reserved_nodes.len(),
		);
		if matches!(config.network.network_backend, NetworkBackendType::Litep2p) {
			relay.downloader =
				Arc::new(Persistent { inner: relay.downloader, network: network.clone() });
		}
		(Self { provider, network }, relay)
	}

	/// Runs until the node stops.
	pub async fn run(self, network: Arc<dyn NetworkService>) {
		self.network.get_or_init(|| network.clone());
		self.provider.run(Arc::new(network)).await
	}
}

/// Repeats a failed request while its peer is reserved. Sync drops the request if the peer leaves.
struct Persistent {
	inner: Arc<dyn BlockDownloader<Block>>,
	network: Network,
}

impl Persistent {
	async fn is_reserved(&self, peer: PeerId) -> bool {
		let Some(network) = self.network.get() else { return false };
		// It fails only as the node stops.
		network.reserved_peers().await.is_ok_and(|peers| peers.contains(&peer))
	}
}

impl fmt::Debug for Persistent {
	fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
		self.inner.fmt(formatter)
	}
}

#[async_trait::async_trait]
impl BlockDownloader<Block> for Persistent {
	fn protocol_name(&self) -> &ProtocolName {
		self.inner.protocol_name()
	}

	async fn download_blocks(
		&self,
		peer: PeerId,
		request: BlockRequest<Block>,
	) -> Result<Result<(Vec<u8>, ProtocolName), RequestFailure>, Canceled> {
		let mut pause = FIRST_PAUSE;
		loop {
			match self.inner.download_blocks(peer, request.clone()).await {
				Ok(Err(failure)) if self.is_reserved(peer).await => log::debug!(
					target: "sync",
					"Reserved peer {peer} sent no blocks: {failure}. Asking again in {pause:?}."
				),
				outcome => return outcome,
			}
			tokio::time::sleep(std::mem::replace(&mut pause, LONG_PAUSE)).await;
		}
	}

	fn block_response_into_blocks(
		&self,
		request: &BlockRequest<Block>,
		response: Vec<u8>,
	) -> Result<Vec<BlockData<Block>>, BlockResponseError> {
		self.inner.block_response_into_blocks(request, response)
	}
}
