//! The policy in a chain spec, and the election's filter.

use crate::harness::*;
use frame_support::assert_ok;
use pallet_finality_recovery::decision::SettingChanges;
use pallet_weighted_voting::{
	rules::{OrNone, ParameterChanges, Policy, PolicyChanges},
	Call,
};
use sp_runtime::{transaction_validity::InvalidTransaction, RuntimeAppPublic};

fn harsh() -> serde_json::Value {
	json!({
		"timing": {"sessionBlocks": 4, "eraSessions": 2},
		"weightedVoting": {"parameters": {"delta": "0.5", "lossReject": "1", "gracePeriod": 0}},
	})
}

fn session() -> Vec<Who> {
	FIVE.into_iter().filter(|who| Session::validators().contains(&who.to_account_id())).collect()
}

#[test]
fn a_spec_sets_the_fields_that_it_names() {
	let chosen = json!({"scheme": "calibrated", "minTurnout": "1/2", "roundInterval": 5, "autoRejoin": false});
	on_chain(json!({"votingPolicy": chosen}), || {
		assert_eq!(json!(WeightedVoting::policy()), chosen);
		run(19, &FIVE);
		assert_eq!(WeightedVoting::kept_rounds(), [5, 10, 15]);
	});
	assert_eq!(json!(RuntimeGenesisConfig::default())["votingPolicy"], json!(Policy::default()));
}

#[test]
#[should_panic(expected = "invalid votingPolicy: roundInterval must be from 1 to 100000")]
fn a_spec_with_a_bad_policy_is_refused() {
	genesis(json!({"votingPolicy": {"roundInterval": 0}}));
}

#[test]
fn changes_that_were_made_out_at_the_same_time_all_hold() {
	on_chain(json!({}), || {
		let (root, none) = (RuntimeOrigin::root, ParameterChanges::default());
		for changes in [
			ParameterChanges { grace_period: Some(7), ..none },
			ParameterChanges { min_validators: Some(4), ..none },
		] {
			assert!(WeightedVoting::change_parameters(RuntimeOrigin::signed(Bob.into()), changes)
				.is_err());
			assert_ok!(WeightedVoting::change_parameters(root(), changes));
		}
		let parameters = WeightedVoting::settings().parameters;
		assert_eq!((parameters.grace_period, parameters.min_validators), (7, 4));

		let none = PolicyChanges::default();
		for changes in [
			PolicyChanges { min_turnout: Some(OrNone(None)), ..none },
			PolicyChanges { auto_rejoin: Some(false), ..none },
		] {
			assert_ok!(WeightedVoting::change_policy(root(), changes));
		}
		assert_eq!(WeightedVoting::policy(), Policy::PAPER);

		let none = SettingChanges::default();
		for changes in [
			SettingChanges { stall_window: Some(33), ..none },
			SettingChanges { min_voters: Some(2), ..none },
		] {
			assert_ok!(FinalityRecovery::change_settings(root(), changes));
		}
		let settings = FinalityRecovery::status().settings;
		assert_eq!((settings.stall_window, settings.min_voters, settings.leave_after), (33, 2, 12));
	});
}

#[test]
fn a_live_candidate_gets_the_place_of_a_dead_one_until_that_returns() {
	let stake = |(who, units): (Who, Balance)| {
		json!([who.to_account_id(), who.to_account_id(), units * UNIT, "Validator"])
	};
	let stakes = FIVE.into_iter().zip([20_000, 20_000, 20_000, 40_000, 10_000]);
	let mut patch = harsh();
	patch["staking"] = json!({"validatorCount": 4, "stakers": Vec::from_iter(stakes.map(stake))});
	on_chain(patch, || {
		assert_eq!(session(), [Alice, Bob, Charlie, Dave]);
		run(24, &[Alice, Bob, Charlie, Eve]);
		assert_eq!(session(), [Alice, Bob, Charlie, Eve]);
		let dave = Dave.to_account_id();
		assert_eq!(Staking::ledger(dave.clone().into()).unwrap().active, 40_000 * UNIT);

		WeightedVoting::reinstate(RuntimeOrigin::root(), dave).unwrap();
		run(16, &FIVE);
		assert_eq!(session(), [Alice, Bob, Charlie, Dave]);
	});
}

#[test]
fn while_nobody_waits_a_validator_keeps_its_place_through_an_absence() {
	let mut patch = harsh();
	patch["timing"]["eraSessions"] = json!(5);
	on_chain(patch, || {
		apply(signed(Eve, Call::step_out {})).unwrap();
		run(20, &FIVE);
		assert_eq!(session(), FIVE[..4]);
		apply(signed(Eve, Call::step_in {})).unwrap();
		run(8, &FIVE);
		assert_eq!(session(), FIVE);
	});
}

#[test]
fn a_suspended_validator_returns_by_itself_with_the_keys_that_it_has_registered_since() {
	on_chain(harsh(), || {
		run(20, &FIVE[..4]);
		assert_eq!((profile(Eve).status, session()), (Status::Suspended, FIVE[..4].into()));
		let generated = SessionKeys::generate(&Eve.to_account_id().encode(), None);
		let (keys, proof) = (generated.keys, generated.proof.encode());
		let key = keys.weighted_voting.clone();
		apply(signed(Eve, pallet_session::Call::set_keys { keys, proof })).unwrap();
		run(150, &FIVE[..4]);

		let (seat, best) = (profile(Eve).seat, now());
		let payload = (b"rejoin", hash_of(0), seat, best, hash_of(best - 1)).encode();
		let rejoin = |signature| {
			let call = Call::auto_rejoin { seat, best, signature };
			apply(UncheckedExtrinsic::new_transaction(call.into(), tx_extension(0, 0)))
		};
		assert_eq!(rejoin(Eve.sign(&payload).into()), Err(InvalidTransaction::BadProof.into()));
		assert_eq!(rejoin(key.sign(&payload).unwrap()), Ok(()));
		assert_eq!(profile(Eve).status, Status::Active);
	});
}
