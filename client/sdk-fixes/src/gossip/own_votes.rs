//! Sends a voter's own votes straight to every peer that can use them.
//!
//! Early in a round GRANDPA sends each vote to four peers, who pass it on. Among more than five voters, a
//! quorum then takes two or three hops. Only the first hop is widened here, so a vote costs at most one
//! more message for each peer of its voter.

use codec::Decode;
use sc_network::{PeerId, Roles};
use sp_consensus_grandpa::{RoundNumber, SetId, KEY_TYPE};
use sp_core::ed25519::Public;
use sp_keystore::KeystorePtr;
use std::collections::{HashMap, HashSet, VecDeque};

/// Starts a vote. Its round and set come next, and its voter's key last.
pub const TAG: u8 = 0;

/// GRANDPA gossips about three rounds, and a voter signs up to three messages in each.
const KEPT: usize = 9;

type Round = (RoundNumber, SetId);

pub struct OwnVotes {
	keystore: Option<KeystorePtr>,
	/// The keystore's keys, and the latest set and round in which they were read.
	keys: ((SetId, RoundNumber), Vec<Public>),
	/// Each peer that is no light client, and its round if it has named one.
	peers: HashMap<PeerId, Option<Round>>,
	/// The latest votes, each with the peers that have it though GRANDPA does not know.
	sent: VecDeque<(Vec<u8>, HashSet<PeerId>)>,
}

impl OwnVotes {
	pub fn new(keystore: Option<KeystorePtr>) -> Self {
		Self { keystore, keys: Default::default(), peers: HashMap::new(), sent: VecDeque::new() }
	}

	pub fn meet(&mut self, peer: PeerId, mut handshake: &[u8]) {
		if Roles::decode(&mut handshake).is_ok_and(|roles| roles.is_full()) {
			self.peers.insert(peer, None);
		}
	}

	pub fn locate(&mut self, peer: PeerId, round: Round) {
		self.peers.entry(peer).and_modify(|it| *it = Some(round));
	}

	pub fn forget(&mut self, peer: &PeerId) {
		self.peers.remove(peer);
		self.sent.iter_mut().for_each(|(_, served)| _ = served.remove(peer));
	}

	/// Who gets a `message` that GRANDPA sends to `peer`. A peer would punish a repeat, or a vote that is
	/// over a round from its own.
	pub fn recipients(&mut self, peer: PeerId, message: &[u8]) -> Vec<PeerId> {
		let Some((round, set_id)) = self.round_if_own(message) else { return vec![peer] };
		if let Some((_, served)) = self.sent.iter_mut().find(|(vote, _)| vote == message) {
			return Vec::from_iter((!served.remove(&peer)).then_some(peer));
		}
		let is_near = |at: Round| at.1 == set_id && at.0.abs_diff(round) <= 1;
		let others = self.peers.iter().filter(|(id, at)| **id != peer && at.is_some_and(is_near));
		let others: Vec<_> = others.map(|(id, _)| *id).collect();
		self.sent.push_front((message.into(), others.iter().copied().collect()));
		self.sent.truncate(KEPT);
		[vec![peer], others].concat()
	}

	fn round_if_own(&mut self, message: &[u8]) -> Option<Round> {
		let (round, set_id) = Round::decode(&mut message.strip_prefix(&[TAG])?).ok()?;
		// A keystore reads its folder for this, and may gain a key at any time.
		if self.keys.0 < (set_id, round) {
			self.keys = ((set_id, round), self.keystore.as_ref()?.ed25519_public_keys(KEY_TYPE));
		}
		self.keys.1.iter().any(|key| message.ends_with(key.as_ref())).then_some((round, set_id))
	}
}
