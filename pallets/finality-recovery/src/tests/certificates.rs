//! What the headers of a handover hold. The tests on real nodes verify a whole certificate.

use super::{mock::*, nodes::*};
use crate::{
	certificate::{Log, SignedHeartbeat},
	heartbeat_payload,
};
use sp_core::H256;
use sp_runtime::RuntimeAppPublic;

fn pledges() -> Option<Vec<SignedHeartbeat<H256>>> {
	Log::all(&System::digest()).find_map(|log| match log {
		Log::Pledges(pledges) => Some(pledges),
		_ => None,
	})
}

#[test]
fn the_anchor_names_the_successors_and_the_handover_holds_a_bare_majority_of_pledges() {
	for live in [&[1, 2, 3][..], &[1, 2, 3, 4, 5]] {
		Nodes::on_chain(|nodes| {
			nodes.stall(live);
			while Recovery::agenda().ballot.is_none() {
				nodes.run(1);
			}
			let mut successors: Vec<_> = live.iter().map(|who| key(*who)).collect();
			successors.sort();
			assert!(Log::<H256>::opening(&successors).is_in(&System::digest()));
			let anchor = hash_of(now());

			nodes.signal_within(4);
			let pledges = pledges().unwrap();
			assert_eq!(pledges.len(), 3);
			for it in pledges {
				assert_eq!((it.pledged_anchor(), it.heartbeat.set_id), (Some(anchor), 0));
				assert!(it
					.key
					.verify(&heartbeat_payload(&hash_of(0), &it.heartbeat), &it.signature));
			}
		});
	}
}

#[test]
fn a_handover_by_half_or_fewer_has_no_certificate() {
	let orders: [fn() -> _; 2] = [
		|| Recovery::hand_over(RuntimeOrigin::root()),
		|| {
			Recovery::set_settings(
				RuntimeOrigin::root(),
				Settings { majority_percent: 33, ..SETTINGS },
			)
		},
	];
	for order in orders {
		Nodes::on_chain(|nodes| {
			nodes.stall(&[1, 2]);
			nodes.run(10);
			assert_ok!(order());
			assert_eq!(nodes.signal_within(80).0, [1, 2]);
			assert_eq!(pledges(), None);
		});
	}
}
