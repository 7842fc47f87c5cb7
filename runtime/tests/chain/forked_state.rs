//! A test chain that takes this project's pallets from a live chain's state, and the rest from a genesis.

use crate::{authors::filled, harness::*, recovery::three_answer};

fn entries() -> Vec<(Vec<u8>, Vec<u8>)> {
	let ours = ["WeightedVoting", "FinalityRecovery", "LiveAuthors"];
	let ours = ours.map(|name| sp_io::hashing::twox_128(name.as_bytes()));
	let keys = std::iter::successors(Some(Vec::new()), |key| sp_io::storage::next_key(key));
	let keys = keys.filter(|key| ours.iter().any(|prefix| key.starts_with(prefix)));
	keys.map(|key| (key.clone(), sp_io::storage::get(&key).unwrap().into())).collect()
}

#[test]
fn a_fork_of_a_chain_that_has_had_an_outage_votes_authors_in_turn_and_recovers() {
	let (patch, mut live) = (json!({"timing": {"sessionBlocks": 10}}), Vec::new());
	on_chain(patch.clone(), || {
		run(60, &[Alice, Bob, Charlie]);
		while FinalityRecovery::status().forced_changes == 0 {
			three_answer();
		}
		filled(25, &[Alice, Bob, Charlie]);
		assert!(Aura::authorities_len() > 5, "the silent are not passed over");
		Executive::finalize_block();
		live = entries();
	});

	genesis(patch).execute_with(|| {
		live.iter().for_each(|(key, value)| sp_io::storage::set(key, value));
		begin_block();
		run(20, &FIVE);
		assert_eq!((WeightedVoting::progress().committed, Aura::authorities_len()), (16, 5));
		let status = FinalityRecovery::status();
		assert_eq!((status.set_id, Grandpa::current_set_id(), status.voters.len()), (0, 0, 5));
		while FinalityRecovery::status().forced_changes == 0 {
			assert!(now() < 60, "{:?}", FinalityRecovery::agenda());
			three_answer();
		}
	});
}
