//! The vote window, the tally and the history.

use super::mock::*;
use crate::{Fault, RoundPruned};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_runtime::transaction_validity::InvalidTransaction::{BadProof, Stale};
use weighted_voting_sim::Simulation;
use Vote::*;

#[test]
fn a_round_is_tallied_at_the_end_of_its_window() {
	on_chain("{}", || {
		run(WINDOW, &[1, 2, 3]);
		assert_eq!(Voting::round(Some(1)), Ok(None));
		assert_ok!(cast(4, 1, hash_of(1)));
		next_block();
		assert_eq!(cast(5, 1, hash_of(1)), Err(Stale.into()));

		let round = round(1);
		assert_eq!(votes(1), [(1, Approve), (2, Approve), (3, Approve), (4, Approve), (5, Absent)]);
		// 4 ln 9 and 5 ln 9.
		assert!(round.approving_weight.to_string().starts_with("8.7888983093448775"));
		assert!(round.total_weight.to_string().starts_with("10.986122886681096"));
		assert_eq!(Hearsay::get(), [Heard::Commit(1, hash_of(1))]);
		System::assert_last_event(
			Event::RoundTallied {
				round: 1,
				block_hash: hash_of(1),
				committed: true,
				approving_weight: round.approving_weight,
				total_weight: round.total_weight,
			}
			.into(),
		);
	});
}

#[test]
fn updates_follow_the_vote_even_when_the_round_is_rejected() {
	on_chain("{}", || {
		run(1, &[1]);
		act_out(3, 1, Conflict);
		run_past(1, &[]);
		assert!(!round(1).committed);
		assert_eq!(profile(1), decimal("0.9009"));
		assert_eq!(profile(2), decimal("0.899990995542042639"));
		assert_eq!(profile(3), decimal("0.889259202444788031"));
		assert_eq!(info(1).last_fault, None);
		assert_eq!(info(3).last_fault, Some(Fault { round: 1, vote: Conflict }));
	});
}

#[test]
fn two_different_votes_count_as_one_conflict() {
	on_chain("{}", || {
		next_block();
		let pairs = [(hash_of(1), foreign(1)), (foreign(1), hash_of(1)), (foreign(1), foreign(2))];
		for (who, (first, second)) in (1..).zip(pairs) {
			assert_ok!(cast(who, 1, first));
			assert_eq!(cast(who, 1, first), Err(Stale.into()));
			assert_ok!(cast(who, 1, second));
			System::assert_last_event(Event::Equivocated { validator: who, round: 1 }.into());
			assert_eq!(cast(who, 1, foreign(3)), Err(Stale.into()));
		}
		run_past(1, &[]);
		assert_eq!(Hearsay::get(), [1, 2, 3].map(|who| Heard::Equivocation(who, 1)));
		assert_eq!([1, 2, 3].map(profile), [decimal("0.889259202444788031"); 3]);
	});
}

#[test]
fn profiles_of_one_half_warm_up_and_commit() {
	chain("{}", "0.5").execute_with(|| {
		run_past(1, ALL);
		assert_eq!((round(1).quota, round(1).committed), (None, false));
		// The first n for which 5 logit(0.5 × 1.001ⁿ) ≥ ln(13/1.01) is 224.
		run_past(225, ALL);
		assert_eq!((round(224).committed, round(225).committed), (false, true));
	});
}

#[test]
fn an_author_that_leaves_out_all_others_costs_nobody_a_vote() {
	on_chain(HARSH, || {
		let mut pool = Vec::new();
		for _ in 0..40 {
			pool.extend(ALL.iter().map(|who| (*who, now())));
			next_block();
			let censor_authors = now().is_multiple_of(5);
			for (who, round) in pool.extract_if(.., |(who, _)| !censor_authors || *who == 5) {
				assert_ok!(cast(who, round, hash_of(round)));
			}
		}
		assert!(ALL.iter().all(|who| info(*who).last_fault.is_none() && info(*who).streak == 36));
	});
}

#[test]
fn losing_a_tenth_of_votes_suspends_nobody() {
	chain("{}", "0.5").execute_with(|| {
		let mut rng = ChaCha8Rng::seed_from_u64(1);
		for _ in 0..2_000 {
			run(1, &ALL.iter().copied().filter(|_| rng.gen_bool(0.9)).collect::<Vec<_>>());
		}
		assert!(ALL.iter().all(|who| info(*who).status == Status::Active));
		assert!(ALL.iter().all(|who| info(*who).last_fault.is_some()));
	});
}

#[test]
fn an_open_round_keeps_its_committee_keys_and_parameters() {
	on_chain("{}", || {
		// In block 1, validator 5 gives way to 6, validator 1 takes key 11, and the quota rises.
		start_session_with_keys(&[(1, 11), (2, 2), (3, 3), (4, 4), (6, 6)]);
		assert_ok!(Voting::set_parameters(root(), parameters(r#"{"quota": "1/1"}"#)));
		run(2, &[2, 3]);

		assert_eq!(include(signed_attestation(1, 11, 1, hash_of(1), 0)), Err(BadProof.into()));
		assert_eq!(include(signed_attestation(1, 1, 2, hash_of(2), 0)), Err(BadProof.into()));
		assert_ok!(include(signed_attestation(1, 1, 1, hash_of(1), 0)));
		assert_ok!(include(signed_attestation(1, 11, 2, hash_of(2), 0)));
		assert_ok!(cast(5, 1, hash_of(1)));
		assert!(cast(5, 2, hash_of(2)).is_err() && cast(6, 1, hash_of(1)).is_err());
		run_past(2, &[]);

		assert_eq!((members(1), round(1).committed), (vec![1, 2, 3, 4, 5], true));
		assert_eq!((members(2), round(2).quota), (vec![1, 2, 3, 4, 6], Some(Decimal::ONE)));
		assert_eq!(profile(1), decimal("0.9018009"), "a new key keeps the profile");
	});
}

#[test]
fn the_history_is_bounded_and_says_what_is_pruned() {
	on_chain("{}", || {
		assert_eq!(Voting::round(None), Ok(None));
		run_past(HISTORY + 3, ALL);
		assert_eq!(Voting::round(Some(3)), Err(RoundPruned { oldest: 4 }));
		assert_eq!(round(4).block_hash, hash_of(4));
		assert_eq!(Voting::round(None).unwrap().unwrap().round, HISTORY + 3);
		assert_eq!(Voting::round(Some(HISTORY + 4)), Ok(None));
	});
}

#[test]
fn the_simulator_gives_identical_profiles_and_outcomes() {
	let json = r#"{"delta": "0.02", "lossReject": "0.9", "gracePeriod": 30, "minValidators": 3}"#;
	on_chain(json, || {
		let mut simulation = Simulation::with_policy(
			crate::rules::Rules::new(parameters(json)).unwrap(),
			policy("{}"),
		);
		let ids = [(); 5].map(|()| simulation.join("0.9".parse().unwrap()));
		let mut rng = ChaCha8Rng::seed_from_u64(2);
		let mut history = Vec::new();
		let mut outcomes = std::collections::BTreeSet::new();
		for number in 1..600 {
			next_block();
			if let Some(tallied) = Voting::round(None).unwrap() {
				let votes: &[_; 5] = &history[tallied.round as usize - 1];
				let outcome = simulation.round(votes);
				assert_eq!(tallied.committed, outcome.committed);
				assert_eq!(tallied.approving_weight, outcome.tally.approving());
				assert_eq!(tallied.total_weight, outcome.tally.total());
				for (who, id) in (1..).zip(ids) {
					assert_eq!(info(who).profile, simulation.profile(id));
					assert_eq!(suspended().contains(&who), simulation.is_suspended(id));
				}
				outcomes.insert(outcome.committed);
			}
			history.push(std::array::from_fn(|index| {
				let who = index as u64 + 1;
				let vote = match rng.gen_range(0..100) {
					0 => Conflict,
					roll if roll < 14 * who => Absent,
					_ => Approve,
				};
				act_out(who, number, vote);
				(ids[index], vote)
			}));
		}
		assert_eq!((outcomes.len(), suspended().len()), (2, 2), "the history must be eventful");
	});
}
