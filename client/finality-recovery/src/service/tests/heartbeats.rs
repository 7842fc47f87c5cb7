//! When a node sends heartbeats, and what it promises in them.

use super::{node::*, runtime::STALL_WINDOW};
use pallet_finality_recovery::{
	decision::{Ballot, Heartbeat, Lock},
	heartbeat_payload,
};
use sp_core::H256;
use sp_runtime::RuntimeAppPublic;
use std::sync::atomic::Ordering;

/// A node whose voter runs, `blocks` blocks after genesis, with nothing finalized.
pub fn voting(blocks: u32) -> Node {
	let node = Node::in_set(0);
	node.client.extend(&blocks_after(&node.genesis, 0, blocks as usize));
	node.recovery.0.is_voter_running.store(true, Ordering::Relaxed);
	node
}

pub fn heartbeat_of(node: &Node, who: u8) -> Heartbeat<H256> {
	node.follower(who).follow(0, false).unwrap().pop().expect("a heartbeat").heartbeat
}

/// Voters 1 and 2 answer the best block, and the chain reviews their heartbeats in the next.
fn two_answer(node: &Node) {
	let heartbeats = [1, 2].map(|who| (who, heartbeat_of(node, who)));
	let (parent, mut runtime) = (node.client.best(), node.client.runtime.lock().unwrap());
	heartbeats.into_iter().for_each(|(who, heartbeat)| runtime.record(who, heartbeat));
	runtime.review(parent.number + 1, parent.hash());
	node.client.extend(&blocks_after(&parent, 0, 1));
}

/// A stalled node whose best block has opened ballot 1.
pub fn at_a_ballot() -> Node {
	let node = voting(STALL_WINDOW);
	two_answer(&node);
	node
}

#[test]
fn a_voter_signs_one_heartbeat_for_a_best_block_and_none_while_the_chain_has_its_news() {
	let node = voting(3);
	let (mut follower, best) = (node.follower(1), node.client.best());
	let answer = follower.follow(0, false).unwrap().pop().unwrap();
	let Heartbeat { at, parent, is_stalled, is_ready, promise, .. } = answer.heartbeat;
	assert_eq!((at, parent, is_stalled, is_ready), (3, best.parent_hash, false, true));
	assert_eq!((answer.at, answer.key, promise), (best.hash(), key(1), None));
	let payload = heartbeat_payload(&node.genesis.hash(), &answer.heartbeat);
	assert!(key(1).verify(&payload, &answer.signature));
	assert!(follower.follow(0, false).unwrap().is_empty());

	node.client.runtime.lock().unwrap().record(1, answer.heartbeat);
	node.client.extend(&blocks_after(&best, 0, 1));
	assert!(follower.follow(1, false).unwrap().is_empty());
}

#[test]
fn a_node_that_syncs_has_no_voter_or_is_no_validator_is_silent() {
	let node = voting(3);
	assert!(node.follower(1).follow(0, true).unwrap().is_empty());
	assert!(node.follower(4).follow(0, false).unwrap().is_empty());
	node.recovery.0.is_voter_running.store(false, Ordering::Relaxed);
	assert!(node.follower(1).follow(0, false).unwrap().is_empty());
}

#[test]
fn a_stall_is_reported_after_a_whole_window_and_no_sooner() {
	assert!(!heartbeat_of(&voting(STALL_WINDOW - 1), 1).is_stalled);
	assert!(heartbeat_of(&voting(STALL_WINDOW), 1).is_stalled);
}

#[test]
fn a_ballot_gets_a_promise_with_the_last_precommit_and_its_call_a_pledge() {
	let node = at_a_ballot();
	let block = (0, node.genesis.hash());
	assert!(node.recovery.0.ledger.edit(|ledger| ledger.precommit(0, 7, block)).unwrap());
	let ballot = Ballot { number: 1, anchor: node.client.best().hash() };
	let promise = heartbeat_of(&node, 1).promise.unwrap();
	assert_eq!((promise.ballot, promise.pledge), (ballot, None));
	assert_eq!((promise.lock, promise.lock_is_here), (Some(Lock { round: 7, block }), true));

	two_answer(&node);
	assert_eq!(heartbeat_of(&node, 1).promise.unwrap().pledge.unwrap().ballot, ballot);
}

#[test]
fn a_promise_that_cannot_be_written_is_not_signed() {
	let node = at_a_ballot();
	std::fs::create_dir(node.folder.path().join("finality-recovery.draft")).unwrap();
	let error = node.follower(1).follow(0, false).err().expect("no heartbeat");
	assert!(error.to_string().contains("cannot write the ledger"), "{error}");
}

#[test]
fn a_node_that_cannot_write_its_ledger_sends_no_heartbeat_at_all() {
	let node = voting(3);
	std::fs::create_dir(node.folder.path().join("finality-recovery.draft")).unwrap();
	assert!(node.follower(1).follow(0, false).is_err());
}

#[test]
fn a_ballot_that_wants_another_fork_pins_the_node_to_it() {
	let node = at_a_ballot();
	let elsewhere = (2, H256::repeat_byte(7));
	assert!(node.recovery.0.ledger.edit(|ledger| ledger.precommit(0, 7, elsewhere)).unwrap());
	two_answer(&node);
	node.follower(4).follow(0, false).unwrap();
	assert_eq!(node.recovery.0.forks.get().pinned(), Some(elsewhere));
}
