//! The calibrated scheme and the least turnout.

use super::mock::*;
use crate::rules::{Ratio, Rules};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_runtime::DispatchError::BadOrigin;
use weighted_voting_sim::Simulation;

const CALIBRATED: &str = r#"{"scheme": "calibrated"}"#;

#[test]
fn a_bad_policy_is_refused_by_name_and_changes_nothing() {
	on_chain("{}", || {
		let mut wanted = policy(CALIBRATED);
		assert_noop!(Voting::set_policy(signed(1), wanted), BadOrigin);
		for (numerator, denominator) in [(1, 1), (0, 0), (3, 2)] {
			wanted.min_turnout = Some(Ratio { numerator, denominator });
			assert_noop!(Voting::set_policy(root(), wanted), Error::<Test>::InvalidMinTurnout);
		}
		wanted.min_turnout = None;
		for interval in [0, 100_001] {
			wanted.round_interval = interval;
			assert_noop!(Voting::set_policy(root(), wanted), Error::<Test>::InvalidRoundInterval);
		}
	});
}

#[test]
fn the_simulator_gives_identical_profiles_under_the_calibrated_scheme() {
	let (json, chosen) =
		(r#"{"minValidators": 3}"#, r#"{"scheme": "calibrated", "minTurnout": "1/2"}"#);
	on_chain(json, || {
		set_policy(chosen);
		let mut simulation =
			Simulation::with_policy(Rules::new(parameters(json)).unwrap(), policy(chosen));
		let ids = [(); 5].map(|()| simulation.join("0.9".parse().unwrap()));
		let mut rng = ChaCha8Rng::seed_from_u64(4);
		for _ in 0..WINDOW {
			next_block();
		}
		for number in 1..2_000 {
			let votes = [0.99, 0.95, 0.7, 0.3, 0.01].map(|rate| match rng.gen_bool(rate) {
				true if rng.gen_bool(0.002) => Vote::Conflict,
				true => Vote::Approve,
				false => Vote::Absent,
			});
			(1..).zip(votes).for_each(|(who, vote)| act_out(who, number, vote));
			next_block();
			let outcome = simulation.round(&Vec::from_iter(ids.into_iter().zip(votes)));
			assert_eq!(round(number).committed, outcome.committed);
			assert_eq!(
				[1, 2, 3, 4, 5].map(|who| info(who).profile),
				ids.map(|id| simulation.profile(id))
			);
		}
		assert_eq!(suspended(), [4, 5]);
	});
}

#[test]
fn a_switch_either_way_in_mid_outage_suspends_nobody_and_loses_no_profile() {
	on_chain(r#"{"gracePeriod": 0}"#, || {
		run(20, ALL);
		let before = [1, 2, 3, 4, 5].map(profile);
		set_policy(CALIBRATED);
		assert_eq!([1, 2, 3, 4, 5].map(profile), before);
		run(50, ALL);
		run(230, &[1, 2]);
		assert!(profile(3) < decimal("0.01") && round(now() - WINDOW - 1).committed);
		assert_eq!(info(3).weight, crate::rules::VoteWeight::ZERO);

		let reliable = profile(1);
		set_policy("{}");
		assert!(profile(1) == reliable && profile(3) > before[2]);
		run(100, &[1, 2]);
		assert!(suspended().is_empty());
	});
}

#[test]
fn the_dead_are_suspended_by_their_standing_and_start_afresh() {
	on_chain("{}", || {
		set_policy(CALIBRATED);
		run_past(709, &ALL[..4]);
		let standing = Decimal::from(Voting::standings()[4].standing);
		// (1 − 1/1,024)^709 is 0.50021.
		assert!(standing > decimal("0.5002") && standing < decimal("0.5003"));
		assert!(suspended().is_empty());
		run(1 + COOLDOWN, &ALL[..4]);
		assert_eq!(suspended(), [5]);

		assert_ok!(Voting::rejoin(signed(5)));
		run_past(now() + 1, ALL);
		assert_eq!(profile(5), decimal("0.6"), "(4 × 0.5 + 1)/5");
		assert_ok!(Voting::set_prior(root(), 1, decimal("0.75")));
		run_past(now() + 1, ALL);
		assert_eq!(profile(1), decimal("0.8"), "(4 × 0.75 + 1)/5");
	});
}

#[test]
fn two_of_five_never_commit_and_three_do_at_once() {
	for scheme in ["calibrated", "multiplicative"] {
		on_chain(HARSH, || {
			set_policy(&format!(r#"{{"scheme": "{scheme}", "minTurnout": "1/2"}}"#));
			run(2_000, &[1, 2]);
			assert_eq!((Voting::progress().committed, suspended()), (0, vec![]));
			let first = now();
			run_past(first, &[1, 2, 3]);
			assert_eq!((Voting::progress().committed, suspended()), (first, vec![4, 5]));
		});
	}
}
