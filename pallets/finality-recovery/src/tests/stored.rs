//! The stored form of the state and the memory, and the migration to it.

use super::{mock::*, nodes::*};
use crate::migration;
use codec::Encode;
use frame_support::{
	storage::{storage_prefix, unhashed},
	traits::{GetStorageVersion, OnRuntimeUpgrade, StorageVersion},
};
use sp_consensus_grandpa::AuthorityId;
use sp_core::H256;

const NONE: Option<()> = None;

fn place(item: &str) -> [u8; 32] {
	storage_prefix(b"Recovery", item.as_bytes())
}

fn keys(voters: &[u64]) -> Vec<AuthorityId> {
	let mut keys = Vec::from_iter(voters.iter().map(|who| key(*who)));
	keys.sort();
	keys
}

/// Stalls until ballot 1 opens, and returns how every format starts its memory.
fn open_ballot(nodes: &mut Nodes) -> Vec<u8> {
	nodes.stall(&[1, 2, 3]);
	while Recovery::agenda().ballot.is_none() {
		nodes.run(1);
	}
	// Number, block and anchor; base and heirs; revisions, call and wanted block.
	let open = Some(((1u64, now(), NONE), (now(), keys(&[1, 2, 3])), (0u8, NONE, NONE)));
	// Last call, last number, stuck since, is ordered, is halted, and the obstacle.
	(open, (NONE, 1u64, NONE, false, true, 4u8)).encode()
}

/// Puts the state of an earlier storage `version` in place, with no memory.
fn go_back_to(version: u16, anchor: Option<(u32, Option<H256>)>) {
	// Set id and successor; last change, last forced and their count; last report, next review and reason.
	unhashed::put(
		&place("CurrentState"),
		&((0u64, NONE), anchor, (0u32, NONE, 0u32), (NONE, 0u32, 6u8)),
	);
	unhashed::kill(&place("CurrentMemory"));
	StorageVersion::new(version).put::<Recovery>();
}

fn upgrade() {
	let agenda = Recovery::agenda();
	for _ in 0..2 {
		<Recovery as OnRuntimeUpgrade>::on_runtime_upgrade();
		assert_eq!(
			(Recovery::on_chain_storage_version(), &Recovery::agenda()),
			(StorageVersion::new(3), &agenda)
		);
		assert_ok!(migration::check::<Test>());
	}
}

#[test]
fn the_stored_memory_keeps_its_form() {
	Nodes::on_chain(|nodes| {
		let start = open_ballot(nodes);
		assert!(unhashed::get_raw(&place("CurrentMemory")).unwrap().starts_with(&start));
	});
}

#[test]
fn a_ballot_of_either_old_version_is_served_before_the_migration_and_goes_on_after_it() {
	// Version 2 names its format, and adds an alarm, an order, strikes and whether anyone is left out.
	for (version, item, before, after) in
		[(1, "Ballots", &[][..], &[][..]), (2, "CurrentMemory", &[2], &[0; 4])]
	{
		Nodes::on_chain(|nodes| {
			let (memory, agenda) = (open_ballot(nodes), Recovery::agenda());
			go_back_to(version, None);
			unhashed::put_raw(&place(item), &[before, &memory, after].concat());
			assert_eq!(Recovery::agenda(), agenda);
			upgrade();
			assert_eq!(nodes.signal_within(4).0, [1, 2, 3]);
		});
	}
}

#[test]
fn a_proposal_from_before_ballots_is_completed_by_those_who_pledged_to_it() {
	Nodes::on_chain(|nodes| {
		let anchor = (now() - 1, hash_of(now() - 1));
		go_back_to(1, Some((anchor.0, Some(anchor.1))));
		unhashed::put(&place("Proposed"), &keys(&[1, 2, 3]));
		unhashed::put(&[&place("Reports")[..], b"a voter"].concat(), &NONE);
		for who in [1, 2, 3] {
			nodes.ledgers.get_mut(&who).unwrap().inherit_pledge(0, anchor);
		}
		upgrade();
		// It may have been carried out on another fork, so a fourth who is live does not join it.
		nodes.stall(&[1, 2, 3, 4]);
		assert_eq!(nodes.signal_within(12), (vec![1, 2, 3], 0, Some(anchor.0.into())));
	});
}

#[test]
fn a_chain_that_never_chose_settings_keeps_those_that_it_ran_with() {
	on_chain(|| {
		go_back_to(2, None);
		unhashed::kill(&place("CurrentSettings"));
		<Recovery as OnRuntimeUpgrade>::on_runtime_upgrade();
		let Settings { stall_window, majority_percent, .. } = Recovery::status().settings;
		assert_eq!((stall_window, majority_percent), (1_800, 50));
	});
}
