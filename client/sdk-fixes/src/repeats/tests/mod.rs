//! The SDK's own sync against its own server, and the limits on what is kept.

mod chain;

use super::*;
use chain::{Block, Chain};
use futures::{channel::oneshot, StreamExt};
use sc_consensus::BlockImportError;
use sc_network::{config::ProtocolId, request_responses::IncomingRequest, NetworkWorker};
use sc_network_sync::{
	block_request_handler::BlockRequestHandler,
	service::network::{NetworkServiceHandle, ToServiceCommand},
	strategy::{
		chain_sync::{ChainSync, ChainSyncMode, GapSyncBodyPolicy},
		SyncingAction, SyncingStrategy,
	},
};
use sc_utils::mpsc::tracing_unbounded;
use sp_blockchain::HeaderBackend;
use sp_core::H256;
use std::sync::Arc;

const PROTOCOL: ProtocolName = ProtocolName::Static("/sync");

/// A node at #3 has queued its peer's #4 and #5 behind `orphans` blocks, which now fail one by one.
/// Returns whether it asks for #6 once the peer has that.
async fn goes_on_after(orphans: u32, repeats: Option<Repeats>) -> bool {
	let (peer, theirs) = (PeerId::random(), Arc::new(Chain::up_to(6)));
	let hash = |number| theirs.hash(number).unwrap().unwrap();
	let (sender, mut commands) = tracing_unbounded("commands", 100);
	let network = NetworkServiceHandle::new(sender);
	let mut relay = BlockRequestHandler::new::<NetworkWorker<Block, H256>>(
		network.clone(),
		&ProtocolId::from("test"),
		None,
		theirs.clone(),
		25,
	);
	let server = relay.request_response_config.inbound_queue.unwrap();
	tokio::spawn(async move { relay.server.run().await });
	tokio::spawn(async move {
		while let Some(ToServiceCommand::StartRequest(peer, protocol, payload, asker, _)) =
			commands.next().await
		{
			let request = (peer, protocol.clone(), payload.clone());
			let (pending_response, response) = oneshot::channel();
			server.send(IncomingRequest { peer, payload, pending_response }).await.unwrap();
			let reply = response.await.unwrap().result;
			let reply = reply.map(|bytes| (bytes, protocol)).map_err(|()| RequestFailure::Refused);
			let reply = match &repeats {
				Some(repeats) => repeats.settle(request, reply, Instant::now()),
				None => reply,
			};
			asker.send(reply).unwrap();
		}
	});

	let mut sync = ChainSync::new(
		ChainSyncMode::Full,
		Arc::new(Chain::up_to(3)),
		5,
		64,
		PROTOCOL,
		relay.downloader,
		GapSyncBodyPolicy::All,
		None,
		[(peer, hash(5), 5)].into_iter(),
	)
	.unwrap();
	// This does what the SDK's engine does, until sync is at rest, and gives the queued blocks.
	let run = async |sync: &mut ChainSync<Block, Chain>| {
		let mut queued = Vec::new();
		loop {
			let actions = sync.actions(&network).unwrap();
			if actions.is_empty() {
				return queued;
			}
			for action in actions {
				match action {
					SyncingAction::StartRequest { key, request, .. } => {
						match request.await.unwrap() {
							Ok((reply, protocol)) => {
								sync.on_generic_response(&peer, key, protocol, reply)
							}
							Err(_) => {
								sync.remove_peer(&peer);
								sync.add_peer(peer, hash(5), 5);
							}
						}
					}
					SyncingAction::ImportBlocks { blocks, .. } => {
						queued.extend(blocks.iter().map(|block| block.hash))
					}
					other => panic!("{other:?}"),
				}
			}
		}
	};

	assert_eq!(run(&mut sync).await, [hash(4), hash(5)]);
	for _ in 0..orphans {
		sync.on_blocks_processed(0, 1, vec![(Err(BlockImportError::UnknownParent), H256::zero())]);
		run(&mut sync).await;
	}
	sync.update_chain_info(&hash(5), 5);
	sync.set_sync_fork_request(vec![peer], &hash(6), 6);
	run(&mut sync).await.contains(&hash(6))
}

#[tokio::test]
async fn sync_goes_on_after_orphans_in_the_import_queue() {
	assert!(goes_on_after(1, None).await);
	assert!(!goes_on_after(2, None).await, "the SDK is mended, and this module can go");
	for orphans in [2, 5, 17] {
		assert!(goes_on_after(orphans, Some(Repeats::default())).await, "{orphans}");
	}
}

#[tokio::test]
async fn a_sync_that_starts_over_without_end_still_gives_its_peer_up() {
	assert!(!goes_on_after(18, Some(Repeats::default())).await);
}

#[test]
fn a_reply_stands_in_only_for_a_refusal_of_its_own_request_within_a_minute() {
	let (repeats, peer, start) = (Repeats::default(), PeerId::random(), Instant::now());
	let settle = |peer, request, reply, seconds| {
		let now = start + Duration::from_secs(seconds);
		repeats.settle((peer, PROTOCOL, vec![request]), reply, now).ok().map(|(bytes, _)| bytes)
	};
	let refusal = || Err(RequestFailure::Refused);
	assert_eq!(settle(peer, 1, Ok((vec![7], PROTOCOL)), 0), Some(vec![7]));
	assert_eq!(settle(peer, 1, Ok((vec![8], PROTOCOL)), 0), Some(vec![8]));

	assert_eq!(settle(peer, 2, refusal(), 0), None);
	assert_eq!(settle(PeerId::random(), 1, refusal(), 0), None);
	assert_eq!(settle(peer, 1, Err(RequestFailure::NotConnected), 0), None);
	assert_eq!(settle(peer, 1, refusal(), 60), Some(vec![8]));
	assert_eq!(settle(peer, 1, refusal(), 61), None);
}

#[test]
fn the_oldest_replies_make_room_by_number_and_by_size() {
	let kept = |count: u16, bytes: usize| {
		let (repeats, peer) = (Repeats::default(), PeerId::random());
		let settle = |request: u16, reply| {
			repeats.settle((peer, PROTOCOL, request.to_le_bytes().into()), reply, Instant::now())
		};
		(0..count).for_each(|request| drop(settle(request, Ok((vec![0; bytes], PROTOCOL)))));
		Vec::from_iter((0..count).filter(|it| settle(*it, Err(RequestFailure::Refused)).is_ok()))
	};
	assert_eq!(kept(300, 1), Vec::from_iter(44..300));
	assert_eq!(kept(5, 16 << 20), [3, 4]);
}
