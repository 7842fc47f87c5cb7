//! A validator's life by the ordinary road.

use crate::harness::*;
use frame_support::traits::KeyOwnerProofSystem;
use pallet_staking::{Call as StakingCall, RewardDestination};

fn fast(parameters: serde_json::Value) -> serde_json::Value {
	json!({"timing": {"sessionBlocks": 4, "eraSessions": 1}, "weightedVoting": {"parameters": parameters}})
}

fn set_new_keys(who: Who) {
	let generated = SessionKeys::generate(&who.to_account_id().encode(), None);
	let call =
		pallet_session::Call::set_keys { keys: generated.keys, proof: generated.proof.encode() };
	apply(signed(who, call)).unwrap();
}

fn bond(who: Who) -> Balance {
	Staking::ledger(who.to_account_id().into()).unwrap().active
}

fn is_validator(who: Who) -> bool {
	Session::validators().contains(&who.to_account_id())
}

#[test]
fn a_newcomer_bonds_sets_keys_validates_and_starts_at_one_half() {
	on_chain(fast(json!({"gracePeriod": 10})), || {
		run(16, &FIVE);
		let validate = || signed(Ferdie, StakingCall::validate { prefs: Default::default() });
		apply(signed(
			Ferdie,
			StakingCall::bond { value: 9_999 * UNIT, payee: RewardDestination::Stash },
		))
		.unwrap();
		assert!(Executive::apply_extrinsic(validate()).unwrap().is_err(), "below the minimum bond");
		apply(signed(Ferdie, StakingCall::bond_extra { max_additional: UNIT })).unwrap();
		set_new_keys(Ferdie);
		apply(validate()).unwrap();

		run(8, &FIVE);
		assert!(is_validator(Ferdie));
		assert_eq!(
			(profile(Ferdie).profile.into(), profile(Ferdie).status),
			(Decimal::HALF, Status::Grace)
		);
		assert_eq!(profile(Alice).status, Status::Active);
	});
}

#[test]
fn rotating_keys_keeps_the_profile_and_retires_the_old_key() {
	on_chain(fast(json!({})), || {
		set_new_keys(Eve);
		run(12, &FIVE);
		// The new key holds from the session after next, which begins with round 8.
		let votes = |round| WeightedVoting::round(Some(round)).unwrap().unwrap().votes;
		let eve =
			|round| votes(round).into_iter().find(|it| it.account == Eve.to_account_id()).unwrap();
		assert_eq!((eve(7).vote, eve(8).vote), (Vote::Approve, Vote::Absent));
		assert!(eve(8).profile.to_string().starts_with("0.906318931531"), "0.9 × 1.001⁷");
	});
}

#[test]
fn a_suspended_validator_keeps_its_stake_and_rejoins_without_sudo() {
	on_chain(fast(json!({"delta": "0.5", "lossReject": "1", "gracePeriod": 0})), || {
		run(12, &FIVE[..4]);
		assert_eq!(
			(profile(Eve).status, is_validator(Eve), bond(Eve)),
			(Status::Suspended, false, 100_000 * UNIT)
		);

		assert_eq!(
			Grandpa::grandpa_authorities().len(),
			5,
			"only heartbeats cost a voter its seat"
		);

		run(144, &FIVE[..4]);
		apply(signed(Eve, pallet_weighted_voting::Call::rejoin {})).unwrap();
		run(16, &FIVE);
		assert!(is_validator(Eve) && Decimal::from(profile(Eve).profile) > Decimal::HALF);
	});
}

#[test]
fn a_proof_of_key_ownership_holds_in_later_sessions_as_the_suspended_leave_and_return() {
	let mut patch = fast(json!({"delta": "0.5", "lossReject": "1", "gracePeriod": 0}));
	// So that the set changes between elections, and outlasts one.
	patch["timing"]["eraSessions"] = json!(5);
	on_chain(patch, || {
		let key = || (sp_consensus_grandpa::KEY_TYPE, sp_keyring::Ed25519Keyring::Bob.public());
		let mut sizes = Vec::new();
		for session in 0..7 {
			if session == 4 {
				WeightedVoting::reinstate(RuntimeOrigin::root(), Eve.to_account_id()).unwrap();
			}
			let proof = Historical::prove(key()).unwrap();
			sizes.push(proof.validator_count);
			run(4, &FIVE[..if session < 4 { 4 } else { 5 }]);
			assert_eq!(Historical::check_proof(key(), proof), Some((Bob.to_account_id(), ())));
		}
		assert_eq!(sizes, [5, 5, 5, 4, 4, 4, 5]);
	});
}

#[test]
fn validators_without_keys_do_not_count_toward_the_minimum() {
	on_chain(fast(json!({"delta": "0.5", "lossReject": "1", "gracePeriod": 0})), || {
		run(12, &FIVE[..3]);
		assert_eq!(Session::validators().len(), 3);
		apply(signed(Charlie, pallet_session::Call::purge_keys {})).unwrap();
		for _ in 0..16 {
			run(1, &FIVE[..3]);
			assert_eq!(Session::validators().len(), 3);
		}
		assert!(!is_validator(Charlie) && is_validator(Dave) != is_validator(Eve));
	});
}

#[test]
fn with_every_vote_lost_for_many_eras_nobody_is_suspended_and_commits_return() {
	on_chain(fast(json!({"delta": "0.1", "lossReject": "1", "gracePeriod": 0})), || {
		run(80, &[]);
		assert_eq!(Session::validators().len(), 5);
		assert_eq!(WeightedVoting::progress().committed, 0);
		run(8, &FIVE);
		assert_eq!(WeightedVoting::progress().committed, WeightedVoting::progress().tallied);
	});
}

#[test]
fn rewards_are_paid_as_usual() {
	on_chain(fast(json!({})), || {
		run(8, &FIVE);
		apply(signed(
			Ferdie,
			StakingCall::payout_stakers { validator_stash: Bob.to_account_id(), era: 1 },
		))
		.unwrap();
		let paid = FIVE.map(bond).map(|bond| bond > 100_000 * UNIT);
		let points = pallet_staking::ErasRewardPoints::<Runtime>::get(1).individual;
		assert!(points.contains_key(&Bob.to_account_id()));
		assert_eq!(paid, [false, true, false, false, false]);
	});
}

#[test]
fn stakes_reach_the_drawing_of_committees() {
	let stake = |who: Who, units: Balance| {
		json!([who.to_account_id(), who.to_account_id(), units * UNIT, "Validator"])
	};
	let mut patch = fast(json!({"committeeSize": 2}));
	patch["staking"] =
		json!({"stakers": FIVE.map(|who| stake(who, if who == Dave { 50_000 } else { 10_000 }))});
	on_chain(patch, || {
		run(24, &FIVE);
		assert_eq!(profile(Dave).streak, 20, "over half the stake always has one of two seats");
	});
}

#[test]
fn by_default_a_bond_is_held_for_four_weeks_and_a_reward_for_twelve() {
	use frame_support::traits::Get;
	use pallet_staking::Config;
	let timing = RuntimeGenesisConfig::default().timing;
	let era = timing.slot_millis * u64::from(timing.session_blocks * timing.era_sessions);
	let eras: [u32; 2] =
		[<Runtime as Config>::BondingDuration::get(), <Runtime as Config>::HistoryDepth::get()];
	assert_eq!(eras.map(|it| u64::from(it) * era / 86_400_000), [28, 84]);
}
