//! Reports against sets that change in mid-session.

use super::{mock::*, nodes::Nodes};
use crate::EquivocationReports;
use finality_grandpa::{Equivocation, Message, Prevote};
use sp_consensus_grandpa::{localized_payload, EquivocationProof};
use sp_core::{ConstU64, Pair, H256};
use sp_session::MembershipProof;
use sp_staking::offence::OffenceReportSystem;

/// Two prevotes under validator 1's name in set `set_id`, and a proof of ownership from `session`.
fn evidence(
	signer: u64,
	set_id: u64,
	session: u32,
) -> (EquivocationProof<H256, u64>, MembershipProof) {
	let [first, second] = [1, 2].map(|byte| {
		let vote = Prevote::new(H256::repeat_byte(byte), 5u64);
		let payload = localized_payload(1, set_id, &Message::Prevote(vote.clone()));
		(vote, pair(signer).sign(&payload))
	});
	let votes = Equivocation { round_number: 1, identity: key(1), first, second };
	let owner = MembershipProof { session, trie_nodes: Vec::new(), validator_count: 5 };
	(EquivocationProof::new(set_id, votes.into()), owner)
}

/// By the SDK's own system of reports.
fn is_taken(set_id: u64, session: u32) -> bool {
	let (votes, owner) = evidence(1, set_id, session);
	Grandpa::report_equivocation(RuntimeOrigin::signed(2), Box::new(votes), owner).is_ok()
}

#[test]
fn our_system_takes_reports_against_the_old_set_and_the_new_even_in_session_0() {
	let is_taken = |signer, set_id, session| {
		type Reports = EquivocationReports<Test, (), AnyOwner, ConstU64<1>>;
		Reports::process_evidence(None, evidence(signer, set_id, session)).is_ok()
	};
	for session in [0, 7] {
		Nodes::on_chain(|nodes| {
			pallet_session::CurrentIndex::<Test>::put(session);
			start_session(&[1, 2, 3, 4, 5]);
			nodes.run(2);
			nodes.stall(&[1, 2, 3]);
			assert!(nodes.signal_within(40).2.is_some());
			assert!(is_taken(1, 0, session) && is_taken(1, 1, session));
			assert!(!is_taken(2, 1, session), "forged");
			assert!(!is_taken(1, 2, session), "no such set");
			assert!(!is_taken(1, 0, session + 2), "long after the set");
			assert_eq!(is_taken(1, 1, 0), session == 0, "long before the set");
		});
	}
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
