//! What this node has prevoted for and pledged to, and what that allows it. No I/O happens here.

use codec::{Decode, Encode};
use pallet_finality_recovery::{
	decision::{Height, SetId},
	ForcedChange,
};

#[derive(Clone, Debug, PartialEq, Encode, Decode)]
struct Pledge<Hash> {
	set_id: SetId,
	anchor: (Height, Hash),
	/// The forced set in which the node has since voted. It may vote in no other: a second forced
	/// change on a rival fork would start again from the stalled block.
	enacted: Option<SetId>,
}

/// The node's present view, as far as the ledger cares.
pub trait Chain<Hash> {
	fn set_id(&self) -> SetId;
	fn finalized(&self) -> (Height, Hash);
	/// Whether `block` is `ancestor` or descends from it. False if either has been pruned.
	fn descends(&self, block: &Hash, ancestor: &Hash) -> bool;
}

#[derive(Clone, Debug, Default, PartialEq, Encode, Decode)]
pub struct Ledger<Hash> {
	/// The blocks prevoted for that are not finalized yet.
	prevotes: Vec<(Height, Hash)>,
	pledge: Option<Pledge<Hash>>,
}

impl<Hash: Copy + PartialEq> Ledger<Hash> {
	/// Drops what finality has settled. Once it passes an anchor, either the forced change has
	/// worked or no majority can have pledged.
	pub fn settle(&mut self, chain: &impl Chain<Hash>) {
		let (height, finalized) = chain.finalized();
		self.prevotes.retain(|(at, hash)| *at > height && chain.descends(hash, &finalized));
		self.pledge.take_if(|pledge| !chain.descends(&pledge.anchor.1, &finalized));
	}

	/// Records a prevote for `target`, unless a pledge forbids it. `forced` is the latest forced
	/// change enacted on the chain that `target` was chosen from.
	pub fn prevote(
		&mut self,
		chain: &impl Chain<Hash>,
		target: (Height, Hash),
		forced: Option<ForcedChange>,
	) -> bool {
		if let Some(pledge) = &mut self.pledge {
			let release = forced
				.filter(|forced| forced.set_id > pledge.set_id && forced.set_id == chain.set_id());
			match release {
				None => return false,
				Some(forced) if forced.by_governance => self.pledge = None,
				Some(forced) if *pledge.enacted.get_or_insert(forced.set_id) != forced.set_id => {
					return false
				}
				Some(_) => {}
			}
		}
		if !self.prevotes.contains(&target) {
			self.prevotes.push(target);
		}
		true
	}

	pub fn is_pledged_to(&self, anchor: &(Height, Hash)) -> bool {
		self.pledge.as_ref().is_some_and(|pledge| pledge.anchor == *anchor)
	}

	/// Whether a pledge that may still force a change holds the node, which runs set `set_id`.
	pub fn binds(&self, set_id: SetId) -> bool {
		self.pledge.as_ref().is_some_and(|pledge| pledge.enacted != Some(set_id))
	}

	/// Pledges to `anchor`, or says why not.
	pub fn pledge(
		&mut self,
		chain: &impl Chain<Hash>,
		anchor: (Height, Hash),
	) -> Result<(), &'static str> {
		let set_id = chain.set_id();
		if self.binds(set_id) {
			return Err("it has pledged to another");
		}
		if !self.prevotes.iter().all(|(_, hash)| chain.descends(&anchor.1, hash)) {
			return Err("it has voted for a block that does not lead there, and may be finalized");
		}
		self.pledge = Some(Pledge { set_id, anchor, enacted: None });
		Ok(())
	}
}
