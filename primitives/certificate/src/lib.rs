//! The proof that a majority of GRANDPA's voters agreed to hand finality over.
//!
//! No quorum justifies a forced change, so whoever follows GRANDPA by proofs needs other evidence to
//! cross one. `pallet-finality-recovery` leaves it in two headers:
//!
//! - The *anchor*, which opens a ballot, names the voters that the ballot hands over to.
//! - The block that forces the change holds the heartbeats in which over half of the old voters
//!   pledged to that anchor.
//!
//! A [`Certificate`] is those parts together, and [`verify`] checks one. It is weaker evidence than a
//! justification: over half of the voters can forge it, where a justification takes over two thirds.
//!
//! Once over two thirds of the old voters have been back, a later header holds their
//! [`LatePrecommits`], which make an ordinary justification. The certificate is then no longer needed.
//!
//! | Format | In SCALE |
//! |---|---|
//! | A `FREC` digest | [`Log`] |
//! | A certificate | [`Certificate`]. At most 1 MiB; about 205 KB for 1,000 voters |
//! | The round of a late precommit | The BLAKE2-64 of the block's hash, as a little-endian `u64`, with the top bit set |
//! | A `FREC` justification | On a dropped rotation, or a handover that repeats one: the hash of the block that was justified in its place. It proves nothing, but a stock node downloads no old block that signals a change and has no justification |
//! | A warp proof | The SDK's, and then, if there are any, a list of (`u32` fragments before it, `u32` block, optional (new set id, certificate's bytes)). At most 8 MiB |

#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]
#![deny(clippy::arithmetic_side_effects, clippy::indexing_slicing, clippy::unwrap_used)]

extern crate alloc;

mod late;
mod log;

pub use late::{late_precommit_payload, late_round, LatePrecommits};
pub use log::Log;

use alloc::{collections::BTreeSet, vec::Vec};
use codec::{Decode, Encode, Input, MemTrackingInput};
use finality_recovery_decision::{Heartbeat, SetId};
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};
use sp_runtime::{traits::Header, RuntimeAppPublic};

/// The most bytes that [`verify`] looks at. A certificate for 1,000 voters has about 205,000.
pub const MAX_SIZE: usize = 1 << 20;

/// The most that decoding may allocate. A byte of a digest can decode to dozens.
const MAX_MEMORY: usize = 4 * MAX_SIZE;

/// The bytes that a heartbeat signs. No GRANDPA vote starts like them.
pub fn heartbeat_payload<Hash: Encode>(genesis: &Hash, heartbeat: &Heartbeat<Hash>) -> Vec<u8> {
	(b"finality-recovery/heartbeat", genesis, heartbeat).encode()
}

/// The arguments of one `heartbeat` call.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct SignedHeartbeat<Hash> {
	/// The voter.
	pub key: AuthorityId,
	/// What it said.
	pub heartbeat: Heartbeat<Hash>,
	/// Its signature of [`heartbeat_payload`].
	pub signature: AuthoritySignature,
}

impl<Hash: Copy> SignedHeartbeat<Hash> {
	/// The anchor of the ballot that it pledges to, if any.
	pub fn pledged_anchor(&self) -> Option<Hash> {
		Some(self.heartbeat.promise?.pledge?.ballot.anchor)
	}
}

/// A majority's agreement to one handover. Its SCALE encoding never changes.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Certificate<H: Header> {
	/// The block that opened the ballot. It need not be final, since the same handover may have been
	/// agreed on another fork too.
	pub anchor: H,
	/// The voters of the next set, in the anchor's order. Each has weight 1.
	pub heirs: Vec<AuthorityId>,
	/// The old voters' pledges to the anchor.
	pub pledges: Vec<SignedHeartbeat<H::Hash>>,
}

/// Why a certificate is refused. A position counts its pledges from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
	#[error("it has {0} bytes, and the limit is {MAX_SIZE}")]
	TooLarge(usize),
	#[error("it is truncated, or is not a certificate")]
	Malformed,
	#[error("it has {signers} signers, and over half of the voters is {needed}")]
	TooFewSigners { signers: usize, needed: usize },
	#[error("its anchor does not name its heirs")]
	OtherHeirs,
	#[error("signer {0} is not a voter")]
	ForeignSigner(usize),
	#[error("signer {0} has signed before")]
	RepeatedSigner(usize),
	#[error("signer {position} ends voter set {set_id}, and not this one")]
	OtherSet { position: usize, set_id: SetId },
	#[error("signer {0} does not pledge to its anchor")]
	OtherBallot(usize),
	#[error("signature {0} is wrong, or is for a chain with another genesis")]
	BadSignature(usize),
}

/// Checks that `encoded` is a [`Certificate`] by which `voters`, who are set `set_id` of the chain
/// that starts with `genesis`, hand over. Returns the voters of set `set_id + 1`.
///
/// It checks one signature for each voter at most, and only once all else is right.
pub fn verify<H: Header>(
	encoded: &[u8],
	genesis: &H::Hash,
	set_id: SetId,
	voters: &[AuthorityId],
) -> Result<Vec<AuthorityId>, Error> {
	let Certificate::<H> { anchor, heirs, pledges } = decode(encoded)?;
	let voters: BTreeSet<_> = voters.iter().collect();
	let needed = signers_needed(voters.len());
	if pledges.len() < needed {
		return Err(Error::TooFewSigners { signers: pledges.len(), needed });
	}
	if !Log::<H::Hash>::opening(&heirs).is_in(anchor.digest()) {
		return Err(Error::OtherHeirs);
	}

	let (anchor, mut seen) = (anchor.hash(), BTreeSet::new());
	for (position, pledge) in pledges.iter().enumerate() {
		if !voters.contains(&pledge.key) {
			return Err(Error::ForeignSigner(position));
		} else if !seen.insert(&pledge.key) {
			return Err(Error::RepeatedSigner(position));
		} else if pledge.heartbeat.set_id != set_id {
			return Err(Error::OtherSet { position, set_id: pledge.heartbeat.set_id });
		} else if pledge.pledged_anchor() != Some(anchor) {
			return Err(Error::OtherBallot(position));
		}
	}
	let is_forged = |it: &SignedHeartbeat<_>| {
		!it.key.verify(&heartbeat_payload(genesis, &it.heartbeat), &it.signature)
	};
	pledges.iter().position(is_forged).map_or(Ok(heirs), |at| Err(Error::BadSignature(at)))
}

/// Over half of `voters`, whatever majority a chain has set. Any two certificates share a signer.
pub fn signers_needed(voters: usize) -> usize {
	(voters / 2).saturating_add(1)
}

fn decode<H: Header>(mut encoded: &[u8]) -> Result<Certificate<H>, Error> {
	if encoded.len() > MAX_SIZE {
		return Err(Error::TooLarge(encoded.len()));
	}
	let mut input = MemTrackingInput::new(&mut encoded, MAX_MEMORY);
	let certificate = Certificate::decode(&mut input).ok();
	certificate.filter(|_| input.remaining_len() == Ok(Some(0))).ok_or(Error::Malformed)
}
