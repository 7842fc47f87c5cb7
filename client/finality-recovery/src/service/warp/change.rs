//! The finalized blocks that signal a change of voters, and how a verifier gets past each.

use codec::Encode;
use pallet_finality_recovery::certificate::{late_round, Certificate, Log};
use sc_consensus_grandpa::{
	find_forced_change, find_scheduled_change, warp_proof::WarpSyncFragment, GrandpaJustification,
};
use sp_blockchain::{Backend, Error, HeaderBackend, Result};
use sp_consensus_grandpa::{AuthorityList, GRANDPA_ENGINE_ID};
use sp_runtime::{
	generic::BlockId,
	traits::{Block as BlockT, Header, NumberFor},
};

pub fn refusal(cause: impl Into<String>) -> Error {
	Error::Application(cause.into().into())
}

/// What a header tells GRANDPA's import, which prefers a forced change to a scheduled one.
pub struct Signal<Block: BlockT> {
	pub voters: AuthorityList,
	/// For a forced change, the last block of the old set.
	pub hint: Option<NumberFor<Block>>,
}

impl<Block: BlockT> Signal<Block> {
	pub fn of(header: &Block::Header) -> Option<Self> {
		let forced = find_forced_change::<Block>(header).map(|(hint, change)| (Some(hint), change));
		let (hint, change) =
			forced.or_else(|| Some((None, find_scheduled_change::<Block>(header)?)))?;
		Some(Self { voters: change.next_authorities, hint })
	}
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
		Ok(is_named.then(|| Certificate { anchor, heirs, pledges }.encode()))
	}

	/// The header with the justification of the set that it ends. For a forced change only a late one is
	/// that: any other is the new set's.
	fn fragment(&self, chain: &impl Backend<Block>) -> Result<Option<WarpSyncFragment<Block>>> {
		let hash = self.header.hash();
		let stored = chain.justifications(hash)?;
		let Some(bytes) = stored.and_then(|all| all.into_justification(GRANDPA_ENGINE_ID)) else {
			return Ok(None);
		};
		let justification = GrandpaJustification::<Block>::decode(&bytes)?;
		let ends_set =
			self.signal.hint.is_none() || justification.justification.round == late_round(&hash);
		Ok(ends_set.then(|| WarpSyncFragment { header: self.header.clone(), justification }))
	}

	/// Whether this forced change takes the set id of the standard change before it.
	fn supersedes(&self, standard: &Self) -> bool {
		standard.signal.hint.is_none()
			&& self.signal.hint.is_some_and(|hint| hint < *standard.header.number())
	}

	/// The other one of `changes` that brings in the same set id: the rotation that this handover
	/// overtook, or the handover that overtook this rotation.
	pub fn twin(
		&self,
		chain: &impl HeaderBackend<Block>,
		changes: &[NumberFor<Block>],
	) -> Result<Option<Self>> {
		let (number, is_forced) = (self.header.number(), self.signal.hint.is_some());
		let (before, from) = changes.split_at(changes.partition_point(|it| it < number));
		let neighbour = if is_forced { before.last() } else { from.get(1) };
		let neighbour = neighbour.map(|number| Self::read(chain, *number)).transpose()?;
		Ok(neighbour.filter(|it| self.supersedes(it) || it.supersedes(self)))
	}
}

/// How a verifier gets from one set to the next.
pub enum Crossing<Block: BlockT> {
	/// As with stock GRANDPA.
	Justified(WarpSyncFragment<Block>),
	/// By this forced change's certificate, or not at all.
	Forced(Change<Block>),
}

/// One for each set that a verifier must leave if it has finalized block `from`. `changes` are all the
/// finalized blocks that signal one.
pub fn crossings<'a, Block: BlockT>(
	chain: &'a impl Backend<Block>,
	changes: &'a [NumberFor<Block>],
	from: NumberFor<Block>,
) -> impl Iterator<Item = (NumberFor<Block>, Result<Crossing<Block>>)> + 'a {
	let crossing = move |number| {
		let change = Change::read(chain, number)?;
		let twin = change.twin(chain, changes)?;
		let is_repeated = twin.as_ref().is_some_and(|it| it.signal.voters == change.signal.voters);
		Ok(match (change.signal.hint, change.fragment(chain)?, twin) {
			// The verifier has followed the rotation that this handover repeats.
			(Some(_), _, Some(rotation))
				if is_repeated
					&& (*rotation.header.number() <= from
						|| rotation.fragment(chain)?.is_some()) =>
			{
				None
			}
			(Some(_), None, _) => Some(Crossing::Forced(change)),
			(None, Some(_), Some(_)) if !is_repeated => None,
			(_, Some(fragment), _) => Some(Crossing::Justified(fragment)),
			(None, None, Some(_)) => None,
			(None, None, None) => {
				return Err(refusal(format!("#{number} has no justification here")))
			}
		})
	};
	let ahead = changes.iter().copied().filter(move |number| *number > from);
	ahead.filter_map(move |number| Some((number, crossing(number).transpose()?)))
}
