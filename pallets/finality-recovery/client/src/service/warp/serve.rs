//! Makes proofs from a node's database.

use super::{
	index::Signal,
	proof::{Handover, Proof},
};
use codec::Encode;
use pallet_finality_recovery::{
	announced_set_id,
	certificate::{Certificate, Log},
	decision::{Height, SetId},
};
use sc_consensus_grandpa::{warp_proof::WarpSyncFragment, GrandpaJustification};
use sp_blockchain::{Backend, Error, HeaderBackend, Result};
use sp_consensus_grandpa::GRANDPA_ENGINE_ID;
use sp_runtime::{
	generic::BlockId,
	traits::{Block as BlockT, Header, NumberFor},
	SaturatedConversion,
};

/// Room for the lengths and the flag around a proof's parts.
const FRAME: usize = 16;

fn refusal(cause: impl Into<String>) -> Error {
	Error::Application(cause.into().into())
}

/// A finalized block that signals a change.
pub struct Change<Block: BlockT> {
	pub header: Block::Header,
	pub signal: Signal<Block>,
}

impl<Block: BlockT> Change<Block> {
	pub fn read(chain: &impl HeaderBackend<Block>, number: NumberFor<Block>) -> Result<Self> {
		let hash = chain.expect_block_hash_from_id(&BlockId::Number(number))?;
		let header = chain.expect_header(hash)?;
		let signal =
			Signal::of(&header).ok_or_else(|| refusal(format!("#{number} is no change")))?;
		Ok(Self { header, signal })
	}

	/// The encoded certificate of a forced change, if its headers hold one.
	pub fn certificate(&self, chain: &impl HeaderBackend<Block>) -> Result<Option<Vec<u8>>> {
		let pledges = Log::all(self.header.digest()).find_map(|log| match log {
			Log::Pledges(pledges) => Some((pledges.first()?.pledged_anchor()?, pledges)),
			_ => None,
		});
		let Some((anchor, pledges)) = pledges else { return Ok(None) };
		let anchor = chain.expect_header(anchor)?;
		let heirs: Vec<_> = self.signal.voters.iter().map(|(key, _)| key.clone()).collect();
		// A runtime upgrade may have come between the ballot and its end.
		let is_named = Log::<Block::Hash>::opening(&heirs).is_in(anchor.digest());
		Ok(is_named.then(|| Certificate { anchor, successors: heirs, pledges }.encode()))
	}

	fn fragment(&self, chain: &impl Backend<Block>) -> Result<Option<WarpSyncFragment<Block>>> {
		let stored = chain.justifications(self.header.hash())?;
		let Some(bytes) = stored.and_then(|all| all.into_justification(GRANDPA_ENGINE_ID)) else {
			return Ok(None);
		};
		let justification = GrandpaJustification::decode(&bytes)?;
		Ok(Some(WarpSyncFragment { header: self.header.clone(), justification }))
	}

	/// Whether this forced change takes the set id of the standard change before it.
	fn supersedes(&self, standard: &Self) -> bool {
		standard.signal.hint.is_none()
			&& self.signal.hint.is_some_and(|hint| hint < *standard.header.number())
	}
}

/// The proof from block `start` on, in at most `limit` bytes. `changes` are the finalized blocks that
/// signal one, and `latest` is the justification of the last finalized block.
///
/// A proof always ends with a fragment, since the next request starts from there. One that would have
/// to cross a change with no certificate names that change and nothing else.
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
	let ahead = changes.iter().filter(|number| from < **number && **number <= to);
	let mut ahead = ahead.map(|number| Change::read(chain, *number)).peekable();

	let mut draft = Draft::new(limit);
	while let Some(change) = ahead.next().transpose()? {
		let number = *change.header.number();
		if change.signal.hint.is_some() {
			let set_id = announced_set_id(change.header.digest());
			let certificate = set_id.zip(change.certificate(chain)?);
			if !draft.add_handover(number.saturated_into(), certificate) {
				return Ok(draft.proof);
			}
			continue;
		}
		// An error in the next change is reported when its turn comes.
		let overtaker = ahead.peek().and_then(|next| next.as_ref().ok());
		let overtaker = overtaker.filter(|next| next.supersedes(&change));
		let fragment = match (change.fragment(chain)?, overtaker) {
			(Some(fragment), None) => fragment,
			// The old set did finalize it, so the handover only repeated it.
			(Some(fragment), Some(overtaker))
				if overtaker.signal.voters == change.signal.voters =>
			{
				ahead.next();
				fragment
			}
			(_, Some(_)) => continue,
			(None, None) => return Err(refusal(format!("#{number} has no justification here"))),
		};
		if !draft.add_fragment(fragment) {
			return draft.cut_short();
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
