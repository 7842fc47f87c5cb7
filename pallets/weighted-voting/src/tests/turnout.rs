//! Turnout is measured against all who were elected.

use super::mock::*;
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const HALF: &str = r#"{"minTurnout": "1/2"}"#;

/// As the session pallet does it: the queued set begins, after the next one has been planned.
fn rotate(queued: &mut Vec<u64>, choice: Option<&[u64]>) {
	let next = plan(choice).unwrap_or_else(|| queued.clone());
	start_session(&std::mem::replace(queued, next));
}

/// Whether a round commits in which `voters` alone approve.
fn commits(voters: &[u64]) -> bool {
	let number = now() + 1;
	run_past(number, voters);
	round(number).committed
}

#[test]
fn two_of_five_commit_nothing_after_two_others_are_suspended() {
	on_chain(HARSH, || {
		set_policy(HALF);
		run(10, &[1, 2, 3]);
		assert_eq!(suspended(), [4, 5]);
		let mut queued = ALL.to_vec();
		// They are still in the session, then left out of the next, and then out of this one.
		for _ in 0..3 {
			assert!(!commits(&[1, 2]));
			rotate(&mut queued, None);
		}
		assert!(!info(4).in_session && commits(&[1, 2, 3]));
		assert_eq!(suspended(), [4, 5], "a round without the turnout suspends nobody");
	});
}

#[test]
fn a_smaller_election_lowers_the_count_from_its_own_session_on() {
	on_chain(r#"{"quota": "1/2"}"#, || {
		set_policy(HALF);
		assert_ok!(Voting::suspend(root(), 4));
		assert_ok!(Voting::step_out(signed(5)));
		let mut queued = ALL.to_vec();
		rotate(&mut queued, Some(&[1, 2, 3]));
		assert!(!commits(&[1, 2]));
		let last = now();
		rotate(&mut queued, None);
		assert!(commits(&[1, 2]) && !round(last).committed);
	});
}

#[test]
fn a_drawn_committee_is_measured_against_its_size() {
	on_chain(r#"{"committeeSize": 2, "quota": "1/2"}"#, || {
		set_policy(HALF);
		assert!(commits(ALL));
		assert!(!commits(&[1]), "one is not over half of two");
	});
}

#[test]
fn nothing_excludes_so_many_that_the_rest_lack_the_turnout() {
	on_chain(HARSH, || {
		set_policy(HALF);
		// Whoever misses a round, another three approve it.
		for missing in [[4, 5], [1, 2], [3, 1]].repeat(6) {
			run(1, &Vec::from_iter(ALL.iter().copied().filter(|who| !missing.contains(who))));
		}
		run(8, ALL);
		assert_eq!(suspended().len(), 2);
		let left = ALL.iter().copied().find(|who| !suspended().contains(who)).unwrap();
		assert_noop!(Voting::suspend(root(), left), Error::<Test>::TooFewValidators);
		assert_noop!(Voting::step_out(signed(left)), Error::<Test>::TooFewValidators);
		assert!(commits(ALL));
	});
}

#[test]
fn two_sides_of_a_split_never_commit_one_height_whoever_is_excluded() {
	let mut rng = ChaCha8Rng::seed_from_u64(23);
	let mut commits_seen = 0;
	for case in 0..60 {
		let mut everyone = ALL.to_vec();
		everyone.shuffle(&mut rng);
		let (one, other) = everyone.split_at(rng.gen_range(1..5));
		let scheme = ["multiplicative", "calibrated"][case % 2];
		let [first, second] = [one, other].map(|side| {
			chain(HARSH, "0.99").execute_with(|| {
				set_policy(&format!(r#"{{"scheme": "{scheme}", "minTurnout": "1/2"}}"#));
				let mut queued = ALL.to_vec();
				for _ in 0..12 {
					let who = rng.gen_range(1..=5);
					let _ = match rng.gen_range(0..5) {
						0 => Voting::suspend(root(), who),
						1 => Voting::step_out(signed(who)),
						2 => Voting::step_in(signed(who)),
						3 => Voting::reinstate(root(), who),
						_ => {
							rotate(&mut queued, None);
							Ok(())
						}
					};
					run(3, side);
				}
				let commit = |it| if let Heard::Commit(round, _) = it { Some(round) } else { None };
				Vec::from_iter(Hearsay::take().into_iter().filter_map(commit))
			})
		});
		assert!(first.iter().all(|round| !second.contains(round)), "case {case}");
		commits_seen += first.len() + second.len();
	}
	assert!(commits_seen > 500, "{commits_seen}");
}
