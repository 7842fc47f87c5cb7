//! Honest peers and their chains.

use super::{
	super::{index::*, Trust},
	chain::*,
	seeded,
};
use crate::service::warp::verify::check_checkpoint;
use codec::Encode;
use proptest::prelude::*;
use sc_client_api::AuxStore;
use sc_network_sync::strategy::warp::Verifier;

fn from(chain: &Chain) -> Trust<sp_core::H256> {
	Trust { checkpoint: Some(chain.checkpoint()), ..strict() }
}

proptest! {
	#![proptest_config(seeded(32))]

	#[test]
	fn any_mix_of_changes_is_crossed_in_proofs_of_any_size(
		changes in prop::collection::vec((0..5, 1..9u8, 1..5u8), 0..10),
		limit in 6_000..20_000usize,
	) {
		let mut chain = Chain::new();
		let mut forced_in_a_row = 0;
		for (kind, first, count) in changes {
			let voters: Vec<_> = (first..first + count).collect();
			// Certificates with no justification between them travel in one proof.
			let kind = if forced_in_a_row == 3 { 0 } else { kind };
			forced_in_a_row = if kind == 0 { 0 } else { forced_in_a_row + 1 };
			match kind {
				0 => chain.rotate(&voters),
				1 => chain.hand_over(&voters),
				2 => chain.overtake(&[20, 21], false, &voters),
				3 => chain.overtake(&voters, false, &voters),
				_ => chain.overtake(&voters, true, &voters),
			};
		}
		chain.finalize();
		let synced = chain.sync(&mut chain.verifier(trusting()), limit);
		prop_assert_eq!(synced.map(|(number, _)| number), Ok(chain.head.number));
	}
}

#[test]
fn without_a_handover_the_sdks_own_verifier_takes_the_proofs() {
	let mut chain = Chain::new();
	chain.rotate(&[1, 2, 3]).pass(3).rotate(&[4, 5, 6]).rotate(&[7, 8, 9]).finalize();
	// A handover that only repeats a finalized rotation needs no certificate either.
	chain.overtake(&[1, 2], true, &[1, 2]).finalize();

	assert_eq!(chain.sync(&mut *Chain::stock_verifier(), usize::MAX), Ok((11, 1)));
	assert_eq!(chain.sync(&mut *Chain::stock_verifier(), 1_200), Ok((11, 4)));
	assert_eq!(chain.sync_with(strict()), Ok(11));
}

#[test]
fn the_last_finalized_block_may_be_a_rotation_or_a_handover() {
	let mut chain = Chain::new();
	chain.hand_over(&[1, 2, 3]).rotate(&[4, 5]);
	assert_eq!(chain.sync_with(trusting()), Ok(3));
	// Finality has not reached this one.
	chain.hand_over_by(&[], &[6]);
	assert_eq!(chain.sync_with(trusting()), Ok(3));
}

#[test]
fn a_change_with_no_certificate_is_named_and_a_checkpoint_gets_past_it() {
	let mut chain = Chain::new();
	let before = from(chain.rotate(&[1, 2, 3]).finalize());
	let after = from(chain.hand_over_by(&[], &[1]).finalize());
	assert_eq!(chain.sync_with(after.clone()), Ok(5), "nothing is newer than the checkpoint");
	chain.rotate(&[1, 2]).finalize();
	assert_eq!(chain.sync_with(after), Ok(7));
	for trust in [trusting(), before] {
		let refusal = chain.sync_with(trust).unwrap_err();
		assert!(
			refusal.contains("#4 forces a change of voters that has no certificate"),
			"{refusal}"
		);
		assert!(refusal.contains("--warp-checkpoint") && !refusal.contains('\n'), "{refusal}");
	}
}

#[test]
fn a_node_that_refuses_certificates_crosses_none() {
	let mut chain = Chain::new();
	let after = from(chain.hand_over(&[1, 2, 3]).finalize());
	assert!(chain.sync_with(strict()).unwrap_err().contains("only a certificate crosses #2"));
	assert_eq!(chain.sync_with(after), Ok(3));
}

#[test]
fn one_peer_may_prove_a_rotation_and_the_next_the_handover_that_repeats_it() {
	let [saw_it, missed_it] = [true, false].map(|is_justified| {
		let mut chain = Chain::new();
		chain.overtake(&[1, 2, 3], is_justified, &[1, 2, 3]).finalize();
		chain
	});
	let mut verifier = saw_it.verifier(trusting());
	verifier.verify(&saw_it.try_prove(saw_it.genesis(), 1_200).unwrap()).unwrap();
	assert_eq!(verifier.status().unwrap(), "proven at #1, in voter set 1");
	assert_eq!(missed_it.sync(&mut verifier, usize::MAX), Ok((4, 1)));

	let mut stock = Chain::stock_verifier();
	stock.verify(&saw_it.try_prove(saw_it.genesis(), 1_200).unwrap()).unwrap();
	assert_eq!(missed_it.sync(&mut *stock, usize::MAX), Ok((4, 1)));
}

#[test]
fn a_checkpoint_must_be_of_this_chain_and_have_voters() {
	let chain = Chain::new();
	let mut checkpoint = chain.checkpoint();
	assert_eq!(check_checkpoint(&checkpoint, chain.genesis()), Ok(()));
	assert!(check_checkpoint(&checkpoint, Default::default()).unwrap_err().contains("genesis"));
	checkpoint.voters.clear();
	assert!(check_checkpoint(&checkpoint, chain.genesis()).unwrap_err().contains("no voters"));
}

#[test]
fn the_list_of_changes_is_read_in_steps_and_kept_in_a_stable_format() {
	let mut chain = Chain::new();
	chain.pass(9).rotate(&[1, 2, 3]).pass(5_000).hand_over(&[1, 2]).finalize();
	let (blocks, key) = (&*chain.backend, &b"finality_recovery_changes_v2"[..]);
	assert_eq!(Index::<Block>::load(blocks).unwrap().advance(blocks).unwrap(), Progress::Behind);
	assert_eq!(blocks.get_aux(key).unwrap(), Some((4_096u32, vec![10u32]).encode()));

	let restarted = Index::<Block>::load(blocks).unwrap();
	assert_eq!(restarted.advance(blocks).unwrap(), Progress::Done);
	assert_eq!(restarted.changes(), [10, 5_012]);

	blocks.insert_aux(&[(key, &b"damaged"[..])], []).unwrap();
	let anew = Index::<Block>::load(blocks).unwrap();
	while anew.advance(blocks).unwrap() == Progress::Behind {}
	assert_eq!(anew.changes(), [10, 5_012]);
}
