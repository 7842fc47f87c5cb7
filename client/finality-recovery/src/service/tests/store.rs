//! The ledger's file, in today's format and in earlier ones.

use super::{
	gate::{signed, Vote},
	heartbeats::{heartbeat_of, voting},
	node::*,
};
use crate::service::store::{LedgerFiles, Store};
use codec::Encode;
use pallet_finality_recovery::decision::{node::Ledger, Heartbeat};
use sp_blockchain::Error;
use sp_core::H256;
use sp_crypto_hashing::twox_64;
use std::{fs, path::PathBuf, sync::atomic::Ordering};
use tempfile::TempDir;

const NONE: Option<()> = None;

fn file(folder: &TempDir) -> PathBuf {
	folder.path().join("finality-recovery.ledger")
}

fn sealed(first_line: &str, body: impl Encode) -> Vec<u8> {
	body.using_encoded(|body| [first_line.as_bytes(), body, &twox_64(body)].concat())
}

fn open(folder: &TempDir) -> Result<Store<u8>, Error> {
	Store::open(LedgerFiles::new(folder.path(), folder.path()), Ledger::default(), 0)
}

fn with_a_precommit() -> (TempDir, Store<u8>) {
	let folder = TempDir::new().unwrap();
	let store = open(&folder).unwrap();
	assert!(store.edit(|ledger| ledger.precommit(3, 5, (7, 0xaa))).unwrap());
	(folder, store)
}

#[test]
fn an_edit_is_in_the_file_when_it_returns_and_the_format_is_stable() {
	let (folder, store) = with_a_precommit();
	let entry = (false, false, Some((5u64, 7u32, 0xaau8)), NONE, NONE, NONE, false);
	// The horizon and the sets; no marks, nothing vouched for and no doubt; and no landmark.
	let body = ((0u64, vec![(3u64, entry)]), (Vec::<()>::new(), 0u32, NONE), NONE);
	assert_eq!(fs::read(file(&folder)).unwrap(), sealed("finality-recovery-ledger/4\n", body));
	assert_eq!(open(&folder).unwrap().get(), store.get());
}

#[test]
fn each_earlier_format_keeps_its_promise_its_doubt_and_its_heartbeats() {
	let (lock, ballot) = ((5u64, 1u32, H256::zero()), (2u64, H256::zero()));
	let ledger = (0u64, vec![(0u64, false, false, Some(lock), Some(ballot), NONE)]);
	let (genesis, doubt) = (genesis().hash(), (H256::repeat_byte(9), true));
	for (bytes, is_in_doubt) in [
		(sealed("finality-recovery-ledger/2\n", &ledger), false),
		(sealed("finality-recovery-ledger/3\n", (&ledger, doubt)), true),
		(sealed("finality-recovery-export/1\n", (genesis, &ledger, NONE)), false),
	] {
		let node = voting(3);
		let unmarked = Heartbeat { anchor: None, at: 2, ..heartbeat_of(&voting(3), 1) };
		node.client.runtime.lock().unwrap().record(1, unmarked);
		fs::write(file(&node.folder), &bytes).unwrap();
		if bytes.starts_with(b"finality-recovery-export") {
			node.recovery.import_ledger(&file(&node.folder)).unwrap();
		}
		let node = node.restart().restart();
		assert_eq!(signed(&node, &[Vote::Precommit(0)]), []);
		node.recovery.0.is_voter_running.store(true, Ordering::Relaxed);
		let promise = heartbeat_of(&node, 1).promise.unwrap();
		assert_eq!((promise.ballot.number, promise.lock.unwrap().round), (2, 5));
		assert_eq!(node.recovery.is_in_doubt(), is_in_doubt);
	}
}

#[test]
fn a_damaged_file_is_refused_with_its_remedy_and_kept() {
	let (folder, _) = with_a_precommit();
	let whole = fs::read(file(&folder)).unwrap();
	for at in 0..whole.len() {
		let mut flipped = whole.clone();
		flipped[at] ^= 1;
		for damaged in [&flipped[..], &whole[..at]] {
			fs::write(file(&folder), damaged).unwrap();
			let error = open(&folder).err().unwrap().to_string();
			assert!(
				error.contains("recovery.ledger") && error.contains("Remove the file"),
				"{error}"
			);
			assert_eq!(fs::read(file(&folder)).unwrap(), damaged);
		}
	}
}

#[test]
fn an_edit_that_cannot_be_written_has_no_result_and_no_effect() {
	let (folder, store) = with_a_precommit();
	let before = store.get();
	fs::create_dir(file(&folder).with_extension("draft")).unwrap();
	assert!(store.edit(|ledger| ledger.precommit(3, 6, (8, 0xbb))).is_err());
	assert_eq!(store.get(), before);
}
