//! The stored form of the memory, and the migration to it.

use super::{mock::*, nodes::*};
use codec::Encode;
use frame_support::{
	storage::{storage_prefix, unhashed},
	traits::{GetStorageVersion, OnRuntimeUpgrade, StorageVersion},
};

fn stored(item: &str) -> Option<Vec<u8>> {
	unhashed::get_raw(&storage_prefix(b"Recovery", item.as_bytes()))
}

/// The length of what release 7476d36 stored of the first ballot, for three heirs.
const RELEASED_LENGTH: usize = 131;

/// No alarm, order or strikes, and nobody left out.
const NO_NOTES: [u8; 4] = [0; 4];

#[test]
fn the_memory_is_stored_behind_its_version_and_before_its_notes() {
	Nodes::on_chain(|nodes| {
		assert_eq!(stored("CurrentMemory").unwrap(), (2u8, [0u8; 14], NO_NOTES).encode());
		nodes.stall(&[1, 2, 3]);
		while Recovery::agenda().ballot.is_none() {
			nodes.run(1);
		}
		let mut heirs = [1, 2, 3].map(key).to_vec();
		heirs.sort();
		let none = None::<()>;
		// Number, block and anchor; base and heirs; revisions, call and wanted block.
		let open = Some(((1u64, now(), none), (now(), heirs), (0u8, none, none)));
		// Last call, last number, stuck since, is ordered, and is halted. The obstacle follows.
		let rest = (none, 1u64, none, false, true);
		let stored = stored("CurrentMemory").unwrap();
		assert_eq!(stored[..RELEASED_LENGTH], (2u8, open, rest).encode());
	});
}

#[test]
fn a_ballot_of_storage_version_1_is_served_before_the_migration_and_goes_on_after_it() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		while Recovery::agenda().ballot.is_none() {
			nodes.run(1);
		}
		let (agenda, today) = (Recovery::agenda(), stored("CurrentMemory").unwrap());
		let released = &today[1..=RELEASED_LENGTH];
		let migrated = [&[2], released, &NO_NOTES].concat();
		unhashed::kill(&storage_prefix(b"Recovery", b"CurrentMemory"));
		unhashed::put_raw(&storage_prefix(b"Recovery", b"Ballots"), released);
		StorageVersion::new(1).put::<Recovery>();
		assert_eq!(Recovery::agenda(), agenda);

		for _ in 0..2 {
			<Recovery as OnRuntimeUpgrade>::on_runtime_upgrade();
			assert_eq!(Recovery::on_chain_storage_version(), 2);
			assert_eq!(
				(stored("Ballots"), stored("CurrentMemory")),
				(None, Some(migrated.clone()))
			);
		}
		assert_eq!(nodes.signal_within(4).0, [1, 2, 3]);
	});
}

#[test]
fn the_migration_leaves_a_chain_in_version_1_there() {
	on_chain(|| {
		StorageVersion::new(1).put::<Recovery>();
		<Recovery as OnRuntimeUpgrade>::on_runtime_upgrade();
		assert_eq!(Recovery::on_chain_storage_version(), 2);
		assert!(!Recovery::agenda().is_active);
	});
}
