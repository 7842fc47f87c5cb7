//! Forced changes: who gets them, with which hint and which set id.

use super::{mock::*, nodes::*};
use crate::decision::chain::Obstacle;
use sp_runtime::DispatchError::BadOrigin;

fn set(settings: Settings) {
	assert_ok!(Recovery::set_settings(RuntimeOrigin::root(), settings));
}

fn until_promised(nodes: &mut Nodes) {
	while Recovery::agenda().ballot.is_none() {
		assert_eq!(nodes.run(1), []);
	}
}

#[test]
fn a_stall_ends_in_one_handover_to_every_live_validator() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3, 6]);
		start_session(&[1, 2, 3, 4, 5, 6]);
		// It waits one block to hear the new key.
		let rotation = now() + 2;
		assert_eq!(nodes.run(SETTINGS.stall_window), [(vec![1, 2, 3, 4, 5, 6], 0, None)]);
		// It takes the id of the rotation that it drops, which its hint must not cover.
		assert_eq!(nodes.signal_within(4), (vec![1, 2, 3, 6], 0, Some(u64::from(rotation) - 1)));
		assert_eq!((Grandpa::current_set_id(), Grandpa::grandpa_authorities().len()), (1, 4));

		nodes.is_finalizing = true;
		start_session(&[1, 2, 3, 4, 5, 6]);
		assert_eq!(nodes.run(60), [], "a new session does not bring the dead back");
	});
}

#[test]
fn a_rotation_that_may_have_been_finalized_unseen_is_completed_and_not_dropped() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		start_session(&[1, 2, 3, 4]);
		nodes.run(1);
		for ledger in nodes.ledgers.values_mut() {
			assert!(ledger.precommit(0, 9, (now(), hash_of(now()))));
		}
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3, 4]);
	});
}

#[test]
fn a_lock_on_another_fork_sends_the_nodes_there() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		let elsewhere = (now(), sp_core::H256::repeat_byte(7));
		assert!(nodes.ledgers.values_mut().all(|ledger| ledger.precommit(0, 9, elsewhere)));
		until_promised(nodes);
		nodes.run(1);
		assert_eq!(Recovery::agenda().ballot.unwrap().wanted, Some(elsewhere));
		assert_eq!(nodes.run(60), []);
	});
}

#[test]
fn one_lock_on_another_fork_holds_up_a_bare_majority_and_no_more() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		assert!(nodes.ledgers.get_mut(&1).unwrap().precommit(0, u64::MAX, (1, Default::default())));
		assert_eq!(nodes.run(60), []);
		nodes.live.push(4);
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3, 4]);
	});
}

#[test]
fn nothing_is_forced_by_a_minority_or_to_fewer_than_the_minimum() {
	for (live, min_voters, obstacle) in
		[(&[1, 2][..], 1, Obstacle::TooFewReports), (&[1, 2, 3], 4, Obstacle::TooFewLive)]
	{
		Nodes::on_chain(|nodes| {
			set(Settings { min_voters, ..SETTINGS });
			nodes.stall(live);
			assert_eq!(nodes.run(60), []);
			assert_eq!(Recovery::agenda().obstacle, obstacle);
			assert_eq!(Recovery::status().reports.len(), live.len());
			assert!(!nodes.ledgers.values().any(|ledger| ledger.has_promised(0)));
		});
	}
}

#[test]
fn a_quorum_that_is_there_gets_time_to_resume_but_not_for_ever() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3, 4, 5]);
		assert_eq!(nodes.run(SETTINGS.stall_window + 10), []);
		assert_eq!(Recovery::agenda().obstacle, Obstacle::QuorumIsPresent);
		assert_eq!(nodes.signal_within(10).0, [1, 2, 3, 4, 5]);
		assert_eq!(nodes.run(5 * SETTINGS.stall_window), [], "and only once for one cause");
	});
}

#[test]
fn a_recovery_that_has_begun_is_finished_though_it_is_switched_off() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		until_promised(nodes);
		set(Settings { enabled: false, ..SETTINGS });
		nodes.live = vec![1, 2, 3, 4, 5];
		let (_, _, hint) = nodes.signal_within(10);
		assert!(hint.is_some());
		assert_eq!(Grandpa::current_set_id(), 1);
	});
}

#[test]
fn switched_off_nothing_is_forced_and_set_ids_wait_for_the_nodes() {
	Nodes::on_chain(|nodes| {
		set(Settings { enabled: false, ..SETTINGS });
		nodes.stall(&[1, 2, 3]);
		start_session(&[1, 2, 3, 4]);
		assert_eq!(nodes.run(40), [(vec![1, 2, 3, 4], 0, None)]);
		start_session(&[1, 2, 3]);
		assert_eq!((nodes.run(40), Grandpa::current_set_id()), (vec![], 1));
	});
}

#[test]
fn a_voter_that_promised_in_vain_is_freed_by_a_standard_change() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		nodes.run(SETTINGS.stall_window);
		nodes.live = vec![1];
		until_promised(nodes);
		while Recovery::agenda().ballot.is_some() {
			assert_eq!(nodes.run(1), []);
		}
		(nodes.live, nodes.is_finalizing) = (vec![1, 2, 3, 4, 5], true);
		assert_eq!(nodes.run(40), [(vec![1, 2, 3, 4, 5], 0, None)]);
	});
}

/// How long an order waits that lacks a majority of five.
pub const ABSENCE: u32 = 66;

#[test]
fn note_stalled_lets_a_minority_of_the_voters_go_on_only_as_a_quorum_of_the_elected() {
	Nodes::on_chain(|nodes| {
		set(Settings { stall_window: 1_800, ..SETTINGS });
		nodes.stall(&[1, 2]);
		start_session(&[1, 2, 3, 4]);
		let rotation = u64::from(now()) + 1;
		nodes.run(10);
		assert_ok!(Grandpa::note_stalled(RuntimeOrigin::root(), 2, now().into()));
		assert_eq!(nodes.run(3 * ABSENCE), []);

		start_session(&[1, 2]);
		assert_eq!(nodes.signal_within(ABSENCE + 12), (vec![1, 2], 0, Some(rotation - 1)));
		assert!(
			Recovery::status().last_forced.unwrap().by_governance && Grandpa::stalled().is_none()
		);
	});
}

#[test]
fn note_stalled_spares_a_majority_its_window() {
	Nodes::on_chain(|nodes| {
		set(Settings { stall_window: 1_800, ..SETTINGS });
		nodes.stall(&[1, 2, 3]);
		nodes.run(14);
		assert_ok!(Grandpa::note_stalled(RuntimeOrigin::root(), 2, 1));
		assert_eq!(nodes.signal_within(12).0, [1, 2, 3]);
	});
}

#[test]
fn after_a_gap_as_long_as_an_order_waits_a_majority_needs_a_quorum_or_an_order() {
	let after_gap = |slots: u32, test: fn(&mut Nodes)| {
		Nodes::on_chain(|nodes| {
			EmptySlots::mutate(|empty| *empty += u64::from(slots) - 1);
			nodes.stall(&[1, 2, 3]);
			test(nodes);
		})
	};
	after_gap(ABSENCE - 1, |nodes| assert_eq!(nodes.signal_within(30).0, [1, 2, 3]));
	after_gap(ABSENCE, |nodes| {
		assert_eq!(
			(nodes.run(200), Recovery::agenda().obstacle),
			(vec![], Obstacle::MayBeOrderedOut)
		);
		assert!(!nodes.ledgers.values().any(|ledger| ledger.has_promised(0)));
		assert_ok!(Recovery::hand_over(RuntimeOrigin::root()));
		assert_eq!(nodes.signal_within(12).0, [1, 2, 3]);
	});
	// Once a later block is final, nobody was ordered out.
	after_gap(ABSENCE, |nodes| {
		(nodes.live, nodes.is_finalizing) = (vec![1, 2, 3, 4], true);
		nodes.run(3);
		nodes.stall(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3]);
	});
}

#[test]
fn hand_over_needs_no_session_window_or_old_voter() {
	Nodes::on_chain(|nodes| {
		set(Settings { enabled: false, ..SETTINGS });
		nodes.stall(&[6]);
		start_session(&[6, 7, 8]);
		nodes.run(10);
		assert_noop!(Recovery::hand_over(RuntimeOrigin::signed(1)), BadOrigin);
		assert_ok!(Recovery::hand_over(RuntimeOrigin::root()));
		assert_eq!(
			(nodes.run(ABSENCE), Recovery::agenda().obstacle),
			(vec![], Obstacle::OrderWaits)
		);
		assert_eq!(nodes.signal_within(8).0, [6]);
		assert_eq!(Recovery::status().forced_changes, 1);
	});
}

#[test]
fn an_order_that_lands_while_all_are_heard_is_not_carried_out_by_a_minority() {
	let hand_over = || Recovery::hand_over(RuntimeOrigin::root());
	for order in [hand_over, || Grandpa::note_stalled(RuntimeOrigin::root(), 2, 1)] {
		Nodes::on_chain(|nodes| {
			assert_ok!(order());
			nodes.stall(&[4, 5]);
			start_session(&[1, 2, 3, 4, 5]);
			assert_eq!(nodes.run(2 * ABSENCE), []);
			assert_ok!(hand_over());
			let heirs = nodes.signal_within(ABSENCE + 12).0;
			assert_eq!(heirs, [4, 5], "a second order finds the rest gone");
		});
	}
}

#[test]
fn a_new_chain_takes_an_order_before_it_has_heard_anyone() {
	at_genesis(|| {
		assert_ok!(Recovery::hand_over(RuntimeOrigin::root()));
		let mut nodes = Nodes::five();
		nodes.stall(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(12).0, [1, 2, 3]);
	});
}
