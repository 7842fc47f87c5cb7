//! An ordinary GRANDPA justification, which the old voters sign after their set has been handed over.

use alloc::vec::Vec;
use codec::{Decode, Encode};
use finality_grandpa::SignedPrecommit;
use finality_recovery_decision::{Height, SetId};
use sp_consensus_grandpa::{
	localized_payload, AuthorityId, AuthoritySignature, Commit, GrandpaJustification, Message,
	Precommit, RoundNumber,
};
use sp_runtime::traits::Header;

/// No voter's rounds ever come this far.
const FIRST_LATE_ROUND: RoundNumber = 1 << 63;

/// The round of the late precommits to the block with this `hash`.
///
/// An equivocation is two votes in one round. GRANDPA's signatures name no chain, so a fixed round
/// would make one out of a key that serves on two chains. This gives each block a round of its own.
pub fn late_round(hash: &impl Encode) -> RoundNumber {
	FIRST_LATE_ROUND | RoundNumber::from_le_bytes(hash.using_encoded(sp_crypto_hashing::blake2_64))
}

fn precommit<H: Header>((number, hash): (Height, H::Hash)) -> Precommit<H> {
	Precommit::<H> { target_hash: hash, target_number: number.into() }
}

/// The bytes that a voter of set `set_id` signs as its late precommit to `block`.
pub fn late_precommit_payload<H: Header>(set_id: SetId, block: (Height, H::Hash)) -> Vec<u8> {
	let message = Message::<H>::Precommit(precommit::<H>(block));
	localized_payload(late_round(&block.1), set_id, &message)
}

/// A quorum's late precommits to the block that ended their set.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct LatePrecommits<Hash> {
	/// That block's number and hash.
	pub block: (Height, Hash),
	/// Each voter, with its signature of [`late_precommit_payload`].
	pub signatures: Vec<(AuthorityId, AuthoritySignature)>,
}

impl<Hash: Copy + Encode> LatePrecommits<Hash> {
	/// These `signatures`, for `block`. It checks nothing.
	pub fn new(block: (Height, Hash), signatures: Vec<(AuthorityId, AuthoritySignature)>) -> Self {
		Self { block, signatures }
	}

	/// The same in the form that every GRANDPA client verifies.
	pub fn into_justification<H: Header<Hash = Hash>>(self) -> GrandpaJustification<H> {
		let vote = precommit::<H>(self.block);
		let signed = |(id, signature)| SignedPrecommit { precommit: vote.clone(), signature, id };
		let commit = Commit::<H> {
			target_hash: vote.target_hash,
			target_number: vote.target_number,
			precommits: self.signatures.into_iter().map(signed).collect(),
		};
		let round = late_round(&self.block.1);
		GrandpaJustification { round, commit, votes_ancestries: Vec::new() }
	}
}
