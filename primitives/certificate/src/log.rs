//! What a header says beside GRANDPA's own signals.

use crate::{LatePrecommits, SignedHeartbeat};
use alloc::vec::Vec;
use codec::{Decode, Encode};
use finality_recovery_decision::SetId;
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::{ConsensusEngineId, Digest, DigestItem};

const ENGINE_ID: ConsensusEngineId = *b"FREC";

/// A consensus digest of the engine `FREC`.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Log<Hash> {
	/// The id of the voter set whose change this block signals.
	#[codec(index = 1)]
	SetId(SetId),
	/// This block opens a ballot for a handover to the voters whose list has this BLAKE2-256 hash.
	#[codec(index = 2)]
	Opening([u8; 32]),
	/// The pledges by which this block forces a change.
	#[codec(index = 3)]
	Pledges(Vec<SignedHeartbeat<Hash>>),
	/// The precommits that justify an earlier handover.
	#[codec(index = 4)]
	LatePrecommits(LatePrecommits<Hash>),
}

impl<Hash: PartialEq + Decode> Log<Hash> {
	/// The log of a block that opens a ballot for a handover to `heirs`.
	pub fn opening(heirs: &[AuthorityId]) -> Self {
		Self::Opening(heirs.using_encoded(sp_crypto_hashing::blake2_256))
	}

	/// The logs in `digest`, but for those of a later version.
	pub fn all(digest: &Digest) -> impl Iterator<Item = Self> + '_ {
		digest.logs().iter().filter_map(|item| item.consensus_try_to(&ENGINE_ID))
	}

	/// Whether `digest` has this log.
	pub fn is_in(&self, digest: &Digest) -> bool {
		Self::all(digest).any(|log| log == *self)
	}
}

impl<Hash: Encode> From<Log<Hash>> for DigestItem {
	fn from(log: Log<Hash>) -> Self {
		Self::Consensus(ENGINE_ID, log.encode())
	}
}
