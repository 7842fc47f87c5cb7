//! The off-chain worker signs one hash a round.

use super::mock::*;
use crate::Call;
use codec::Decode;
use frame_support::traits::Hooks;
use sp_core::{
	offchain::{
		testing::{TestOffchainExt, TestTransactionPoolExt},
		OffchainDbExt, OffchainWorkerExt, TransactionPoolExt,
	},
	H256,
};
use sp_runtime::testing::UintAuthorityId;

/// Validator 2's node: its off-chain database outlives any one fork, and any one process.
struct Node(TestOffchainExt);

impl Node {
	fn new() -> Self {
		UintAuthorityId::set_all_keys([2u64]);
		Self(TestOffchainExt::new().0)
	}

	/// Runs the worker on `fork`, whose latest block has `hash`, and returns the votes it sends.
	fn import(&self, fork: &mut sp_io::TestExternalities, hash: H256) -> Vec<(u32, H256)> {
		let (pool, sent) = TestTransactionPoolExt::new();
		fork.extensions = Default::default();
		fork.register_extension(OffchainDbExt::new(self.0.clone()));
		fork.register_extension(OffchainWorkerExt::new(self.0.clone()));
		fork.register_extension(TransactionPoolExt::new(pool));
		let at = fork.execute_with(|| {
			frame_system::BlockHash::<Test>::insert(u64::from(now()), hash);
			Voting::offchain_worker(now().into());
			now()
		});
		let sent = sent.read().transactions.clone();
		let decode = |bytes: Vec<u8>| match Extrinsic::decode(&mut &bytes[..]).unwrap().function {
			RuntimeCall::Voting(Call::attest { round, seat: 1, block_hash, age, .. }) => {
				assert_eq!(round + u32::from(age), at);
				(round, block_hash)
			}
			other => panic!("{other:?} is not validator 2's vote"),
		};
		sent.into_iter().map(decode).collect()
	}
}

fn fork_at(block: u32) -> sp_io::TestExternalities {
	let mut fork = chain("{}", "0.9");
	fork.execute_with(|| run(block - 1, &[]));
	fork
}

#[test]
fn it_catches_up_on_open_rounds_and_resends_what_did_not_land() {
	let (node, mut fork) = (Node::new(), fork_at(2));
	assert_eq!(node.import(&mut fork, hash_of(2)), [(2, hash_of(2)), (1, hash_of(1))]);
	fork.execute_with(|| run(1, &[2]));
	assert_eq!(node.import(&mut fork, hash_of(3)), [(3, hash_of(3))]);
	fork.execute_with(|| run(1, &[]));
	assert_eq!(node.import(&mut fork, hash_of(4)), [(4, hash_of(4)), (1, hash_of(1))]);
}

#[test]
fn it_sends_no_copies_while_none_of_its_votes_land() {
	let (node, mut fork) = (Node::new(), fork_at(1));
	for block in 1..10 {
		assert_eq!(node.import(&mut fork, hash_of(block)), [(block, hash_of(block))]);
		fork.execute_with(|| run(1, &[1, 3, 4, 5]));
	}
}

#[test]
fn with_rounds_far_apart_it_resends_after_two_blocks() {
	let (node, mut fork) = (Node::new(), fork_at(1));
	fork.execute_with(|| {
		set_policy(r#"{"roundInterval": 10}"#);
		run(9, &[]);
	});
	for (block, count) in [(10, 1), (11, 0), (12, 1)] {
		assert_eq!(node.import(&mut fork, hash_of(block)), vec![(10, hash_of(10)); count]);
		fork.execute_with(|| run(1, &[]));
	}
}

#[test]
fn it_never_signs_a_second_hash_after_a_reorg() {
	let node = Node::new();
	assert_eq!(node.import(&mut fork_at(1), foreign(1)), [(1, foreign(1))]);
	assert_eq!(node.import(&mut fork_at(1), hash_of(1)), []);
	assert_eq!(node.import(&mut fork_at(3), hash_of(3)), [(3, hash_of(3)), (2, hash_of(2))]);
}

/// The latest round that a node votes in at `block`, after its best block was orphaned at each of `orphans`.
fn latest_vote_after(orphans: &[u32], block: u32) -> u32 {
	let node = Node::new();
	for &orphan in orphans {
		node.import(&mut fork_at(orphan), foreign(1));
		node.import(&mut fork_at(orphan + 1), hash_of(orphan + 1));
	}
	node.import(&mut fork_at(block), hash_of(block)).iter().map(|vote| vote.0).max().unwrap()
}

#[test]
fn it_waits_for_a_child_only_while_orphans_are_frequent_and_the_window_allows() {
	assert_eq!(latest_vote_after(&[1], 3), 3);
	assert_eq!(latest_vote_after(&[1, 80], 90), 90);
	assert_eq!(latest_vote_after(&[1, 10], 65), 64);
	assert_eq!(latest_vote_after(&[1, 10], 66), 66);
	// An orphan counts also when the node has waited, and so has not voted for it.
	assert_eq!(latest_vote_after(&[1, 10, 50], 70), 69);
	for (window, round) in [(3, 19), (2, 20)] {
		VoteWindow::set(window);
		assert_eq!(latest_vote_after(&[1, 10], 20), round);
	}
}

#[test]
fn it_stays_silent_after_a_reorg_deeper_than_its_journal() {
	let (node, mut fork) = (Node::new(), fork_at(1));
	for block in 1..100 {
		assert_eq!(node.import(&mut fork, hash_of(block)), [(block, hash_of(block))]);
		fork.execute_with(|| run(1, &[2]));
	}
	assert_eq!(node.import(&mut fork_at(10), foreign(1)), []);
}

#[test]
fn a_journal_stored_in_the_first_format_still_binds() {
	use codec::Encode;
	use sp_core::offchain::{DbExternalities, StorageKind};

	let mut node = Node::new();
	let name = (b"weighted-voting/journal", hash_of(0), 2u64).encode();
	// Nothing is forgotten, and round 1 was signed for another hash in block 1.
	let journal = (0u32, vec![(1u32, foreign(1), 1u32)]).encode();
	node.0.local_storage_set(StorageKind::PERSISTENT, &name, &journal);
	assert_eq!(node.import(&mut fork_at(2), hash_of(2)), [(2, hash_of(2))]);
}
