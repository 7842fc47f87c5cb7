//! Which heartbeats are admitted, and what follows from routine ones.

use super::{mock::*, nodes::*};
use crate::{decision::Heartbeat, heartbeat_payload, Call};
use sp_core::{Pair, H256};
use sp_runtime::transaction_validity::InvalidTransaction::*;

fn routine() -> Heartbeat<H256> {
	Heartbeat {
		at: now(),
		parent: hash_of(now() - 1),
		set_id: 0,
		finalized: now() - 2,
		is_stalled: false,
		is_ready: true,
		anchor: None,
		promise: None,
	}
}

#[test]
fn a_bad_heartbeat_is_refused() {
	on_chain(|| {
		let good = routine();
		let old = Heartbeat { at: now() - 9, parent: hash_of(now() - 10), finalized: 1, ..good };
		let signature = pair(1).sign(&heartbeat_payload(&H256::zero(), &good));
		for (call, error) in [
			(signed_heartbeat(6, good), BadSigner),
			(signed_heartbeat(1, Heartbeat { at: now() + 1, ..good }), Future),
			(signed_heartbeat(1, Heartbeat { finalized: now() + 1, ..good }), Future),
			(signed_heartbeat(1, old), Stale),
			(signed_heartbeat(1, Heartbeat { parent: H256::zero(), ..good }), AncientBirthBlock),
			(Call::heartbeat { key: key(1), heartbeat: good, signature }, BadProof),
		] {
			assert_eq!(include(call), Err(error.into()));
		}
		assert_ok!(include(signed_heartbeat(1, good)));
		assert_eq!(include(signed_heartbeat(1, good)), Err(Stale.into()));
	});
}

#[test]
fn version_1_runs_until_a_majority_sends_heartbeats_and_its_own_proposal_is_settled() {
	on_chain(|| {
		assert_ok!(include(signed_heartbeat(1, routine())));
		assert_ok!(include(signed_heartbeat(2, routine())));
		all_send(&[1, 2, 3], report(0, 5, None));
		run(2);
		assert!(Recovery::status().proposal.is_some());
		assert_ok!(include(signed_heartbeat(3, routine())));
		run(5);
		assert!(!Recovery::agenda().is_active);
		run(20);
		assert!(Recovery::status().proposal.is_none() && Recovery::agenda().is_active);
	});
}

#[test]
fn reports_of_version_1_are_still_taken_but_propose_nothing() {
	Nodes::on_chain(|nodes| {
		all_send(&[1, 2, 3], report(0, 5, None));
		assert_eq!(nodes.run(3), []);
		let status = Recovery::status();
		assert_eq!((status.waiting, status.proposal), (Reason::TooFewReports, None));
	});
}

#[test]
fn a_voter_is_judged_by_its_heartbeats_and_not_by_its_weighted_votes() {
	Nodes::on_chain(|nodes| {
		Silent::set(vec![1]);
		nodes.live = vec![1, 2, 3, 4];
		assert_eq!(nodes.signal_within(20), (vec![1, 2, 3, 4], 0, None));
		start_session(&[1, 2, 3, 4, 5]);
		assert_eq!(nodes.run(60), []);

		nodes.live.push(5);
		assert_eq!(nodes.run(SETTINGS.return_after - 1), []);
		assert_eq!(nodes.signal_within(10), (vec![1, 2, 3, 4, 5], 0, None));
	});
}

#[test]
fn a_rotation_waits_rather_than_leave_too_few_voters() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3]);
		nodes.is_finalizing = true;
		start_session(&[1, 2, 4, 5]);
		assert_eq!(nodes.run(30), []);
		nodes.live.push(4);
		assert_eq!(nodes.signal_within(8).0, [1, 2, 4]);
	});
}

#[test]
fn a_new_key_is_seated_once_it_has_been_heard() {
	Nodes::on_chain(|nodes| {
		start_session(&[1, 2, 3, 4, 5, 6]);
		assert_eq!(nodes.run(40), []);
		nodes.live.push(6);
		assert_eq!(nodes.signal_within(20), (vec![1, 2, 3, 4, 5, 6], 0, None));
	});
}

#[test]
fn rotations_go_on_while_no_heartbeat_lands() {
	for enabled in [true, false] {
		Nodes::on_chain(|nodes| {
			assert_ok!(Recovery::set_settings(
				RuntimeOrigin::root(),
				Settings { enabled, ..SETTINGS }
			));
			nodes.live.clear();
			assert_eq!(nodes.run(20), []);
			for validators in [[1, 2, 3, 6], [2, 3, 6, 7], [3, 6, 7, 8]] {
				start_session(&validators);
				assert_eq!(nodes.run(20), [(validators.into(), 0, None)]);
			}
		});
	}
}
