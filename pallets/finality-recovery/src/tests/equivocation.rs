//! `pallet_grandpa` takes reports against a set that began in mid-session.

use super::{mock::*, nodes::Nodes};
use finality_grandpa::{Equivocation, Message, Prevote};
use sp_consensus_grandpa::{localized_payload, EquivocationProof};
use sp_core::{Pair, H256};
use sp_session::MembershipProof;

/// Whether two prevotes of validator 1 in set `set_id` are taken, with a proof from `session`.
fn is_taken(set_id: u64, session: u32) -> bool {
	let [first, second] = [1, 2].map(|byte| {
		let vote = Prevote::new(H256::repeat_byte(byte), 5u64);
		let payload = localized_payload(1, set_id, &Message::Prevote(vote.clone()));
		(vote, pair(1).sign(&payload))
	});
	let votes = Equivocation { round_number: 1, identity: key(1), first, second };
	let proof = Box::new(EquivocationProof::new(set_id, votes.into()));
	let owner = MembershipProof { session, trie_nodes: Vec::new(), validator_count: 5 };
	Grandpa::report_equivocation(RuntimeOrigin::signed(2), proof, owner).is_ok()
}

#[test]
fn a_report_is_taken_in_the_session_in_which_its_set_began() {
	Nodes::on_chain(|nodes| {
		let begin = |session| {
			pallet_session::CurrentIndex::<Test>::put(session);
			start_session(&[1, 2, 3, 4, 5]);
		};
		begin(7);
		nodes.live = vec![1, 2, 3, 4];
		assert_eq!(nodes.signal_within(20).2, None);
		assert!(is_taken(1, 7) && !is_taken(1, 6) && is_taken(0, 6));

		begin(8);
		nodes.run(2);
		nodes.stall(&[1, 2, 3, 4]);
		assert!(nodes.signal_within(40).2.is_some());
		assert!(is_taken(2, 8) && !is_taken(2, 7));
	});
}
