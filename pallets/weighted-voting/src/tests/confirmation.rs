//! A round is confirmed early, and what is confirmed commits.

use super::mock::*;
use crate::{rounds::Mark, VoteBoxes};
use frame_support::traits::Hooks;
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use sp_runtime::DigestItem;
use std::collections::BTreeSet;

const SCHEMES: [&str; 2] = ["multiplicative", "calibrated"];

#[test]
fn each_block_confirms_its_parent_with_all_up_and_with_one_of_five_dead() {
	for scheme in SCHEMES {
		on_chain("{}", || {
			set_policy(&json!({"scheme": scheme, "minTurnout": "1/2"}).to_string());
			assert_eq!(Voting::confirmed(), None);
			for voters in [ALL, &ALL[..4]] {
				for _ in 0..30 {
					run(1, voters);
					assert_eq!(Voting::confirmed(), Some(now() - 1), "{scheme}");
				}
			}
		});
	}
}

#[test]
fn a_header_names_the_latest_confirmed_round_if_there_is_one() {
	let named_by_this_block = || {
		Voting::on_finalize(now().into());
		let logs = System::digest().logs;
		begin_block();
		logs
	};
	let naming = |round: u8| [DigestItem::Consensus(*b"WVOT", vec![round, 0, 0, 0])];
	on_chain("{}", || {
		assert!(named_by_this_block().is_empty());
		ALL.iter().for_each(|who| cast(*who, 1, hash_of(1)).unwrap());
		assert_eq!(named_by_this_block(), naming(1));
		run(2, ALL);
		assert_eq!(named_by_this_block(), naming(4));
		run(8, &ALL[..2]);
		assert_eq!(named_by_this_block(), naming(4), "two of five confirm nothing");
	});
}

#[test]
fn it_takes_the_quota_with_everyone_else_against() {
	on_chain("{}", || {
		next_block();
		// Each weighs ln 9 = 2.197, and the approvers must lead by ln(13 / 1.01) = 2.555.
		for (who, confirmed) in [(1, None), (2, None), (3, None), (4, Some(1))] {
			assert_ok!(include(attestation(who, 1, hash_of(1), 0)));
			assert_eq!(Voting::confirmed(), confirmed);
		}
		run_past(3, &[]);
		assert_eq!(Voting::confirmed(), Some(1), "it stays the latest that is committed");
	});
}

#[test]
fn an_approver_that_an_earlier_round_may_suspend_is_not_counted() {
	on_chain(HARSH, || {
		run(1, &[1, 2, 3]);
		run(1, &[1, 4, 5]);
		assert_eq!(Voting::confirmed(), Some(1), "three of five suffice, but not these three");
		// Now 4 and 5 cannot fail round 1 any more.
		for who in [4, 5] {
			assert_ok!(cast(who, 1, hash_of(1)));
		}
		assert_eq!(Voting::confirmed(), Some(2));
	});
}

#[test]
fn a_round_that_a_prior_waits_for_is_not_confirmed() {
	on_chain("{}", || {
		assert_ok!(Voting::set_prior(root(), 5, decimal("0.99999")));
		run(3, &ALL[..4]);
		assert_eq!(Voting::confirmed(), Some(1));
		run_past(2, &ALL[..4]);
		assert!(!round(2).committed, "one at 11.5 outweighs four at 2.2");
	});
}

fn pick(rng: &mut ChaCha8Rng, choices: &[&'static str]) -> &'static str {
	choices.choose(rng).unwrap()
}

fn any_parameters(rng: &mut ChaCha8Rng) -> String {
	json!({
		"delta": pick(rng, &["0.001", "0.05", "0.3"]),
		"lossReject": pick(rng, &["0.01", "1", "4"]),
		"lossAccept": pick(rng, &["0.5", "12"]),
		"epsilon": pick(rng, &["0.00001", "0.05"]),
		"quota": pick(rng, &["optimal", "1/2", "2/3"]),
		"minWeight": pick(rng, &["0", "0", "1"]),
		"gracePeriod": rng.gen_range(0..10),
		"minValidators": rng.gen_range(1..5),
		"committeeSize": rng.gen_bool(0.2).then_some(4),
	})
	.to_string()
}

/// Anything but a second vote by one who has approved a confirmed round, and so `is_bound`.
fn act(rng: &mut ChaCha8Rng, who: u64, diligence: f64, is_bound: bool) {
	for round in now().saturating_sub(VoteWindow::get()).max(1)..now() {
		let mark = VoteBoxes::<Test>::get(round).and_then(|it| it.get(seat_of(who)));
		let may_vote = mark == Some(Mark::Silent) || !is_bound;
		let _ = match may_vote.then(|| rng.gen::<f64>()) {
			Some(draw) if draw < 0.02 => cast(who, round, foreign(1)),
			Some(draw) if draw < 0.04 => include(attestation(who, round, foreign(2), 0)),
			Some(draw) if draw < diligence && mark == Some(Mark::Silent) => {
				include(attestation(who, round, hash_of(round), 0))
			}
			_ => continue,
		};
	}
	let _ = match rng.gen_range(0..100) {
		0 => Voting::step_out(signed(who)),
		1..30 => Voting::step_in(signed(who)),
		_ => Voting::rejoin(signed(who)),
	};
}

#[test]
fn what_is_confirmed_commits_under_both_schemes() {
	let mut rng = ChaCha8Rng::seed_from_u64(5);
	for scheme in SCHEMES {
		let (mut early, mut rejected) = (0, 0);
		for case in 0..60 {
			VoteWindow::set(*[1, 4, 4, 12].choose(&mut rng).unwrap());
			let (first, prior) = (any_parameters(&mut rng), pick(&mut rng, &["0.6", "0.9"]));
			chain(&first, prior).execute_with(|| {
				let turnout = rng.gen_bool(0.5).then_some("1/2");
				set_policy(&json!({"scheme": scheme, "minTurnout": turnout}).to_string());
				let (mut diligence, mut promised) = ([0.9; 5], BTreeSet::new());
				for _ in 0..80 {
					// Parameters are fixed when a round opens, so a change cannot undo a confirmation.
					if rng.gen_bool(0.02) {
						let next = parameters(&any_parameters(&mut rng));
						assert_ok!(Voting::set_parameters(root(), next));
					}
					for (who, diligence) in (1..).zip(&mut diligence) {
						if rng.gen_bool(0.05) {
							*diligence = *[0.0, 0.3, 0.9, 1.0].choose(&mut rng).unwrap();
						}
						let boxes = promised.iter().filter_map(VoteBoxes::<Test>::get);
						let seat = seat_of(who);
						let mut marks = boxes.filter_map(|it| it.get(seat));
						let is_bound = marks.any(|it| it == Mark::Approved);
						act(&mut rng, who, *diligence, is_bound);
						let tallied = Voting::progress().tallied;
						promised.extend(Voting::confirmed().filter(|round| *round > tallied));
					}
					next_block();
					let Ok(Some(latest)) = Voting::round(None) else { continue };
					let was_promised = promised.remove(&latest.round);
					assert!(latest.committed || !was_promised, "{scheme} {case}: {latest:?}");
					early += u32::from(was_promised);
					rejected += u32::from(!latest.committed);
				}
			});
		}
		assert!(early > 500 && rejected > 500, "{scheme}: {early} confirmed, {rejected} rejected");
	}
}

#[test]
fn a_minority_that_commits_under_the_papers_rule_confirms_nothing() {
	on_chain(HARSH, || {
		run(3, ALL);
		let last = Voting::confirmed();
		run(20, &[1, 2]);
		assert!(last.is_some() && Voting::progress().committed > 10);
		assert_eq!(Voting::confirmed(), last);
	});
}

#[test]
fn a_drawn_committee_confirms_only_if_it_holds_over_half_of_the_elected() {
	for (size, confirms) in [(2, false), (3, true)] {
		on_chain(&format!(r#"{{"committeeSize": {size}}}"#), || {
			run(10, ALL);
			assert!(Voting::progress().committed > 0);
			assert_eq!(Voting::confirmed().is_some(), confirms);
		});
	}
}
