//! Set ids, the books that go with them, and the settings.

use super::{mock::*, nodes::*};
use crate::{decision::chain::Reason, Error, Event};
use frame_support::traits::OneSessionHandler;

#[test]
fn one_change_is_in_flight_at_a_time_and_old_sets_are_kept_for_as_many_sessions_as_on_stock() {
	Nodes::on_chain(|nodes| {
		start_session(&[1, 2, 3, 4]);
		assert_eq!(run(1), [(vec![1, 2, 3, 4], 0, None)]);
		start_session(&[1, 2, 3]);
		assert_eq!(run(5), [], "the first change is unconfirmed");
		assert_eq!(Recovery::status().waiting, Reason::ChangeInFlight);
		System::assert_has_event(Event::Waiting { reason: Reason::ChangeInFlight }.into());
		nodes.set = (1, vec![1, 2, 3, 4]);
		assert_eq!(nodes.signal_within(4), (vec![1, 2, 3], 0, None));
		assert_eq!(Grandpa::current_set_id(), 2);

		// Two entries are to be kept, which stock GRANDPA would take three sessions to replace.
		let kept = || [0, 1, 2].map(|id| Grandpa::session_for_set(id).is_some());
		for (session, is_kept) in [(2, true), (3, false)] {
			pallet_session::CurrentIndex::<Test>::put(session);
			start_session(&[1, 2, 3]);
			assert_eq!(kept(), [is_kept, true, true]);
		}
	});
}

#[test]
fn a_chain_that_gains_the_pallet_takes_its_voters_from_grandpa_and_recovers() {
	empty_state().execute_with(|| {
		let five = [1, 2, 3, 4, 5];
		Grandpa::on_genesis_session(five.iter().map(|who| (who, key(*who))));
		assert_ok!(Recovery::set_settings(RuntimeOrigin::root(), SETTINGS));
		assert_eq!(run(30), []);
		start_session(&five);
		assert_eq!(run(30), [], "nodes that send no heartbeats yet lose no seat");
		let mut nodes = Nodes::five();
		assert_eq!(nodes.run(10), []);
		nodes.stall(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3]);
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
