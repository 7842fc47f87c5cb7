//! The ledger of version 1.

use super::ledger::{Chain, Ledger};
use codec::{Decode, Encode};
use pallet_finality_recovery::{
	decision::{Height, SetId},
	ForcedChange,
};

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
	assert!(!ledger.prevote(&Node(2, "a"), block("ab"), forced(1, false)), "its id has drifted");
	assert!(ledger.prevote(&Node(1, "a"), block("ab"), forced(1, false)));
	assert!(!ledger.prevote(&Node(1, "a"), block("ac"), None), "a fork without the change");
	assert!(!ledger.prevote(&Node(2, "a"), block("ab"), forced(2, false)));
	assert!(ledger.clone().pledge(&Node(1, "a"), block("abbbbbb")).is_ok(), "a second stall");
	assert!(ledger.prevote(&Node(2, "a"), block("ab"), forced(2, true)), "governance overrides");
}

#[test]
fn the_stored_format_is_stable() {
	let stored = [4, 7, 0, 0, 0, 0xaa, 1, 3, 0, 0, 0, 0, 0, 0, 0, 9, 0, 0, 0, 0xbb, 0];
	let ledger = Ledger::<u8>::decode(&mut &stored[..]).unwrap();
	assert!(ledger.is_pledged_to(&(9, 0xbb)) && ledger.binds(3));
	assert_eq!(ledger.encode(), stored);
	assert!(
		format!("{ledger:?}").contains("prevotes: [(7, 170)], pledge: Some(Pledge { set_id: 3,")
	);
}
