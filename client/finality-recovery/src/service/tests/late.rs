//! When a node precommits to a handover.

use super::node::*;
use sc_client_api::NewBlockState;
use sp_consensus_grandpa::AuthorityId;

/// The keys with which validator `who` would precommit now.
fn signers(node: &Node, who: u8) -> Vec<AuthorityId> {
	let signed = node.recovery.late_precommits(node.client.best().hash(), &keystore_of(who));
	signed.unwrap().into_iter().map(|(_, key, _)| key).collect()
}

fn awaiting(handover: &Header) -> Node {
	let node = Node::in_set(1);
	node.client.runtime.lock().unwrap().await_justification(handover, &[2, 3]);
	node
}

#[test]
fn an_absent_voter_signs_once_it_has_finalized_the_handover() {
	let handover = handover(&genesis(), 1);
	let node = awaiting(&handover);
	node.client.extend(std::slice::from_ref(&handover));
	assert_eq!(signers(&node, 2), []);
	node.client.insert(&handover, NewBlockState::Final);
	assert_eq!([1, 2].map(|who| signers(&node, who)), [vec![], vec![key(2)]]);
}

#[test]
fn it_never_signs_one_beside_the_block_that_it_has_finalized() {
	let node = awaiting(&handover(&genesis(), 1));
	node.client.insert(&blocks_after(&node.genesis, 1, 1)[0], NewBlockState::Final);
	assert_eq!(signers(&node, 2), []);
}
