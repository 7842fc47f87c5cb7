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
fn a_silent_voter_leaves_and_returns_by_standard_changes() {
	Nodes::on_chain(|nodes| {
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

#[test]
fn a_change_is_not_presumed_when_heartbeats_stop_landing_in_a_stall() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[4, 5]);
		start_session(&[1, 2, 3, 4]);
		assert_eq!(nodes.run(30), [(vec![1, 2, 3, 4], 0, None)]);
		nodes.live.clear();
		start_session(&[1, 2, 3, 4, 5]);
		assert_eq!((nodes.run(60), Recovery::status().set_id), (vec![], 0));
	});
}
