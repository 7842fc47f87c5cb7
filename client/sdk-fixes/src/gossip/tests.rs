//! What GRANDPA sees of its peers' packets, and who gets its votes.

use super::{neighbors::TAG, *};
use codec::Encode;
use futures::{channel::mpsc, FutureExt, StreamExt};
use sc_network::{service::traits::Direction, Roles};
use sp_core::ed25519::Public;
use sp_keystore::{testing::MemoryKeystore, Keystore};
use std::{collections::BTreeSet, sync::mpsc as sync};

/// A network that delivers what a test has queued, and tells it whom it sends to.
#[derive(Debug)]
struct Wire(mpsc::UnboundedReceiver<NotificationEvent>, sync::Sender<PeerId>);

#[async_trait::async_trait]
impl NotificationService for Wire {
	async fn next_event(&mut self) -> Option<NotificationEvent> {
		self.0.next().await
	}

	fn send_sync_notification(&mut self, peer: &PeerId, _: Vec<u8>) {
		self.1.send(*peer).unwrap();
	}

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
	sent: sync::Receiver<PeerId>,
	key: Public,
	peer: PeerId,
}

impl Voter {
	fn in_set(set_id: u8) -> Self {
		let (wire, events) = mpsc::unbounded();
		let ((outbox, sent), keystore) = (sync::channel(), MemoryKeystore::new());
		let key = keystore.ed25519_generate_new(sp_consensus_grandpa::KEY_TYPE, None).unwrap();
		let gossip = Gossip::<u32>::around(Box::new(Wire(events, outbox)), Some(keystore.into()));
		let mut voter = Self { gossip, wire, sent, key, peer: PeerId::random() };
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

	/// A new peer with these `roles`, in this `round` of set `set_id`.
	fn meets(&mut self, roles: Roles, set_id: u8, round: u8) -> PeerId {
		self.peer = PeerId::random();
		let opened = NotificationEvent::NotificationStreamOpened {
			peer: self.peer,
			direction: Direction::Inbound,
			handshake: roles.encode(),
			negotiated_fallback: None,
		};
		self.wire.unbounded_send(opened).unwrap();
		self.is_sent(packet(set_id, round));
		self.peer
	}

	/// Who gets the vote of `key` in round 7 of set 3, when GRANDPA sends it to `peer`.
	fn sends(&mut self, key: Public, peer: PeerId) -> BTreeSet<PeerId> {
		self.sent.try_iter().for_each(drop);
		let vote = (own_votes::TAG, 7u64, 3u64, [0u8; 101], key).encode();
		self.gossip.send_sync_notification(&peer, vote);
		self.sent.try_iter().collect()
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
fn an_own_vote_goes_at_once_to_each_peer_that_would_take_it_and_another_only_where_it_is_sent() {
	let mut voter = Voter::in_set(3);
	let near = [(Roles::AUTHORITY, 6), (Roles::AUTHORITY, 7), (Roles::FULL, 8)]
		.map(|(roles, round)| voter.meets(roles, 3, round));
	for (roles, set_id, round) in
		[(Roles::LIGHT, 3, 7), (Roles::FULL, 3, 5), (Roles::FULL, 3, 9), (Roles::FULL, 2, 7)]
	{
		voter.meets(roles, set_id, round);
	}
	assert_eq!(voter.sends(Public::from_raw([9; 32]), near[0]), [near[0]].into());
	assert_eq!(voter.sends(voter.key, near[0]), near.into());
}

#[test]
fn nobody_gets_a_vote_twice_unless_grandpa_repeats_it_or_the_peer_has_reconnected() {
	let mut voter = Voter::in_set(3);
	let [first, second, third] = [7; 3].map(|round| voter.meets(Roles::AUTHORITY, 3, round));
	voter.sends(voter.key, first);
	assert!(voter.sends(voter.key, second).is_empty());
	assert_eq!(voter.sends(voter.key, second), [second].into());

	voter.wire.unbounded_send(NotificationEvent::NotificationStreamClosed { peer: third }).unwrap();
	voter.sees();
	assert_eq!(voter.sends(voter.key, third), [third].into());
}

#[test]
fn packets_and_votes_are_those_that_the_sdk_declares() {
	let gossip = crate::sources::read("sc-consensus-grandpa", "communication/gossip.rs");
	let body = |item| gossip.split(item).nth(1).unwrap().split('}').next().unwrap();
	let kind = |name| {
		body("enum GossipMessage<Block: BlockT> {").split(',').position(|it| it.contains(name))
	};
	assert_eq!(
		[kind("Vote("), kind("Neighbor(")],
		[own_votes::TAG, TAG[0]].map(|it| Some(it.into()))
	);
	let vote = body("struct VoteMessage<Block: BlockT> {").replace("pub(super) ", "");
	assert_eq!(vote.trim(), "round: Round, set_id: SetId, message: SignedMessage<Block::Header>,");
	assert!(crate::sources::read("finality-grandpa", "lib.rs")
		.contains("pub signature: S, pub id: Id, }"));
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
