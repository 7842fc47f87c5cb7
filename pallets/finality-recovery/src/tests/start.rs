//! Which protocol a chain starts in, and what is left of version 1 after it.

use super::{mock::*, nodes::*};
use crate::{Event, Reports};
use sp_runtime::transaction_validity::InvalidTransaction::{BadSigner, Stale};

fn stored_reports() -> usize {
	Reports::<Test>::iter_keys().count()
}

#[test]
fn a_new_chain_takes_an_order_before_it_has_heard_anyone() {
	at_genesis(true, || {
		assert!(Recovery::agenda().is_active);
		assert_ok!(Recovery::hand_over(RuntimeOrigin::root()));
		let mut nodes = Nodes::five();
		nodes.stall(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(12).0, [1, 2, 3]);
	});
}

#[test]
fn a_new_chain_never_enters_version_1() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3]);
		assert_eq!(stored_reports(), 0);
		let adopted = RuntimeEvent::from(Event::HeartbeatsAdopted);
		assert!(System::events().iter().all(|record| record.event != adopted));
	});
}

#[test]
fn a_chain_that_began_in_version_1_recovers_by_ballots_and_drops_its_reports() {
	on_chain(|| {
		assert!(!Recovery::agenda().is_active);
		let mut nodes = Nodes::five();
		assert_eq!(nodes.run(10), []);
		System::assert_has_event(Event::HeartbeatsAdopted.into());
		nodes.stall(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3]);
		assert_eq!(stored_reports(), 5, "a handover leaves them alone");
		start_session(&[1, 2, 3, 4, 5]);
		assert_eq!(stored_reports(), 0);
	});
}

#[test]
fn after_version_1_a_report_is_taken_once_and_only_from_the_roll() {
	Nodes::on_chain(|_| {
		let stall = report(0, 5, None);
		assert_eq!(include(signed(6, stall.clone())), Err(BadSigner.into()));
		assert_ok!(include(signed(1, stall.clone())));
		assert_eq!(include(signed(1, stall.clone())), Err(Stale.into()));
		assert_eq!(Recovery::status().reports, [(key(1), stall)]);
	});
}
