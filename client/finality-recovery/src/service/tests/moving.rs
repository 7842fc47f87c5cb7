//! Keys that move to another node, with their ledger or without it.

use super::{
	gate::{signed, Vote},
	heartbeats::{at_a_ballot, heartbeat_of, voting},
	node::*,
};
use sc_client_api::NewBlockState;
use std::sync::atomic::Ordering;

fn running(node: Node) -> Node {
	node.recovery.0.is_voter_running.store(true, Ordering::Relaxed);
	node
}

/// Whether the node precommits, and whether it then answers the open ballot.
fn votes_and_promises(node: &Node) -> (bool, bool) {
	let votes = node.recovery.0.ledger.edit(|it| it.precommit(0, 9, (0, node.genesis.hash())));
	(votes.unwrap(), heartbeat_of(node, 1).promise.is_some())
}

#[test]
fn keys_that_left_their_ledger_behind_vote_but_promise_nothing_until_vouched_for() {
	let new = running(at_a_ballot().without_ledger());
	assert_eq!(votes_and_promises(&new), (true, false));
	let new = running(new.restart());
	assert_eq!(votes_and_promises(&new), (true, false), "a restart proves nothing");
	new.recovery.vouch_for_ledger().unwrap();
	assert_eq!(votes_and_promises(&running(new.restart())), (true, true));
}

#[test]
fn the_doubt_ends_when_a_heartbeat_is_finalized_that_shows_the_node_alone() {
	let old = voting(1);
	let record = |heartbeat| old.client.runtime.lock().unwrap().record(1, heartbeat);
	record(heartbeat_of(&old, 1));
	let new = running(old.without_ledger());
	let is_in_doubt_after = |blocks| {
		for block in blocks_after(&new.client.best(), 0, blocks) {
			new.client.insert(&block, NewBlockState::Final);
			let sent = new.follower(1).follow(0, false).unwrap();
			sent.into_iter().for_each(|it| record(it.heartbeat));
		}
		new.recovery.doubt()()
	};
	assert!(is_in_doubt_after(12), "the old node may yet answer");
	assert!(!is_in_doubt_after(4));
	assert!(!new.restart().recovery.is_in_doubt());
}

#[test]
fn a_validator_that_moves_in_the_middle_of_a_round_prevotes_in_it_once() {
	let (old, new) = (voting(1), voting(1));
	old.client.insert(&blocks_after(&old.client.best(), 0, 1)[0], NewBlockState::Final);
	assert_eq!(signed(&old, &[Vote::Prevote]), [Vote::Prevote]);
	let (file, old) = (old.folder.path().join("export"), old.restart());
	old.recovery.export_ledger(&file).unwrap();
	new.recovery.import_ledger(&file).unwrap();
	let votes = [Vote::OtherPrevote, Vote::Prevote, Vote::Precommit(0)];
	assert_eq!(signed(&new.restart(), &votes), votes[1..]);
}

#[test]
fn a_promise_outlives_a_purge_but_not_a_new_start_of_the_whole_chain() {
	for (fork, is_bound) in [(0, true), (1, false)] {
		let node = at_a_ballot();
		let first = blocks_after(&node.genesis, 0, 1).remove(0);
		assert!(heartbeat_of(&node, 1).promise.is_some());
		node.client.insert(&first, NewBlockState::Final);
		assert_eq!(signed(&node, &[Vote::Precommit(0)]), []);
		let node = node.restart().purged();
		// Its voter starts in the first round, before any block has come.
		assert_eq!(signed(&node, &[Vote::Prevote]), [Vote::Prevote]);

		let node = node.restart();
		node.client.extend(&blocks_after(&node.genesis, fork, 3));
		assert_eq!(signed(&node, &[Vote::Precommit(0)]).is_empty(), is_bound);
	}
}

#[test]
fn an_exported_ledger_keeps_its_promise_and_leaves_the_old_node_in_doubt() {
	let old = at_a_ballot();
	let promise = heartbeat_of(&old, 1).promise.unwrap();
	let (file, new) = (old.folder.path().join("export"), old.without_ledger());
	old.recovery.export_ledger(&file).unwrap();
	new.recovery.import_ledger(&file).unwrap();

	let new = running(new.restart());
	assert_eq!(votes_and_promises(&new), (false, true));
	assert_eq!(heartbeat_of(&new, 1).promise, Some(promise));
	assert!(old.restart().recovery.is_in_doubt());
}

#[test]
fn an_export_overwrites_nothing_and_an_import_forgets_nothing() {
	let (old, new) = (at_a_ballot(), at_a_ballot());
	let file = old.folder.path().join("export");
	old.recovery.export_ledger(&file).unwrap();
	let whole = std::fs::read(&file).unwrap();
	assert!(old.recovery.export_ledger(&file).is_err());
	assert_eq!(std::fs::read(&file).unwrap(), whole);

	let refusal = |bytes: &[u8]| {
		std::fs::write(&file, bytes).unwrap();
		new.recovery.import_ledger(&file).unwrap_err().to_string()
	};
	let (first_line, rest) = whole.split_at(b"finality-recovery-export/2\n".len());
	let foreign = [&[7; 32], &rest[32..rest.len() - 8]].concat();
	let foreign = [first_line, &foreign, &sp_crypto_hashing::twox_64(&foreign)].concat();
	assert!(refusal(&foreign).contains("of another chain"));
	assert!(refusal(&whole[..whole.len() - 1]).contains("damaged"));
	assert!(refusal(&vec![0; 1 << 20]).contains("not of a known format"));
	let promise = heartbeat_of(&new, 1).promise.unwrap();
	std::fs::write(&file, whole).unwrap();
	new.recovery.import_ledger(&file).unwrap();
	assert_eq!(heartbeat_of(&new, 1).promise, Some(promise));
}
