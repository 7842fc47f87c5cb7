//! Which forks are fetched, and from whom.

use super::node::*;
use crate::service::{chain::point, fetch::Fetcher};
use codec::{Decode, Encode};
use futures::{channel::oneshot::Canceled, executor::block_on};
use sc_client_api::NewBlockState;
use sc_consensus::{
	import_queue::{ImportQueueService, RuntimeOrigin},
	IncomingBlock,
};
use sc_network::{PeerId, ProtocolName, RequestFailure};
use sc_network_common::sync::message::{BlockData, BlockRequest, Direction, FromBlock};
use sc_network_sync::block_relay_protocol::{BlockDownloader, BlockResponseError};
use sp_consensus::BlockOrigin;
use sp_core::H256;
use sp_runtime::Justifications;
use std::{
	collections::HashMap,
	sync::{
		atomic::{AtomicUsize, Ordering},
		Arc,
	},
	time::Duration,
};

static PROTOCOL: ProtocolName = ProtocolName::Static("/sync");

/// Peers that each serve one list of headers, as if it were a chain.
#[derive(Debug, Default)]
struct Peers {
	chains: HashMap<PeerId, Vec<Header>>,
	requests: AtomicUsize,
}

#[async_trait::async_trait]
impl BlockDownloader<Block> for Peers {
	fn protocol_name(&self) -> &ProtocolName {
		&PROTOCOL
	}

	async fn download_blocks(
		&self,
		peer: PeerId,
		request: BlockRequest<Block>,
	) -> Result<Result<(Vec<u8>, ProtocolName), RequestFailure>, Canceled> {
		self.requests.fetch_add(1, Ordering::Relaxed);
		let mut chain = self.chains[&peer].clone();
		if request.direction == Direction::Descending {
			chain.reverse();
		}
		let from = chain.into_iter().skip_while(|it| request.from != FromBlock::Hash(it.hash()));
		let headers: Vec<_> = from.take(request.max.unwrap() as usize).collect();
		Ok(Ok((headers.encode(), PROTOCOL.clone())))
	}

	fn block_response_into_blocks(
		&self,
		_: &BlockRequest<Block>,
		response: Vec<u8>,
	) -> Result<Vec<BlockData<Block>>, BlockResponseError> {
		let block = |header: Header| BlockData::<Block> {
			hash: header.hash(),
			header: Some(header),
			body: Some(Vec::new()),
			indexed_body: None,
			receipt: None,
			message_queue: None,
			justification: None,
			justifications: None,
		};
		Ok(Vec::<Header>::decode(&mut &response[..]).unwrap().into_iter().map(block).collect())
	}
}

/// Imports at once, or never.
struct Queue(Option<Arc<Client>>);

impl ImportQueueService<Block> for Queue {
	fn import_blocks(&mut self, _: BlockOrigin, blocks: Vec<IncomingBlock<Block>>) {
		let headers: Vec<_> = blocks.into_iter().map(|block| block.header.unwrap()).collect();
		self.0.iter().for_each(|client| client.extend(&headers));
	}

	fn import_justifications(&mut self, _: RuntimeOrigin, _: H256, _: u32, _: Justifications) {
		panic!("justifications come with their blocks")
	}
}

/// Asks `times` for the tips of `chains`, each from a peer of its own. Returns how many requests
/// that took.
fn fetch(node: &Node, chains: &[&[Header]], is_valid: bool, times: usize) -> usize {
	let chains: HashMap<_, _> = chains.iter().map(|it| (PeerId::random(), it.to_vec())).collect();
	let tips: Vec<_> = chains.iter().map(|(peer, it)| (*peer, point(it.last().unwrap()))).collect();
	let peers = Arc::new(Peers { chains, ..Default::default() });
	let queue = Box::new(Queue(is_valid.then(|| node.client.clone())));
	let slot = Duration::from_millis(1);
	let mut fetcher = Fetcher::new(node.recovery.clone(), peers.clone(), queue, slot);
	(0..times).for_each(|_| block_on(fetcher.fetch(tips.clone())));
	peers.requests.load(Ordering::Relaxed)
}

#[test]
fn a_shorter_fork_that_is_deeper_than_sync_goes_is_fetched_whole_and_once() {
	let node = Node::in_set(0);
	node.client.extend(&blocks_after(&node.genesis, 1, 200));
	let fork = blocks_after(&node.genesis, 2, 150);
	// Three batches of 64 headers down, and three of bodies up.
	assert_eq!(fetch(&node, &[&fork], true, 2), 6);
	assert!(fork.iter().all(|header| node.client.has(header)));
}

#[test]
fn a_fork_that_leaves_the_chain_below_finality_is_not_imported_or_asked_for_again() {
	let node = Node::in_set(0);
	node.client.insert(&blocks_after(&node.genesis, 1, 1)[0], NewBlockState::Final);
	let fork = blocks_after(&node.genesis, 2, 5);
	assert_eq!(fetch(&node, &[&fork], true, 3), 1);
	assert!(!fork.iter().any(|header| node.client.has(header)));
}

#[test]
fn a_peer_whose_headers_do_not_link_up_holds_up_no_other() {
	let node = Node::in_set(0);
	let (honest, mut broken) =
		(blocks_after(&node.genesis, 1, 5), blocks_after(&node.genesis, 2, 5));
	broken.remove(2);
	fetch(&node, &[&broken, &honest], true, 1);
	assert!(node.client.has(&honest[4]));
	assert!(!broken.iter().any(|header| node.client.has(header)));
}

#[test]
fn a_fork_whose_first_batch_is_not_imported_is_given_up() {
	let node = Node::in_set(0);
	assert_eq!(fetch(&node, &[&blocks_after(&node.genesis, 2, 100)], false, 1), 3);
}
