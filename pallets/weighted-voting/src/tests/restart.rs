//! A chain that starts at height 0 with the state of a live one.

use super::mock::*;
use crate::{rules::Vote, Status};
use frame_support::{
	assert_ok,
	traits::{Get, Hooks},
};

fn fork() {
	Voting::on_finalize(now().into());
	System::set_block_number(0);
	begin_block();
	assert_ok!(Voting::do_try_state());
}

#[test]
fn a_fork_votes_from_its_first_block_with_the_profiles_and_keys_that_it_was_given() {
	on_chain("{}", || {
		run(30, ALL);
		start_session_with_keys(&[(1, 11), (2, 2), (3, 3), (4, 4), (5, 5)]);
		run(30, &[2, 3, 4, 5]);
		Voting::on_finalize(now().into());
		let profiles = [1, 2].map(profile);
		System::set_block_number(0);
		begin_block();
		assert_eq!((Voting::progress().committed, [1, 2].map(profile)), (0, profiles));
		assert_eq!((Voting::round(None), info(1).last_fault), (Ok(None), None));

		next_block();
		assert_ok!(include(signed_attestation(1, 11, 1, hash_of(1), 0)));
		[2, 3, 4, 5].iter().for_each(|who| cast(*who, 1, hash_of(1)).unwrap());
		run_past(1, &[]);
		assert!(votes(1).iter().all(|(_, vote)| *vote == Vote::Approve));
		assert_eq!(Voting::progress().committed, 1);
	});
}

#[test]
fn a_fork_keeps_the_round_interval_and_starts_each_cooldown_anew() {
	on_chain(r#"{"gracePeriod": 0, "delta": "0.1", "lossReject": "1"}"#, || {
		run(50, ALL);
		set_policy(r#"{"roundInterval": 3}"#);
		run(60, &[1, 2, 3, 4]);
		assert_eq!(info(5).status, Status::Suspended);
		fork();
		assert!(Voting::rejoin(signed(5)).is_err());
		run(10, ALL);
		assert_eq!(Voting::kept_rounds(), [3, 6]);
		run(<Test as crate::Config>::RejoinCooldown::get(), ALL);
		assert_ok!(Voting::rejoin(signed(5)));
	});
}
