//! Certificates are built here byte by byte, as the documented format has them.

use codec::{Decode, Encode};
use finality_recovery_certificate::{verify, Certificate, Error, SignedHeartbeat, MAX_SIZE};
use finality_recovery_decision::{Ballot, Heartbeat, Pledge, Promise};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};
use sp_consensus_grandpa::{AuthorityId, AuthorityPair};
use sp_core::{Pair, H256};
use sp_crypto_hashing::blake2_256;
use sp_runtime::{
	traits::{BlakeTwo256, Header as _},
	Digest, DigestItem,
};

type Header = sp_runtime::generic::Header<u32, BlakeTwo256>;

fn pair(who: usize) -> AuthorityPair {
	AuthorityPair::from_seed(&blake2_256(&(who as u32).encode()))
}

fn keys(who: impl IntoIterator<Item = usize>) -> Vec<AuthorityId> {
	who.into_iter().map(|who| pair(who).public()).collect()
}

/// Voters `0..voters`, of whom `signers` hand over to `heirs`.
#[derive(Clone, Debug)]
struct Handover {
	genesis: H256,
	set_id: u64,
	voters: usize,
	signers: Vec<usize>,
	heirs: Vec<AuthorityId>,
}

impl Handover {
	fn anchor(&self) -> Header {
		let opening = [&[2][..], &blake2_256(&self.heirs.encode())].concat();
		let logs = vec![
			DigestItem::PreRuntime(*b"aura", 7u64.encode()),
			DigestItem::Consensus(*b"FREC", opening),
		];
		Header::new(40, H256::zero(), H256::zero(), self.genesis, Digest { logs })
	}

	fn sign(&self, who: usize, edit: impl FnOnce(&mut Heartbeat<H256>)) -> SignedHeartbeat<H256> {
		let ballot = Ballot { number: 1, anchor: self.anchor().hash() };
		let pledge = Some(Pledge { ballot, block: (42, H256::zero()) });
		let mut heartbeat = Heartbeat {
			at: 42,
			parent: H256::zero(),
			set_id: self.set_id,
			finalized: who as u32 % 20,
			is_stalled: true,
			is_ready: true,
			anchor: Some(ballot.anchor),
			promise: Some(Promise { ballot, lock: None, lock_is_here: false, pledge }),
		};
		edit(&mut heartbeat);
		let payload = [b"finality-recovery/heartbeat", &self.genesis[..], &heartbeat.encode()];
		let signature = pair(who).sign(&payload.concat());
		SignedHeartbeat { key: pair(who).public(), heartbeat, signature }
	}

	fn pledges(&self) -> Vec<SignedHeartbeat<H256>> {
		self.signers.iter().map(|who| self.sign(*who, |_| ())).collect()
	}

	fn encode_with(&self, pledges: Vec<SignedHeartbeat<H256>>) -> Vec<u8> {
		let flat = |it: SignedHeartbeat<_>| (it.key, it.heartbeat, it.signature);
		(self.anchor(), &self.heirs, pledges.into_iter().map(flat).collect::<Vec<_>>()).encode()
	}

	fn encode(&self) -> Vec<u8> {
		self.encode_with(self.pledges())
	}

	fn verify(&self, bytes: &[u8]) -> Result<Vec<AuthorityId>, Error> {
		verify::<Header>(bytes, &self.genesis, self.set_id, &keys(0..self.voters))
	}

	/// The verdict once the pledge at `at` is `other`.
	fn verify_with(&self, at: usize, other: SignedHeartbeat<H256>) -> Error {
		let mut pledges = self.pledges();
		pledges[at] = other;
		self.verify(&self.encode_with(pledges)).unwrap_err()
	}
}

fn handovers() -> impl Strategy<Value = Handover> {
	let signers = (2..10usize).prop_flat_map(|voters| {
		let all: Vec<_> = (0..voters).collect();
		(Just(voters), prop::sample::subsequence(all, voters / 2 + 1..=voters).prop_shuffle())
	});
	(any::<[u8; 32]>(), any::<u64>(), signers, 1..12usize).prop_map(
		|(genesis, set_id, (voters, signers), heirs)| {
			let (genesis, heirs) = (genesis.into(), keys(1..=heirs));
			Handover { genesis, set_id, voters, signers, heirs }
		},
	)
}

proptest! {
	#![proptest_config(ProptestConfig {
		cases: 64,
		rng_seed: RngSeed::Fixed(13),
		failure_persistence: None,
		..Default::default()
	})]

	#[test]
	fn over_half_of_the_voters_hand_over_and_half_do_not(mut it in handovers()) {
		prop_assert_eq!(it.verify(&it.encode()), Ok(it.heirs.clone()));
		it.signers.truncate(it.voters / 2);
		let (signers, needed) = (it.voters / 2, it.voters / 2 + 1);
		prop_assert_eq!(it.verify(&it.encode()), Err(Error::TooFewSigners { signers, needed }));
	}

	#[test]
	fn a_signer_must_be_a_voter_and_sign_once(it in handovers(), at: Index) {
		let at = 1 + at.index(it.signers.len() - 1);
		let again = it.sign(it.signers[0], |heartbeat| heartbeat.at += 1);
		prop_assert_eq!(it.verify_with(at, again), Error::RepeatedSigner(at));
		prop_assert_eq!(it.verify_with(at, it.sign(it.voters, |_| ())), Error::ForeignSigner(at));
	}

	#[test]
	fn a_signer_must_pledge_to_this_anchor_in_this_set(it in handovers(), at: Index) {
		let position = at.index(it.signers.len());
		let with = |edit: &dyn Fn(&mut Heartbeat<H256>)| {
			it.verify_with(position, it.sign(it.signers[position], edit))
		};
		let set_id = it.set_id.wrapping_add(1);
		prop_assert_eq!(with(&|it| it.set_id = set_id), Error::OtherSet { position, set_id });
		let only_promises = with(&|it| it.promise.as_mut().unwrap().pledge = None);
		prop_assert_eq!(only_promises, Error::OtherBallot(position));
		let elsewhere = with(&|it| {
			it.promise.as_mut().unwrap().pledge.as_mut().unwrap().ballot.anchor = H256::zero()
		});
		prop_assert_eq!(elsewhere, Error::OtherBallot(position));
	}

	#[test]
	fn it_holds_for_one_chain_one_set_and_one_list_of_heirs(it in handovers()) {
		let bytes = it.encode();
		let other_chain = Handover { genesis: blake2_256(&it.genesis[..]).into(), ..it.clone() };
		prop_assert_eq!(other_chain.verify(&bytes), Err(Error::BadSignature(0)));
		let other_set = Handover { set_id: it.set_id.wrapping_sub(1), ..it.clone() };
		let expected = Error::OtherSet { position: 0, set_id: it.set_id };
		prop_assert_eq!(other_set.verify(&bytes), Err(expected));

		let mut forged = Certificate::<Header>::decode(&mut &bytes[..]).unwrap();
		forged.heirs.push(pair(99).public());
		prop_assert_eq!(it.verify(&forged.encode()), Err(Error::OtherHeirs));
		forged.anchor = Handover { heirs: forged.heirs.clone(), ..it.clone() }.anchor();
		prop_assert_eq!(it.verify(&forged.encode()), Err(Error::OtherBallot(0)));
	}

	#[test]
	fn no_bit_can_change_and_no_byte_be_cut_or_added(it in handovers(), at: Index, bit in 0..8u8) {
		let mut bytes: Vec<u8> = it.encode();
		let at = at.index(bytes.len());
		prop_assert_eq!(it.verify(&bytes[..at]), Err(Error::Malformed));
		prop_assert_eq!(it.verify(&[&bytes[..], &[0]].concat()), Err(Error::Malformed));
		bytes[at] ^= 1u8 << bit;
		prop_assert!(it.verify(&bytes).is_err());
	}
}

fn of(voters: usize) -> Handover {
	let (signers, heirs) = ((0..=voters / 2).collect(), keys(0..voters));
	Handover { genesis: H256::zero(), set_id: 3, voters, signers, heirs }
}

#[test]
fn a_thousand_voters_fit_and_more_than_the_limit_is_not_read() {
	let it = of(1_000);
	assert_eq!(it.verify(&it.encode()), Ok(it.heirs.clone()));
	assert_eq!(it.verify(&vec![0; MAX_SIZE + 1]), Err(Error::TooLarge(MAX_SIZE + 1)));
}

#[test]
fn a_small_certificate_cannot_decode_to_a_large_one() {
	let it = of(3);
	let mut anchor = it.anchor();
	anchor.digest.logs.resize(MAX_SIZE / 2, DigestItem::RuntimeEnvironmentUpdated);
	let certificate = Certificate { anchor, heirs: it.heirs.clone(), pledges: it.pledges() };
	assert_eq!(it.verify(&certificate.encode()), Err(Error::Malformed));
}
