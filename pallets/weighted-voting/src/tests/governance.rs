//! Parameters, priors, and the ways back.

use super::mock::*;
use sp_runtime::DispatchError::BadOrigin;

#[test]
fn only_the_admin_origin_governs() {
	on_chain("{}", || {
		let user = || RuntimeOrigin::signed(1);
		assert_noop!(Voting::set_parameters(user(), Parameters::default()), BadOrigin);
		assert_noop!(Voting::set_prior(user(), 1, Decimal::HALF), BadOrigin);
		assert_noop!(Voting::suspend(user(), 2), BadOrigin);
		assert_noop!(Voting::reinstate(user(), 2), BadOrigin);
		assert_noop!(Voting::set_unweighted(user(), true), BadOrigin);
		assert_noop!(Voting::set_paused(user(), true), BadOrigin);
	});
}

#[test]
fn an_invalid_value_gets_an_error_that_names_it() {
	on_chain("{}", || {
		for (json, error) in [
			(r#"{"alpha": "1"}"#, Error::<Test>::InvalidAlpha),
			(r#"{"lossAccept": "0"}"#, Error::InvalidLossAccept),
			(r#"{"lossReject": "-1"}"#, Error::InvalidLossReject),
			(r#"{"delta": "0"}"#, Error::InvalidDelta),
			(r#"{"epsilon": "1e-16"}"#, Error::InvalidEpsilon),
			(r#"{"quota": "3/2"}"#, Error::InvalidQuota),
			(r#"{"minWeight": "-1"}"#, Error::InvalidMinWeight),
			(r#"{"minValidators": 13}"#, Error::InvalidMinValidators),
			(r#"{"committeeSize": 13}"#, Error::InvalidCommitteeSize),
		] {
			assert_noop!(Voting::set_parameters(root(), parameters(json)), error);
		}
		for prior in ["0.49", "0.999991", "-1"] {
			assert_noop!(Voting::set_prior(root(), 1, decimal(prior)), Error::<Test>::InvalidPrior);
		}
	});
}

#[test]
#[should_panic(expected = "delta must be above 0 and below 1")]
fn genesis_names_an_invalid_parameter() {
	chain(r#"{"delta": "2"}"#, "0.9");
}

#[test]
#[should_panic(expected = "priors[0] is 1.0")]
fn genesis_names_an_invalid_prior() {
	chain("{}", "1");
}

#[test]
fn a_prior_holds_from_the_next_round() {
	on_chain("{}", || {
		assert_ok!(Voting::set_prior(root(), 1, decimal("0.6")));
		assert_ok!(Voting::set_prior(root(), 6, decimal("0.8")));
		run(1, ALL);
		start_session(&[1, 6]);
		run_past(3, ALL);
		let used = |number, index: usize| Decimal::from(round(number).votes[index].profile);
		assert_eq!([used(1, 0), used(2, 0), used(3, 1)], ["0.9", "0.6", "0.8"].map(decimal));
	});
}

#[test]
fn only_governance_ends_its_own_suspension() {
	on_chain(r#"{"minValidators": 4}"#, || {
		assert_ok!(Voting::suspend(root(), 5));
		assert_eq!(Hearsay::get(), [Heard::Suspension(5)]);
		assert_noop!(Voting::suspend(root(), 5), Error::<Test>::AlreadySuspended);
		assert_noop!(Voting::suspend(root(), 4), Error::<Test>::TooFewValidators);
		assert_noop!(Voting::set_prior(root(), 5, Decimal::HALF), Error::<Test>::AlreadySuspended);
		run(2 * COOLDOWN, ALL);
		assert_noop!(
			Voting::rejoin(RuntimeOrigin::signed(5)),
			Error::<Test>::SuspendedByGovernance
		);
		assert_ok!(Voting::reinstate(root(), 5));
		assert_eq!((profile(5), info(5).status), (Decimal::HALF, Status::Grace));
	});
}

#[test]
fn a_minimum_weight_gives_newcomers_a_say() {
	chain(r#"{"minWeight": "1"}"#, "0.5").execute_with(|| {
		run_past(1, &[1, 2, 3, 4]);
		assert_eq!(Decimal::from(round(1).approving_weight), decimal("4"));
		assert!(round(1).committed, "4 - 1 is over ln(13/1.01)");
	});
}

#[test]
fn unweighted_voting_is_undone_with_profiles_intact() {
	on_chain(HARSH, || {
		assert_ok!(Voting::set_unweighted(root(), true));
		run(1, ALL);
		run(1, &[1, 2, 3, 4]);
		run_past(3, &[1, 2, 3]);
		assert_eq!((round(2).committed, round(3).committed), (true, false));
		assert_eq!(Decimal::from(round(2).total_weight), decimal("5"));
		assert_eq!(round(2).quota, Some(decimal("0.666666666666666667")));

		assert_ok!(Voting::set_unweighted(root(), false));
		let weighted = now() + 1;
		run_past(weighted, ALL);
		let cap: Profile = "0.99999".parse().unwrap();
		let members =
			round(weighted).votes.into_iter().map(|member| (member.profile, member.weight));
		assert_eq!(members.collect::<Vec<_>>(), [(cap, cap.weight()); 5]);
	});
}

#[test]
fn a_pause_is_undone_with_profiles_intact() {
	on_chain("{}", || {
		run_past(3, ALL);
		let before = Voting::profiles(None, 5);
		assert_ok!(Voting::set_paused(root(), true));
		assert!(cast(1, now() - 1, foreign(1)).is_err());
		run(100, &[]);
		start_session(ALL);
		assert_eq!(Voting::profiles(None, 5), before);
		assert_eq!(Voting::round(None).unwrap().unwrap().round, 3);

		assert_ok!(Voting::set_paused(root(), false));
		let resumed = now() + 1;
		run_past(resumed, ALL);
		assert_eq!(Voting::round(Some(resumed - 1)), Ok(None));
		assert!(round(resumed).committed);
		assert_eq!(round(resumed).votes[0].profile, before[0].profile);
	});
}
