//! A warp proof on the wire: the SDK's, and after it any handovers that it crosses.

use codec::{Decode, Encode, Input, MemTrackingInput};
use pallet_finality_recovery::decision::{Height, SetId};
use sc_consensus_grandpa::warp_proof::WarpSyncFragment;
use sc_network_sync::strategy::warp::EncodedProof;
use sp_runtime::traits::Block as BlockT;

/// The SDK's limit.
pub const MAX_SIZE: usize = 8 << 20;

/// The most that decoding may allocate. A byte of a digest can decode to dozens.
const MAX_MEMORY: usize = 8 * MAX_SIZE;

/// A forced change.
#[derive(Clone, Debug, Encode, Decode)]
pub struct Handover {
	/// How many of the proof's fragments come before it.
	pub after: u32,
	/// The block that signals it. Only messages rest on this.
	pub number: Height,
	/// The set that it brings in, and its certificate.
	pub certificate: Option<(SetId, Vec<u8>)>,
}

pub struct Proof<Block: BlockT> {
	pub fragments: Vec<WarpSyncFragment<Block>>,
	/// Whether the last fragment is the latest that the sender has.
	pub is_finished: bool,
	pub handovers: Vec<Handover>,
}

impl<Block: BlockT> From<Proof<Block>> for EncodedProof {
	fn from(Proof { fragments, is_finished, handovers }: Proof<Block>) -> Self {
		let mut bytes = (fragments, is_finished).encode();
		if !handovers.is_empty() {
			handovers.encode_to(&mut bytes);
		}
		Self(bytes)
	}
}

impl<Block: BlockT> TryFrom<&EncodedProof> for Proof<Block> {
	type Error = codec::Error;

	fn try_from(EncodedProof(bytes): &EncodedProof) -> Result<Self, codec::Error> {
		if bytes.len() > MAX_SIZE {
			return Err("it is over 8 MiB".into());
		}
		let mut bytes = &bytes[..];
		let input = &mut MemTrackingInput::new(&mut bytes, MAX_MEMORY);
		let (fragments, is_finished) = Decode::decode(input)?;
		let is_stock = input.remaining_len()? == Some(0);
		let handovers = if is_stock { Vec::new() } else { Decode::decode(input)? };
		match input.remaining_len()? {
			Some(0) => Ok(Self { fragments, is_finished, handovers }),
			_ => Err("it has bytes left over".into()),
		}
	}
}
