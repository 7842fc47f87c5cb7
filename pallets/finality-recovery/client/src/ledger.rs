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
pub(crate) trait Chain<Hash> {
	fn set_id(&self) -> SetId;
	fn finalized(&self) -> (Height, Hash);
	/// Whether `block` is `ancestor` or descends from it. False if either has been pruned.
	fn descends(&self, block: &Hash, ancestor: &Hash) -> bool;
}

#[derive(Clone, Debug, Default, PartialEq, Encode, Decode)]
pub(crate) struct Ledger<Hash> {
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

	/// Pledges to `anchor`, or says why not.
	pub fn pledge(
		&mut self,
		chain: &impl Chain<Hash>,
		anchor: (Height, Hash),
	) -> Result<(), &'static str> {
		let set_id = chain.set_id();
		if self.pledge.as_ref().is_some_and(|pledge| pledge.enacted != Some(set_id)) {
			return Err("it has pledged to another");
		}
		if !self.prevotes.iter().all(|(_, hash)| chain.descends(&anchor.1, hash)) {
			return Err("it has voted for a block that does not lead there, and may be finalized");
		}
		self.pledge = Some(Pledge { set_id, anchor, enacted: None });
		Ok(())
	}
}

#[cfg(test)]
mod tests {
	use super::*;

	/// A block's hash is its path from genesis, so "ab" and "ac" are rival children of "a".
	struct Node(SetId, &'static str);

	impl Chain<&'static str> for Node {
		fn set_id(&self) -> SetId {
			self.0
		}
		fn finalized(&self) -> (Height, &'static str) {
			block(self.1)
		}
		fn descends(&self, block: &&str, ancestor: &&str) -> bool {
			block.starts_with(ancestor)
		}
	}

	fn block(path: &'static str) -> (Height, &'static str) {
		(path.len() as Height, path)
	}

	fn forced(set_id: SetId, by_governance: bool) -> Option<ForcedChange> {
		Some(ForcedChange { set_id, finalized: 1, enacted_at: 5, by_governance })
	}

	fn pledged() -> Ledger<&'static str> {
		let mut ledger = Ledger::default();
		ledger.pledge(&Node(0, "a"), block("abb")).unwrap();
		ledger
	}

	#[test]
	fn a_prevote_rules_out_anchors_on_other_forks_until_finality_settles_it() {
		let mut ledger = Ledger::default();
		assert!(ledger.prevote(&Node(0, "a"), block("acc"), None));
		assert!(ledger.clone().pledge(&Node(0, "a"), block("accc")).is_ok());
		assert!(ledger.pledge(&Node(0, "a"), block("abbb")).is_err());
		ledger.settle(&Node(0, "ab"));
		assert!(ledger.pledge(&Node(0, "ab"), block("abbb")).is_ok());
	}

	#[test]
	fn a_pledge_stops_prevotes_and_other_pledges() {
		let mut ledger = pledged();
		ledger.settle(&Node(0, "abb"));
		assert!(!ledger.prevote(&Node(0, "abb"), block("abbb"), None));
		assert!(ledger.pledge(&Node(0, "a"), block("acc")).is_err());
		assert!(!ledger.prevote(&Node(1, "ab"), block("abb"), None), "nor in a standard successor");
	}

	#[test]
	fn finality_past_the_anchor_or_beside_it_ends_the_pledge() {
		for finalized in ["abbb", "ac"] {
			let mut ledger = pledged();
			ledger.settle(&Node(0, finalized));
			assert!(ledger.prevote(&Node(0, finalized), block(finalized), None));
		}
	}

	#[test]
	fn a_pledged_node_votes_in_one_forced_set_only() {
		let mut ledger = pledged();
		assert!(
			!ledger.prevote(&Node(2, "a"), block("ab"), forced(1, false)),
			"its id has drifted"
		);
		assert!(ledger.prevote(&Node(1, "a"), block("ab"), forced(1, false)));
		assert!(!ledger.prevote(&Node(1, "a"), block("ac"), None), "a fork without the change");
		assert!(!ledger.prevote(&Node(2, "a"), block("ab"), forced(2, false)));
		assert!(ledger.clone().pledge(&Node(1, "a"), block("abbbbbb")).is_ok(), "a second stall");
		assert!(
			ledger.prevote(&Node(2, "a"), block("ab"), forced(2, true)),
			"governance overrides"
		);
	}

	#[test]
	fn the_stored_format_is_stable() {
		let pledge = Pledge { set_id: 3, anchor: (9, 0xbbu8), enacted: None };
		let stored = [4, 7, 0, 0, 0, 0xaa, 1, 3, 0, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0, 0xbb, 0];
		let expected = Ledger { prevotes: vec![(7, 0xaa)], pledge: Some(pledge) };
		assert_eq!(Ledger::decode(&mut &stored[..]), Ok(expected));
	}
}
