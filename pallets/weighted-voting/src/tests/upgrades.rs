//! Runtime upgrades that change the pallet's constants.

use super::mock::*;
use crate::{
	rounds::{Confirmations, Rounds},
	History, HistorySweep, WeightInfo, MAX_VOTE_WINDOW,
};
use frame_support::{traits::Hooks, weights::Weight};

#[test]
fn a_changed_window_takes_effect_and_skips_no_round() {
	on_chain("{}", || {
		for window in [1, MAX_VOTE_WINDOW, 1] {
			VoteWindow::set(window);
			run(2 * MAX_VOTE_WINDOW, ALL);
			// The present block has not tallied yet.
			assert_eq!(Voting::progress().tallied, now() - 1 - window);
		}
		assert_eq!(info(1).streak as u32, Voting::progress().tallied);
	});
}

#[test]
fn a_block_that_tallies_twice_is_charged_for_both() {
	on_chain("{}", || {
		run(8, ALL);
		VoteWindow::set(1);
		let mut seen = Vec::new();
		for _ in 0..10 {
			Voting::on_finalize(now().into());
			System::set_block_number(u64::from(now()) + 1);
			let extra = Voting::on_initialize(now().into())
				- Rounds::<Test>::weight(5)
				- Confirmations::<Test>::weight();
			seen.push((Voting::progress().tallied, extra));
		}
		let tallies = seen.windows(2).map(|pair| (pair[1].0 - pair[0].0, pair[0].1));
		let (twice, once): (Vec<_>, Vec<_>) = tallies.partition(|(count, _)| *count == 2);
		assert_eq!(twice, [(2, <() as WeightInfo>::tally_round(5)); 3]);
		assert_eq!(once, [(1, Weight::zero()); 6]);
	});
}

#[test]
fn a_lowered_depth_frees_the_rounds_beyond_it() {
	on_chain("{}", || {
		HistoryDepth::set(30);
		run(40, ALL);
		HistoryDepth::set(3);
		Voting::on_runtime_upgrade();
		assert_eq!(Voting::on_idle(0, Weight::zero()), Weight::zero());
		assert_eq!(History::<Test>::iter_keys().count(), 30);
		for _ in 0..3 {
			run(1, ALL);
			Voting::on_idle(0, Weight::MAX);
		}
		let mut kept: Vec<_> = History::<Test>::iter_values().map(|it| it.round).collect();
		kept.sort();
		assert_eq!(kept, [37, 38, 39]);
		assert!(!HistorySweep::<Test>::exists());
	});
}

#[test]
fn limits_below_what_is_stored_fail_the_check_by_name_and_lose_nothing() {
	on_chain("{}", || {
		run(8, ALL);
		MaxProfiles::set(3);
		assert_eq!(
			Voting::check_limits(),
			Err("MaxProfiles is below the highest seat in use".into())
		);
		run(8, ALL);
		assert_eq!([1, 2, 3, 4, 5].map(|who| info(who).streak), [12; 5]);

		MaxProfiles::set(5);
		MaxValidators::set(4);
		assert_eq!(
			Voting::check_limits(),
			Err("MaxValidators is below the session's validators".into())
		);
		MaxValidators::set(5);
	});
}
