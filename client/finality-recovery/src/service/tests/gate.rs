//! What GRANDPA's voter gets to sign.

use super::{heartbeats::at_a_ballot, node::*};
use codec::Encode;
use finality_grandpa::{Message, Precommit, Prevote};
use futures::{executor::block_on, future::poll_fn};
use sc_client_api::{AuxStore, NewBlockState};
use sp_consensus_grandpa::{localized_payload, KEY_TYPE};
use sp_core::H256;
use std::{cell::RefCell, convert::Infallible, sync::atomic::Ordering, task::Poll};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Vote {
	Prevote,
	/// In the same round, for another block.
	OtherPrevote,
	/// In this set.
	Precommit(u64),
}

fn payload(vote: Vote) -> Vec<u8> {
	let (target_hash, target_number) =
		(H256::repeat_byte((vote == Vote::OtherPrevote).into()), 1u32);
	let (set_id, message) = match vote {
		Vote::Prevote | Vote::OtherPrevote => {
			(0, Message::Prevote(Prevote { target_hash, target_number }))
		}
		Vote::Precommit(id) => (id, Message::Precommit(Precommit { target_hash, target_number })),
	};
	localized_payload(1, set_id, &message)
}

/// Runs a voter that, as GRANDPA's does, takes each vote from its buffer and then signs it. Returns
/// the votes that were signed.
pub fn signed(node: &Node, votes: &[Vote]) -> Vec<Vote> {
	let (mut buffer, done) = (votes.iter(), RefCell::new(Vec::new()));
	let voter = node.recovery.voter(Some(keystore_of(1)), |keystore| {
		let (keystore, done) = (keystore.unwrap(), &done);
		Ok::<_, Infallible>(poll_fn(move |_| {
			for vote in buffer.by_ref() {
				keystore.ed25519_sign(KEY_TYPE, key(1).as_ref(), &payload(*vote)).unwrap().unwrap();
				done.borrow_mut().push(*vote);
			}
			Poll::Ready(())
		}))
	});
	block_on(voter.unwrap());
	done.into_inner()
}

#[test]
fn a_promise_stops_precommits_in_its_set_alone_and_the_voter_goes_on_even_after_a_restart() {
	let votes = [Vote::Precommit(0), Vote::Prevote, Vote::Precommit(0), Vote::Precommit(1)];
	let node = at_a_ballot();
	assert_eq!(signed(&node, &votes), votes);

	node.recovery.0.is_voter_running.store(true, Ordering::Relaxed);
	assert!(node.follower(1).follow(0, false).unwrap()[0].heartbeat.promise.is_some());
	assert_eq!(signed(&node, &votes), [Vote::Prevote, Vote::Precommit(1)]);
	assert_eq!(signed(&node.restart(), &votes), [Vote::Prevote, Vote::Precommit(1)]);
}

#[test]
fn a_pledge_from_before_ballots_binds_until_finality_has_passed_its_anchor() {
	for (state, binds) in [(NewBlockState::Best, true), (NewBlockState::Final, false)] {
		let node = Node::in_set(0);
		let blocks = blocks_after(&node.genesis, 0, 2);
		blocks.iter().for_each(|block| node.client.insert(block, state));
		// The prevotes; the pledge's set and anchor, and the forced set in which it has voted since.
		let stored =
			([(0u32, H256::zero())].to_vec(), Some((0u64, 1u32, blocks[0].hash(), None::<u64>)));
		let key = &b"finality_recovery_ledger_v1"[..];
		node.client.insert_aux(&[(key, &stored.encode()[..])], &[]).unwrap();
		let node = node.restart().restart();
		assert_eq!(signed(&node, &[Vote::Precommit(0)]).is_empty(), binds);
		assert_eq!(signed(&node, &[Vote::Precommit(1)]).len(), 1);
		assert_eq!(node.client.get_aux(key).unwrap(), None);
	}
}

#[test]
fn a_precommit_that_cannot_be_written_is_withheld() {
	let node = Node::in_set(0);
	std::fs::create_dir(node.folder.path().join("finality-recovery.draft")).unwrap();
	assert_eq!(signed(&node, &[Vote::Precommit(0), Vote::Prevote]), [Vote::Prevote]);
}

#[test]
#[should_panic(expected = "the voter's own fault")]
fn any_other_panic_of_the_voter_gets_through() {
	let voter = async { panic!("the voter's own fault") };
	block_on(Node::in_set(0).recovery.voter(None, |_| Ok::<_, Infallible>(voter)).unwrap());
}
