//! Makes proofs from a node's database.

use super::{
	change::{crossings, refusal, Crossing, Signal},
	proof::{Handover, Proof},
};
use codec::Encode;
use pallet_finality_recovery::{
	announced_set_id,
	decision::{Height, SetId},
};
use sc_consensus_grandpa::{warp_proof::WarpSyncFragment, GrandpaJustification};
use sp_blockchain::{Backend, Result};
use sp_runtime::{
	traits::{Block as BlockT, Header, NumberFor},
	SaturatedConversion,
};

/// Room for the lengths and the flag around a proof's parts.
const FRAME: usize = 16;

/// The proof from block `start` on, in at most `limit` bytes. `changes` are the finalized blocks that
/// signal one, and `latest` is the justification of the last finalized block.
///
/// A proof always ends with a fragment, since the next request starts from there. One that would have
/// to cross a change with neither justification nor certificate names that change and nothing else.
pub fn prove<Block: BlockT>(
	chain: &impl Backend<Block>,
	changes: &[NumberFor<Block>],
	start: Block::Hash,
	latest: Option<GrandpaJustification<Block>>,
	limit: usize,
) -> Result<Proof<Block>> {
	let first = chain.expect_header(start)?;
	let from = *first.number();
	if from > chain.info().finalized_number || chain.hash(from)? != Some(start) {
		return Err(refusal("the start is not a finalized block"));
	}
	let to = latest.as_ref().map_or(from, |justification| justification.target().0);

	let mut draft = Draft::new(limit);
	for (number, crossing) in crossings(chain, changes, from).take_while(|it| it.0 <= to) {
		match crossing? {
			Crossing::Justified(fragment) => {
				if !draft.add_fragment(fragment) {
					return draft.cut_short();
				}
			}
			Crossing::Forced(change) => {
				let set_id = announced_set_id(change.header.digest());
				let certificate = set_id.zip(change.certificate(chain)?);
				if !draft.add_handover(number.saturated_into(), certificate) {
					return Ok(draft.proof);
				}
			}
		}
	}

	// A standard change is justified by the set that it ends, which the asker has left behind.
	let is_spent = |to: NumberFor<Block>| match draft.proof.fragments.last() {
		Some(last) => to <= *last.header.number(),
		None => {
			to < from
				|| (to == from && Signal::<Block>::of(&first).is_some_and(|it| it.hint.is_none()))
		}
	};
	if let Some(justification) = latest.filter(|_| !is_spent(to)) {
		let header = chain.expect_header(justification.target().1)?;
		if !draft.add_fragment(WarpSyncFragment { header, justification }) {
			return draft.cut_short();
		}
	}
	Ok(Proof { is_finished: true, ..draft.proof })
}

struct Draft<Block: BlockT> {
	proof: Proof<Block>,
	/// The bytes left, or `None` once the handovers since the last fragment have overrun them.
	room: Option<usize>,
}

impl<Block: BlockT> Draft<Block> {
	fn new(limit: usize) -> Self {
		let proof = Proof { fragments: Vec::new(), is_finished: false, handovers: Vec::new() };
		Self { proof, room: limit.checked_sub(FRAME) }
	}

	fn make_room(&mut self, part: &impl Encode) -> bool {
		self.room = self.room.and_then(|room| room.checked_sub(part.encoded_size()));
		self.room.is_some()
	}

	/// False if it does not fit.
	fn add_fragment(&mut self, fragment: WarpSyncFragment<Block>) -> bool {
		self.make_room(&fragment).then(|| self.proof.fragments.push(fragment)).is_some()
	}

	/// False if it has no certificate, and so is now the whole proof.
	fn add_handover(&mut self, number: Height, certificate: Option<(SetId, Vec<u8>)>) -> bool {
		let is_certified = certificate.is_some();
		if !is_certified {
			*self = Self::new(usize::MAX);
		}
		let handover = Handover { after: self.proof.fragments.len() as u32, number, certificate };
		if self.make_room(&handover) {
			self.proof.handovers.push(handover);
		}
		is_certified
	}

	fn cut_short(mut self) -> Result<Proof<Block>> {
		let fragments = self.proof.fragments.len() as u32;
		self.proof.handovers.retain(|handover| handover.after < fragments);
		(fragments > 0).then_some(self.proof).ok_or_else(|| refusal("no part of the proof fits"))
	}
}
