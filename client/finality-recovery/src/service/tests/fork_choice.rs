//! Which block a node builds on and votes for.

use super::node::*;
use futures::executor::block_on;
use sc_client_api::NewBlockState;
use sp_consensus::SelectChain;

/// A restarted node with a plain fork of nine blocks, and one of three whose first is a handover.
fn split() -> (Node, Vec<Header>, Vec<Header>) {
	let node = Node::in_set(0);
	let (long, first) = (blocks_after(&node.genesis, 1, 9), handover(&node.genesis, 1));
	let short = [vec![first.clone()], blocks_after(&first, 2, 2)].concat();
	node.client.extend(&long);
	node.client.extend(&short);
	(node.restart(), long, short)
}

#[test]
fn without_a_handover_the_longest_fork_wins() {
	let node = Node::in_set(0);
	let long = blocks_after(&node.genesis, 1, 9);
	node.client.extend(&blocks_after(&node.genesis, 2, 3));
	node.client.extend(&long);
	assert_eq!(block_on(node.restart().chain.best_chain()).unwrap(), long[8]);
}

#[test]
fn a_stored_handover_beats_a_longer_fork_and_a_later_one_beats_that() {
	let (node, long, short) = split();
	assert_eq!(block_on(node.chain.best_chain()).unwrap(), short[2]);

	let later = handover(&long[0], 2);
	node.client.extend(std::slice::from_ref(&later));
	assert_eq!(block_on(node.restart().chain.best_chain()).unwrap(), later);
}

#[test]
fn a_stored_fork_with_a_later_confirmed_block_is_built_on_and_voted_for() {
	let node = Node::in_set(0);
	let first = blocks_after(&node.genesis, 2, 1).remove(0);
	let carrier = confirming(&first, 2, 1);
	node.client.extend(&blocks_after(&node.genesis, 1, 9));
	node.client.extend(&[first, carrier.clone()]);
	let node = node.restart();
	assert_eq!(block_on(node.chain.best_chain()).unwrap(), carrier);
	assert_eq!(
		block_on(node.chain.finality_target(node.genesis.hash(), None)).unwrap(),
		carrier.hash()
	);
}

#[test]
fn the_target_of_a_vote_is_on_the_handovers_fork_and_within_its_limit() {
	let (node, long, short) = split();
	let target = |base: &Header, limit| block_on(node.chain.finality_target(base.hash(), limit));
	assert_eq!(target(&node.genesis, None).unwrap(), short[2].hash());
	assert_eq!(target(&node.genesis, Some(2)).unwrap(), short[1].hash());
	assert!(target(&long[0], None).is_err());
}

#[test]
fn a_handover_that_finality_has_left_behind_counts_for_nothing() {
	let (node, long, _) = split();
	let finalized = blocks_after(&long[8], 1, 1).remove(0);
	node.client.insert(&finalized, NewBlockState::Final);
	assert_eq!(block_on(node.chain.best_chain()).unwrap(), finalized);
}

#[test]
fn a_revert_stops_short_of_a_handover() {
	let node = Node::in_set(1);
	let first = handover(&node.genesis, 1);
	node.client.extend(&[vec![first.clone()], blocks_after(&first, 0, 2)].concat());
	let node = node.restart();
	assert!(node.recovery.before_revert(2).is_ok());
	let error = node.recovery.before_revert(3).unwrap_err().to_string();
	assert!(error.contains("#1 hands finality over, so at most 2 blocks"), "{error}");
}
