//! What GRANDPA sees of its peers' packets. A test on real nodes shows that it then catches up.

use super::*;
use futures::{channel::mpsc, FutureExt, StreamExt};

/// A network that delivers what a test has queued, and sends nowhere.
#[derive(Debug)]
struct Wire(mpsc::UnboundedReceiver<NotificationEvent>);

#[async_trait::async_trait]
impl NotificationService for Wire {
	async fn next_event(&mut self) -> Option<NotificationEvent> {
		self.0.next().await
	}

	fn send_sync_notification(&mut self, _: &PeerId, _: Vec<u8>) {}

	async fn send_async_notification(&mut self, _: &PeerId, _: Vec<u8>) -> Result<(), Error> {
		unreachable!()
	}

	async fn open_substream(&mut self, _: PeerId) -> Result<(), ()> {
		unreachable!()
	}

	async fn close_substream(&mut self, _: PeerId) -> Result<(), ()> {
		unreachable!()
	}

	async fn set_handshake(&mut self, _: Vec<u8>) -> Result<(), ()> {
		unreachable!()
	}

	fn try_set_handshake(&mut self, _: Vec<u8>) -> Result<(), ()> {
		unreachable!()
	}

	fn clone(&mut self) -> Result<Box<dyn NotificationService>, ()> {
		unreachable!()
	}

	fn protocol(&self) -> &ProtocolName {
		unreachable!()
	}

	fn message_sink(&self, _: &PeerId) -> Option<Box<dyn MessageSink>> {
		unreachable!()
	}
}

fn packet(set_id: u8, round: u8) -> Vec<u8> {
	(TAG, Packet { round: round.into(), set_id: set_id.into(), finalized: 75u32 }).encode()
}

struct Voter {
	gossip: Box<dyn NotificationService>,
	wire: mpsc::UnboundedSender<NotificationEvent>,
	peer: PeerId,
}

impl Voter {
	fn in_set(set_id: u8) -> Self {
		let (wire, events) = mpsc::unbounded();
		let gossip = Neighbors::<u32>::around(Box::new(Wire(events)));
		let mut voter = Self { gossip, wire, peer: PeerId::random() };
		voter.enters(set_id);
		voter
	}

	fn sees(&mut self) -> Vec<Vec<u8>> {
		let events = std::iter::from_fn(|| self.gossip.next_event().now_or_never().flatten());
		let message = |event| match event {
			NotificationEvent::NotificationReceived { notification, .. } => notification,
			_ => b"closed".into(),
		};
		events.map(message).collect()
	}

	fn enters(&mut self, set_id: u8) -> Vec<Vec<u8>> {
		self.gossip.send_sync_notification(&self.peer, packet(set_id, 1));
		self.sees()
	}

	fn is_sent(&mut self, notification: Vec<u8>) -> Vec<Vec<u8>> {
		let event = NotificationEvent::NotificationReceived { peer: self.peer, notification };
		self.wire.unbounded_send(event).unwrap();
		self.sees()
	}
}

#[test]
fn a_later_sets_id_is_seen_at_once_and_its_latest_round_on_arrival_and_only_then() {
	let mut voter = Voter::in_set(0);
	assert_eq!(voter.is_sent(packet(2, 16)), [packet(2, 1)]);
	assert!(voter.is_sent(packet(2, 17)).is_empty());
	assert!(voter.enters(1).is_empty());
	assert_eq!(voter.enters(2), [packet(2, 17)]);
	assert!(voter.enters(2).is_empty());
	assert_eq!(voter.is_sent(packet(2, 18)), [packet(2, 18)]);
}

#[test]
fn a_peer_that_rotates_just_ahead_is_not_made_to_repeat_itself() {
	let mut voter = Voter::in_set(3);
	assert_eq!(voter.is_sent(packet(4, 1)), [packet(4, 1)]);
	assert!(voter.enters(4).is_empty());
}

#[test]
fn a_peer_that_moves_to_yet_another_set_is_not_made_to_go_back() {
	let mut voter = Voter::in_set(0);
	voter.is_sent(packet(1, 9));
	assert_eq!(voter.is_sent(packet(2, 5)), [packet(2, 1)]);
	assert!(voter.enters(1).is_empty());
	assert_eq!(voter.enters(2), [packet(2, 5)]);
}

#[test]
fn every_peers_round_is_seen_but_that_of_one_who_has_left() {
	let mut voter = Voter::in_set(0);
	for round in [7, 8, 9] {
		voter.peer = PeerId::random();
		voter.is_sent(packet(1, round));
	}
	let closed = NotificationEvent::NotificationStreamClosed { peer: voter.peer };
	voter.wire.unbounded_send(closed).unwrap();
	assert_eq!(voter.sees(), [b"closed"]);
	let mut seen = voter.enters(1);
	seen.sort();
	assert_eq!(seen, [packet(1, 7), packet(1, 8)]);
}

#[test]
fn all_else_is_seen_as_it_was_sent() {
	let mut voter = Voter::in_set(3);
	let ahead = packet(4, 9);
	let vote = [&[0], &ahead[1..]].concat();
	let (short, long) = (ahead[..21].to_vec(), [&ahead[..], &[0]].concat());
	for message in [packet(2, 9), packet(3, 9), vote, short, long, Vec::new()] {
		assert_eq!(voter.is_sent(message.clone()), [message]);
	}
}

#[test]
fn the_packet_is_the_one_that_the_sdk_declares() {
	let gossip = crate::sources::read("sc-consensus-grandpa", "communication/gossip.rs");
	let body = |item| gossip.split(item).nth(1).unwrap().split('}').next().unwrap();
	let kind = body("enum GossipMessage<Block: BlockT> {")
		.split(',')
		.position(|it| it.contains("Neighbor("));
	assert_eq!(kind, Some(TAG[0].into()));
	assert!(
		body("enum VersionedNeighborPacket<N> {").contains(&format!("index = {})] V1(", TAG[1]))
	);
	let fields = body("struct NeighborPacket<N> {").replace("pub(super) ", "");
	assert_eq!(fields.trim(), "round: Round, set_id: SetId, commit_finalized_height: N,");
}

proptest::proptest! {
	/// A peer's packet is never made to name another set, and nothing else is touched.
	#[test]
	#[ignore = "scripts/fuzz runs it"]
	fn fuzz_packets(steps in proptest::collection::vec((0..4u8, 0..4u8, 0..24usize, 0..=255u8), 1..20)) {
		let mut voter = Voter::in_set(0);
		for (action, set_id, at, byte) in steps {
			let mut message = packet(set_id, byte);
			match action {
				0 => drop(voter.enters(set_id)),
				1 => message.truncate(at),
				2 => message.get_mut(at).into_iter().for_each(|it| *it = byte),
				_ => {}
			}
			let (sent, seen) = (Packet::<u32>::read(&message), voter.is_sent(message.clone()));
			match sent {
				Some(sent) => assert!(seen.iter().all(|it| Packet::<u32>::read(it).unwrap().set_id == sent.set_id)),
				None => assert_eq!(seen, [message]),
			}
		}
	}
}
