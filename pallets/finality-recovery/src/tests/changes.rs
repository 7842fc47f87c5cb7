//! What the nodes are told under version 1, and the set id that goes with it.

use super::mock::*;
use crate::Error;

/// `voters` report a stall at block 5 and pledge. Returns the signals up to the enactment.
fn recover(voters: &[u64]) -> Vec<Signal> {
	all_send(voters, report(0, 5, None));
	let anchor = now() + 1;
	assert_eq!(run(3), []);
	assert_eq!(Recovery::status().proposal.unwrap().0, (anchor, hash_of(anchor)));
	all_send(voters, report(0, 5, Some(anchor)));
	run(3)
}

#[test]
fn a_silent_voter_leaves_and_returns_by_standard_changes() {
	on_chain(|| {
		Silent::set(vec![5]);
		assert_eq!(run(5), [(vec![1, 2, 3, 4], 0, None)]);
		Silent::set(vec![]);
		start_session(&[1, 2, 3, 4, 5]);
		assert_eq!(run(20), [], "the first change is unconfirmed");
		assert_eq!(Recovery::status().waiting, Reason::ChangeInFlight);
		all_send(&[1, 2, 3], report(1, now() - 2, None));
		assert_eq!(run(2), [(vec![1, 2, 3, 4, 5], 0, None)]);
		assert_eq!(Grandpa::current_set_id(), 2);

		// Two entries are to be kept, which stock GRANDPA would take three sessions to replace.
		let kept = || [0, 1, 2].map(|id| Grandpa::session_for_set(id).is_some());
		for (session, is_kept) in [(2, true), (3, false)] {
			pallet_session::CurrentIndex::<Test>::put(session);
			start_session(&[1, 2, 3, 4, 5]);
			assert_eq!(kept(), [is_kept, true, true]);
		}
	});
}

#[test]
fn a_stall_ends_in_a_forced_change_with_the_exact_hint() {
	on_chain(|| {
		Silent::set(vec![4, 5]);
		assert_eq!(recover(&[1, 2, 3]), [(vec![1, 2, 3], 2, Some(5))]);
		assert_eq!((Grandpa::current_set_id(), Grandpa::grandpa_authorities().len()), (1, 3));
		start_session(&[1, 2, 3, 4, 5]);
		assert_eq!(run(30), [], "a new session does not bring the silent back");
	});
}

#[test]
fn a_forced_change_takes_the_id_of_the_rotation_it_drops_and_the_rotation_follows() {
	on_chain(|| {
		Silent::set(vec![4, 5]);
		start_session(&[1, 2, 3, 4, 5, 6]);
		assert_eq!(run(1), [(vec![1, 2, 3, 4, 5, 6], 0, None)]);
		all_send(&[1, 2, 3], report(0, 5, None));
		run(1);
		assert_eq!(Recovery::status().waiting, Reason::TooFewSuccessorReports);

		assert_eq!(recover(&[1, 2, 3, 6]), [(vec![1, 2, 3], 2, Some(5))]);
		assert_eq!(Grandpa::current_set_id(), 1);
		assert_eq!(run(1), [(vec![1, 2, 3, 6], 0, None)]);
		assert_eq!(Grandpa::current_set_id(), 2);
	});
}

#[test]
fn note_stalled_still_works_at_the_next_session() {
	on_chain(|| {
		assert_ok!(Grandpa::note_stalled(RuntimeOrigin::root(), 10, 5));
		assert_eq!(run(3), []);
		start_session(&[1, 2]);
		assert_eq!(Grandpa::pending_change().unwrap().forced, Some(5));
		assert_eq!(run(30), []);
		assert_eq!((Grandpa::current_set_id(), Grandpa::grandpa_authorities().len()), (1, 2));
		assert!(Recovery::status().last_forced.unwrap().by_governance);
	});
}

#[test]
fn switched_off_it_rotates_without_reports() {
	on_chain(|| {
		assert_ok!(Recovery::set_settings(
			RuntimeOrigin::root(),
			Settings { enabled: false, ..SETTINGS }
		));
		for validators in [vec![1, 2], vec![3]] {
			start_session(&validators);
			assert_eq!(run(3), [(validators, 0, None)]);
		}
		assert!(include(signed(3, report(2, now() - 1, None))).is_err());
	});
}

#[test]
fn settings_are_checked_and_need_the_admin_origin() {
	on_chain(|| {
		let set = |settings| Recovery::set_settings(RuntimeOrigin::root(), settings);
		assert_noop!(
			set(Settings { stall_window: 9, ..SETTINGS }),
			Error::<Test>::InvalidStallWindow
		);
		assert_noop!(
			set(Settings { majority_percent: 0, ..SETTINGS }),
			Error::<Test>::InvalidMajorityPercent
		);
		assert_noop!(
			Recovery::set_settings(RuntimeOrigin::signed(1), SETTINGS),
			sp_runtime::DispatchError::BadOrigin
		);
	});
}
