//! Proofs that no honest peer sends. Each is refused, and leaves the verifier where it was.

use super::{super::proof::*, chain::*, seeded};
use codec::{Decode, Encode};
use proptest::{prelude::*, sample::Index};
use sc_consensus_grandpa::warp_proof::WarpSyncFragment;
use sc_network_sync::strategy::warp::{EncodedProof, Verifier};
use sp_runtime::DigestItem;

pub fn eventful() -> Chain {
	let mut chain = Chain::new();
	chain.hand_over(&[1, 2, 3]).rotate(&[1, 2, 3, 4]).hand_over(&[2, 3, 4]).finalize();
	chain
}

/// Why `proof` is refused. An honest one is still taken after it.
fn refusal(chain: &Chain, proof: impl Into<EncodedProof>) -> String {
	let mut verifier = chain.verifier(trusting());
	let refusal = verifier.verify(&proof.into()).err().expect("a refusal").to_string();
	assert_eq!(verifier.status().unwrap(), "stuck at #0, in voter set 0");
	assert_eq!(chain.sync(&mut verifier, usize::MAX), Ok((chain.head.number, 1)));
	refusal
}

fn edited(chain: &Chain, edit: impl FnOnce(&mut Proof<Block>)) -> String {
	let mut proof = Proof::try_from(&chain.proof()).unwrap();
	edit(&mut proof);
	refusal(chain, proof)
}

#[test]
fn parts_cannot_be_left_out_moved_or_repeated() {
	let chain = eventful();
	type Edit = fn(&mut Proof<Block>);
	let edits: [(Edit, &str); 7] = [
		(|it| it.handovers.clear(), "the justification of #3 is refused"),
		(|it| it.handovers.swap(0, 1), "the justification of #3 is refused"),
		(|it| it.handovers[1].after = 0, "the certificate for #5 is refused"),
		(|it| drop(it.fragments.pop()), "a handover that no justified block follows"),
		(|it| it.is_finished = false, "changes nothing before its end"),
		(|it| it.fragments[1].header.number = 2, "goes backwards"),
		(|it| (it.fragments, it.handovers) = Default::default(), "is empty"),
	];
	for (edit, cause) in edits {
		let refusal = edited(&chain, edit);
		assert!(refusal.contains(cause), "{refusal}");
	}
}

#[test]
fn a_minority_cannot_hand_over_to_itself() {
	let mut forged = Chain::new();
	forged.hand_over_by(&[4, 5], &[4, 5]).finalize();
	let refusal = refusal(&eventful(), forged.proof());
	assert!(refusal.ends_with("it has 2 signers, and over half of the voters is 3"), "{refusal}");
}

#[test]
fn a_proof_is_not_read_past_the_limits_on_its_size_and_its_memory() {
	let chain = eventful();
	assert!(refusal(&chain, EncodedProof(vec![0; MAX_SIZE + 1])).contains("over 8 MiB"));
	let swollen = edited(&chain, |proof| {
		proof.fragments[0]
			.header
			.digest
			.logs
			.resize(MAX_SIZE / 2, DigestItem::RuntimeEnvironmentUpdated)
	});
	assert!(swollen.contains("memory limit") && !swollen.contains('\n'), "{swollen}");
}

proptest! {
	#![proptest_config(seeded(64))]

	#[test]
	fn a_cut_proof_is_refused_and_a_changed_one_proves_nothing_else(at: Index, byte: u8) {
		let chain = eventful();
		let EncodedProof(mut bytes) = chain.proof();
		let at = at.index(bytes.len());
		refusal(&chain, EncodedProof(bytes[..at].into()));
		bytes[at] = byte;
		let mut verifier = chain.verifier(trusting());
		let reached = verifier.verify(&EncodedProof(bytes)).map(|_| verifier.next_proof_context());
		prop_assert!(reached.is_err() || reached.unwrap() == chain.head.hash());
	}

	/// Anyone can send these, since GRANDPA looks at the signatures last.
	#[test]
	fn precommits_with_false_numbers_do_not_panic(votes in prop::array::uniform5((0..4usize, 0..6u32))) {
		let mut chain = Chain::new();
		let mut blocks = vec![chain.finalize().head.clone()];
		(0..3).for_each(|index| blocks.push(child(&blocks[index], vec![])));
		let mut justification = chain.justify(&blocks[0]);
		justification.round += 1;
		justification.votes_ancestries = blocks[1..].into();
		for (signed, (block, number)) in justification.commit.precommits.iter_mut().zip(votes) {
			signed.precommit.target_hash = blocks[block].hash();
			signed.precommit.target_number = number;
		}
		let justification = Decode::decode(&mut &justification.encode()[..]).unwrap();
		let fragments = vec![WarpSyncFragment { header: blocks[0].clone(), justification }];
		let refusal = refusal(&chain, Proof::<Block> { fragments, is_finished: true, handovers: vec![] });
		prop_assert!(refusal.contains("the justification of #1 is refused"), "{}", refusal);
	}
}
