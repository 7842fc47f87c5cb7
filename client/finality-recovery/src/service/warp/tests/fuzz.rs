//! Damages sound input at random, for `scripts/fuzz`. Nothing may panic, or prove what is not so.

use super::{super::proof::Proof, chain::*, strangers::eventful};
use crate::service::store::{LedgerFiles, Store};
use pallet_finality_recovery::{certificate, decision::node::Ledger};
use proptest::{prelude::*, sample::Index};
use sc_network_sync::strategy::warp::{EncodedProof, Verifier};

/// Where to cut, how much, and what to put there. The extremes make lengths and counts overflow.
type Damage = Vec<(Index, Option<usize>, Vec<u8>)>;

fn damage() -> impl Strategy<Value = Damage> {
	let byte = prop_oneof![any::<u8>(), Just(0), Just(1), Just(0xfe), Just(0xff)];
	let edit = (
		any::<Index>(),
		prop::option::weighted(0.2, 0..200usize),
		prop::collection::vec(byte, 0..9),
	);
	prop::collection::vec(edit, 1..4)
}

/// Most edits keep the length, so that what follows them still decodes.
fn damaged(mut bytes: Vec<u8>, damage: Damage) -> Vec<u8> {
	for (at, cut, new) in damage {
		let at = at.index(bytes.len() + 1);
		bytes.splice(at..bytes.len().min(at + cut.unwrap_or(new.len())), new);
	}
	bytes
}

thread_local!(static CHAIN: Chain = eventful());

proptest! {
	#[test]
	#[ignore = "scripts/fuzz runs it"]
	fn warp_proofs(damage in damage()) {
		CHAIN.with(|chain| {
			let mut verifier = chain.verifier(trusting());
			if verifier.verify(&EncodedProof(damaged(chain.proof().0, damage))).is_ok() {
				assert!(sp_blockchain::HeaderBackend::header(chain.blocks(), verifier.next_proof_context()).unwrap().is_some());
			}
		});
	}

	#[test]
	#[ignore = "scripts/fuzz runs it"]
	fn certificates(damage in damage()) {
		CHAIN.with(|chain| {
			let first = Proof::<Block>::try_from(&chain.proof()).unwrap().handovers.remove(0);
			let (sound, voters) = (first.certificate.unwrap().1, Vec::from_iter(listed(&FIRST).into_iter().map(|it| it.0)));
			let verify = |bytes: &[u8]| certificate::verify::<Header>(bytes, &chain.genesis(), 0, &voters);
			let heirs = verify(&sound).unwrap();
			assert!(verify(&damaged(sound, damage)).ok().is_none_or(|it| it == heirs));
		});
	}

	/// The checksum is made anew, or it would catch them all.
	#[test]
	#[ignore = "scripts/fuzz runs it"]
	fn ledgers(damage in damage(), format in 2..=4, set_id in prop_oneof![0..6u64, Just(u64::MAX)]) {
		let mut ledger = Ledger::<u8>::begun_in(3);
		assert!(ledger.precommit(3, 5, (7, 0xaa)));
		ledger.inherit_pledge(4, (8, 0xbb));
		let body = damaged(codec::Encode::encode(&(ledger, Some((1u32, 9u8)))), damage);
		let line = format!("finality-recovery-ledger/{format}\n");
		let folder = tempfile::TempDir::new().unwrap();
		let sealed = [line.into_bytes(), body.clone(), sp_crypto_hashing::twox_64(&body).into()];
		std::fs::write(folder.path().join("finality-recovery.ledger"), sealed.concat()).unwrap();
		if let Ok(store) = Store::<u8>::open(LedgerFiles::new(folder.path(), folder.path()), Ledger::default(), u32::MAX) {
			let mut ledger = store.get();
			ledger.merge(store.get());
			assert!(!ledger.has_promised(set_id) || !ledger.precommit(set_id, u64::MAX, (0, 0)));
		}
	}
}
