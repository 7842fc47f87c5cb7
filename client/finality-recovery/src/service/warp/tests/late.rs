//! Handovers that the old voters have justified after the fact.

use super::{
	super::{finality_proof::by_last_block_of_set, late::STAND_IN},
	chain::*,
	seeded,
};
use codec::Decode;
use proptest::prelude::*;
use sc_client_api::{blockchain::Backend, HeaderBackend};
use sc_consensus_grandpa::GrandpaJustification;
use sc_network_sync::strategy::warp::Verifier;
use sp_consensus_grandpa::GRANDPA_ENGINE_ID;

fn engines_at(chain: &Chain, number: u32) -> Vec<[u8; 4]> {
	let hash = chain.blocks().hash(number).unwrap().unwrap();
	let all = chain.blocks().justifications(hash).unwrap().into_iter().flatten();
	all.map(|(engine, _)| engine).collect()
}

proptest! {
	#![proptest_config(seeded(32))]

	#[test]
	fn the_sdks_own_verifier_crosses_any_mix_of_changes_in_proofs_of_any_size(
		changes in prop::collection::vec((0..6, 1..9u8, 1..5u8), 0..10),
		limit in 2_500..10_000usize,
	) {
		let mut chain = Chain::new();
		for (kind, first, count) in changes {
			let voters: Vec<_> = (first..first + count).collect();
			match kind {
				0 => chain.rotate(&voters),
				1 => chain.hand_over(&voters),
				2 => chain.hand_over_by(&[], &voters).finalize_the_head(),
				3 => chain.overtake(&[20, 21], false, &voters),
				4 => chain.overtake(&voters, false, &voters),
				_ => chain.overtake(&voters, true, &voters),
			};
		}
		while chain.waiting() > 0 {
			chain.justify_late(chain.waiting() - 1);
		}
		chain.finalize();
		let synced = chain.sync(&mut *Chain::stock_verifier(), limit);
		prop_assert_eq!(synced.map(|(number, _)| number), Ok(chain.head.number));
		prop_assert_eq!(chain.sync_with(strict()), Ok(chain.head.number));
	}
}

#[test]
fn each_handover_goes_by_its_certificate_until_it_is_justified() {
	let mut chain = Chain::new();
	chain.hand_over(&[1, 2, 3]).hand_over(&[1, 2]).finalize();
	for unjustified in [2, 4] {
		assert_eq!(chain.sync_with(trusting()), Ok(chain.head.number));
		assert!(chain.sync(&mut *Chain::stock_verifier(), usize::MAX).is_err());
		let refusal = chain.sync_with(strict()).unwrap_err();
		assert!(
			refusal.contains(&format!("only a certificate crosses #{unjustified}")),
			"{refusal}"
		);
		chain.justify_late(0).finalize();
	}
	assert_eq!(chain.sync(&mut *Chain::stock_verifier(), usize::MAX), Ok((9, 1)));
}

#[test]
fn the_new_sets_justification_of_the_handover_changes_no_set_and_gives_way_to_the_late_one() {
	let mut chain = Chain::new();
	chain.hand_over(&[1, 2, 3]).finalize_the_head();
	let mut verifier = chain.verifier(trusting());
	assert_eq!(chain.sync(&mut verifier, usize::MAX), Ok((2, 1)));
	assert_eq!(verifier.status().unwrap(), "proven at #2, in voter set 1");

	let handover = chain.head.hash();
	chain.justify_late(0).changes();
	let stored = chain.blocks().justifications(handover).unwrap().unwrap();
	let stored = stored.into_justification(GRANDPA_ENGINE_ID).unwrap();
	let stored = <GrandpaJustification<Block> as Decode>::decode(&mut &stored[..]).unwrap();
	assert!(stored.verify(0, &listed(&FIRST)).is_ok());
}

#[test]
fn the_twin_of_a_justified_change_gets_a_stand_in() {
	let (stand_in, real) = (vec![STAND_IN], vec![GRANDPA_ENGINE_ID]);
	for (pending, expected) in [(&[1, 2][..], [&stand_in, &real]), (&[1, 2, 3], [&real, &stand_in])]
	{
		let mut chain = Chain::new();
		chain.overtake(pending, false, &[1, 2, 3]).justify_late(0).changes();
		assert_eq!([&engines_at(&chain, 1), &engines_at(&chain, 3)], expected);
	}
}

#[test]
fn a_block_is_proven_final_by_the_end_of_its_set() {
	let mut chain = Chain::new();
	chain.pass(1).rotate(&[1, 2, 3, 4]).pass(2).overtake(&[9], false, &[1, 2, 3]).finalize();
	let proof = |chain: &Chain, block| {
		let proof = by_last_block_of_set(chain.blocks(), &chain.changes(), block).unwrap()?;
		let headers = Vec::from_iter(proof.unknown_headers.iter().map(|it| it.number));
		Some((chain.blocks().number(proof.block).unwrap().unwrap(), headers))
	};
	assert_eq!([1, 3].map(|block| proof(&chain, block)), [Some((2, vec![2])), None]);
	chain.justify_late(0);
	let expected = [Some((2, vec![])), Some((7, vec![4, 5, 6, 7])), Some((7, vec![])), None];
	assert_eq!([2, 3, 7, 8].map(|block| proof(&chain, block)), expected);
}
