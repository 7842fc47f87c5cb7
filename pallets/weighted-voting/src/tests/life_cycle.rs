//! Joining, leaving and being forgotten.

use super::mock::*;
use crate::{Accounts, Keys};

#[test]
fn leaving_and_returning_keeps_the_profile() {
	on_chain("{}", || {
		start_session(&[1, 2, 3, 4]);
		run(20, &[1, 2, 3, 4]);
		let left_with = profile(5);
		assert!(left_with < decimal("0.9") && !info(5).in_session);
		start_session(ALL);
		assert_eq!((profile(5), info(5).in_session), (left_with, true));
	});
}

#[test]
fn leaving_frees_storage_after_a_while() {
	on_chain("{}", || {
		let rest = &[1, 2, 3, 4];
		start_session(rest);
		run_past(FORGET_AFTER, rest);
		start_session(rest);
		assert!(Voting::profile(&5).is_some());
		run(1, rest);
		start_session(rest);
		assert_eq!(Voting::profile(&5), None);
		assert_eq!((Accounts::<Test>::get().len(), Keys::<Test>::iter().count()), (4, 4));
		start_session(ALL);
		assert_eq!((profile(5), info(5).status), (Decimal::HALF, Status::Grace));
	});
}

#[test]
fn leaving_for_however_long_does_not_shed_a_suspension() {
	on_chain(HARSH, || {
		let rest = &[1, 2, 3, 4];
		for _ in 0..5 {
			run(FORGET_AFTER, rest);
			start_session(&plan(Some(rest)).unwrap());
		}
		assert_eq!(plan(Some(ALL)).unwrap(), rest);
		assert_eq!(suspended(), [5]);
	});
}

#[test]
fn newcomers_wait_for_a_seat_until_no_kept_round_names_its_last_holder() {
	MaxProfiles::set(6);
	on_chain("{}", || {
		start_session(&[1, 2, 3, 6, 7]);
		System::assert_last_event(Event::SeatsExhausted { unseated: 1 }.into());
		run_past(HISTORY + 1, &[1, 2, 3, 6]);
		start_session(&[1, 2, 3, 6, 7]);
		assert!(info(7).in_session);
		assert_eq!((Voting::profile(&4), Voting::profile(&5).is_some()), (None, true));
	});
}

#[test]
fn a_key_for_every_block_keeps_every_open_round_votable() {
	VoteWindow::set(crate::MAX_VOTE_WINDOW);
	on_chain("{}", || {
		for _ in 0..60 {
			start_session_with_keys(&[(1, 100 + u64::from(now()) + 1)]);
			if let Some(oldest) =
				now().checked_sub(crate::MAX_VOTE_WINDOW).filter(|round| *round > 1)
			{
				let key = 100 + u64::from(oldest);
				assert_ok!(include(signed_attestation(1, key, oldest, hash_of(oldest), 0)));
			}
			next_block();
		}
		assert_eq!(info(1).streak, 43);
	});
}

#[test]
fn profiles_come_in_pages_in_order_of_accounts() {
	on_chain("{}", || {
		start_session(&[9, 7, 1]);
		let page = |after: Option<u64>| {
			Voting::profiles(after.as_ref(), 3).iter().map(|info| info.account).collect::<Vec<_>>()
		};
		assert_eq!([None, Some(3), Some(8)].map(page), [vec![1, 2, 3], vec![4, 5, 7], vec![9]]);
	});
}
