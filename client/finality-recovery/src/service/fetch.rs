//! Fetches forks that the SDK's sync does not.
//!
//! Of a fork that is no longer than its own chain, sync takes only the last 128 blocks. A node whose
//! minority has outgrown the majority would never see the handover. This asks the same peers over the
//! same protocol, so they need not run it too.

use super::Recovery;
use crate::{
	service::chain::{Client, Point},
	LOG_TARGET,
};
use futures::{future, FutureExt};
use futures_timer::Delay;
use pallet_finality_recovery::decision::Height;
use sc_client_api::BlockBackend;
use sc_consensus::{import_queue::ImportQueueService, IncomingBlock};
use sc_network::{config::ProtocolId, service::traits::NetworkService, NetworkBackend, PeerId};
use sc_network_common::sync::message::{
	BlockAttributes, BlockData, BlockRequest, Direction, FromBlock,
};
use sc_network_sync::{
	block_relay_protocol::BlockDownloader, block_request_handler::BlockRequestHandler,
	service::network::NetworkServiceProvider, SyncState, SyncingService,
};
use sp_consensus::BlockOrigin;
use sp_runtime::{
	traits::{Block as BlockT, Header},
	SaturatedConversion,
};
use std::{
	collections::HashMap,
	future::Future,
	sync::Arc,
	time::{Duration, Instant},
};

/// The most unknown blocks that a fork may have, which bounds what a peer can make the node hold.
const MAX_DEPTH: usize = 1 << 17;

/// The blocks in one request.
const BATCH: u32 = 64;

/// The peers that are asked at once.
const PEERS: usize = 4;

/// A peer refuses the same request the third time in a minute, and thinks less of its sender.
const NO_REPEAT: Duration = Duration::from_secs(90);

/// The slots after which a batch that is not being imported is given up.
const IMPORT_SLOTS: u32 = 4;

impl<Block: BlockT, C: Client<Block> + BlockBackend<Block>> Recovery<Block, C> {
	/// While finality is stuck, imports the forks of peers that sync leaves out, and any fork that a
	/// ballot asks for. It also watches `sync` for the block import and the sync oracle. `protocol_id` and
	/// `fork_id` are the chain spec's. Runs until the node stops.
	pub fn fetch_forks<Net: NetworkBackend<Block, Block::Hash>>(
		&self,
		(protocol_id, fork_id): (&ProtocolId, Option<&str>),
		network: Arc<dyn NetworkService>,
		sync: Arc<SyncingService<Block>>,
		queue: Box<dyn ImportQueueService<Block>>,
		slot_duration: Duration,
	) -> impl Future<Output = ()> + Send {
		let (requests, client) = (NetworkServiceProvider::new(), self.0.client.clone());
		// The node already serves this protocol, so only the asking half is kept.
		let downloader =
			BlockRequestHandler::new::<Net>(requests.handle(), protocol_id, fork_id, client, 1)
				.downloader;
		let watch = self.clone().watch_sync(sync.clone(), slot_duration);
		let fetcher = Fetcher::new(self.clone(), downloader, queue, slot_duration);
		future::join3(requests.run(Arc::new(network)), watch, fetcher.run(sync)).map(drop)
	}
}

struct Source<Block: BlockT, C> {
	recovery: Recovery<Block, C>,
	downloader: Arc<dyn BlockDownloader<Block>>,
}

impl<Block: BlockT, C: Client<Block>> Source<Block, C> {
	/// A block that cannot be looked up is fetched, and its import then reports the error.
	fn is_known(&self, hash: Block::Hash) -> bool {
		matches!(self.recovery.0.client.number(hash), Ok(Some(_)))
	}

	fn finalized(&self) -> Height {
		self.recovery.0.client.info().finalized_number.saturated_into()
	}

	/// `None` if the peer gives nothing of use, whatever the cause: another peer is asked next time.
	async fn ask(
		&self,
		peer: PeerId,
		from: Block::Hash,
		direction: Direction,
		fields: BlockAttributes,
	) -> Option<Vec<BlockData<Block>>> {
		let from = FromBlock::Hash(from);
		let request = BlockRequest::<Block> { id: 0, fields, from, direction, max: Some(BATCH) };
		let (bytes, _) = self.downloader.download_blocks(peer, request.clone()).await.ok()?.ok()?;
		let blocks = self.downloader.block_response_into_blocks(&request, bytes).ok()?;
		(!blocks.is_empty()).then_some(blocks)
	}

	/// The unknown blocks that lead to `tip`, last first, if they join the chain above finality.
	async fn trace(&self, peer: PeerId, tip: Block::Hash) -> Option<Vec<Block::Hash>> {
		let (mut missing, mut next) = (Vec::new(), tip);
		loop {
			for block in
				self.ask(peer, next, Direction::Descending, BlockAttributes::HEADER).await?
			{
				let header = block.header.filter(|header| header.hash() == next)?;
				let is_open = (*header.number()).saturated_into::<Height>() > self.finalized();
				(is_open && missing.len() < MAX_DEPTH).then(|| missing.push(next))?;
				next = *header.parent_hash();
				if self.is_known(next) {
					let client = &*self.recovery.0.client;
					return crate::service::chain::descends(
						client,
						next,
						client.info().finalized_hash,
					)
					.then_some(missing);
				}
			}
		}
	}
}

pub(super) struct Fetcher<Block: BlockT, C> {
	source: Source<Block, C>,
	queue: Box<dyn ImportQueueService<Block>>,
	slot_duration: Duration,
	/// When each peer was last asked for headers down from a block, or for bodies up from one.
	asked: HashMap<(PeerId, Block::Hash, bool), Instant>,
}

impl<Block: BlockT, C: Client<Block>> Fetcher<Block, C> {
	pub fn new(
		recovery: Recovery<Block, C>,
		downloader: Arc<dyn BlockDownloader<Block>>,
		queue: Box<dyn ImportQueueService<Block>>,
		slot_duration: Duration,
	) -> Self {
		let source = Source { recovery, downloader };
		Self { source, queue, slot_duration, asked: HashMap::new() }
	}

	async fn run(mut self, sync: Arc<SyncingService<Block>>) {
		while let Ok(peers) = sync.peers_info().await {
			// Sync gets two slots to fetch what the peers have announced.
			let finalized = self.source.finalized();
			Delay::new(2 * self.slot_duration).await;
			let status = sync.status().await;
			// It fails only as the node stops, which ends the loop.
			let is_behind = status
				.is_ok_and(|it| matches!(it.state, SyncState::Downloading { .. }))
				&& !self.source.recovery.is_sync_in_vain();
			if is_behind || self.source.finalized() != finalized {
				continue;
			}
			let pinned = self.source.recovery.0.forks.get().pinned();
			let pins = peers.iter().filter_map(|(peer, _)| Some((*peer, pinned?)));
			let tips = peers
				.iter()
				.map(|(peer, it)| (*peer, (it.best_number.saturated_into(), it.best_hash)));
			self.fetch(pins.chain(tips).filter(|(_, block)| block.0 > finalized).collect()).await;
		}
	}

	fn may_ask(&mut self, peer: PeerId, block: Block::Hash, for_bodies: bool) -> bool {
		self.asked.retain(|_, at| at.elapsed() < NO_REPEAT);
		let request = (peer, block, for_bodies);
		!self.asked.contains_key(&request) && self.asked.insert(request, Instant::now()).is_none()
	}

	/// Imports the first of the `wanted` forks that its peer shows the way to.
	pub async fn fetch(&mut self, mut wanted: Vec<(PeerId, Point<Block>)>) {
		wanted.retain(|(_, block)| !self.source.is_known(block.1));
		// Whoever was asked longest ago goes first, so that no peer can take all the turns.
		let last_asked =
			|peer| self.asked.iter().filter(|(it, _)| it.0 == peer).map(|(_, at)| *at).max();
		wanted.sort_by_cached_key(|(peer, _)| last_asked(*peer));
		let wanted = wanted.into_iter().filter(|(peer, block)| self.may_ask(*peer, block.1, false));
		let wanted: Vec<_> = wanted.take(PEERS).collect();
		if wanted.is_empty() {
			return;
		}
		let source = &self.source;
		let traces = wanted.into_iter().map(|(peer, (_, tip))| {
			source.trace(peer, tip).map(move |missing| Some(peer).zip(missing).ok_or(())).boxed()
		});
		let found = future::select_ok(traces).await.map(|(found, _)| found);
		if let Ok((peer, mut missing)) = found {
			log::info!(target: LOG_TARGET, "Fetching a fork of {} blocks from {peer}.", missing.len());
			while self.import_batch(peer, &mut missing).await.is_some() {}
		}
	}

	/// Imports blocks from the end of `missing`. `None` when there are no more, or that failed.
	async fn import_batch(&mut self, peer: PeerId, missing: &mut Vec<Block::Hash>) -> Option<()> {
		while missing.pop_if(|hash| self.source.is_known(*hash)).is_some() {}
		let first = *missing.last()?;
		self.may_ask(peer, first, true).then_some(())?;
		let fields =
			BlockAttributes::HEADER | BlockAttributes::BODY | BlockAttributes::JUSTIFICATION;
		let blocks = self.source.ask(peer, first, Direction::Ascending, fields).await?;
		// A peer ascends along its best chain, which may leave the fork.
		let on_fork = blocks.into_iter().zip(missing.iter().rev()).take_while(|(block, hash)| {
			block.hash == **hash && block.header.as_ref().is_some_and(|it| it.hash() == **hash)
		});
		let blocks: Vec<_> = on_fork.map(|(block, _)| incoming(peer, block)).collect();
		let hashes: Vec<_> = blocks.iter().map(|block| block.hash).collect();
		self.queue.import_blocks(BlockOrigin::NetworkInitialSync, blocks);

		for hash in &hashes {
			let deadline = Instant::now() + IMPORT_SLOTS * self.slot_duration;
			while !self.source.is_known(*hash) {
				(Instant::now() < deadline).then_some(())?;
				Delay::new(self.slot_duration / 10).await;
			}
		}
		(!hashes.is_empty()).then_some(())
	}
}

fn incoming<Block: BlockT>(peer: PeerId, block: BlockData<Block>) -> IncomingBlock<Block> {
	IncomingBlock {
		hash: block.hash,
		header: block.header,
		body: block.body,
		indexed_body: None,
		justifications: block.justifications,
		origin: Some(peer),
		allow_missing_state: false,
		skip_execution: false,
		import_existing: false,
		state: None,
	}
}
