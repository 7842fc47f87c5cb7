//! Rounds in some blocks only.

use super::mock::*;
use crate::{RoundPruned, MAX_PACES};
use frame_support::traits::{Authorize, Hooks};
use sp_runtime::transaction_validity::{
	InvalidTransaction::{Future, Stale},
	TransactionSource,
};

fn set_interval(blocks: u32) {
	set_policy(&format!(r#"{{"roundInterval": {blocks}}}"#));
}

#[test]
fn the_window_counts_blocks_and_grace_and_streaks_count_rounds() {
	on_chain(r#"{"gracePeriod": 4}"#, || {
		set_interval(10);
		run(13, &[1]);
		assert_eq!(cast(2, 11, hash_of(11)), Err(Stale.into()));
		assert_ok!(cast(2, 10, hash_of(10)));
		run_past(20, &[1]);
		assert_eq!((Voting::kept_rounds(), Voting::round(Some(15))), (vec![1, 10, 20], Ok(None)));
		assert_eq!((info(1).streak, info(1).status), (3, Status::Grace));
		assert_eq!(votes(10)[1], (2, Vote::Approve));
		run_past(30, &[1]);
		assert_eq!((info(1).streak, info(1).status), (4, Status::Active));
	});
}

#[test]
fn an_interval_that_a_scheduler_sets_ahead_of_our_hook_holds_from_the_next_block() {
	on_chain("{}", || {
		set_interval(10);
		run(13, ALL);
		Voting::on_finalize(14);
		System::initialize(&15, &hash_of(14), &Default::default());
		set_interval(1);
		Voting::on_initialize(15);
		run_past(16, ALL);
		assert_eq!(Voting::kept_rounds(), [1, 10, 16]);
		assert_eq!(round(10).block_hash, hash_of(10));
	});
}

#[test]
fn an_early_vote_is_held_only_for_a_block_with_a_round() {
	on_chain("{}", || {
		set_interval(10);
		run(7, ALL);
		for (block, verdict) in [(9, Some(Future.into())), (10, None)] {
			System::set_block_number(block.into());
			let call = attestation(1, block, hash_of(block), 0);
			assert_eq!(call.authorize(TransactionSource::External).unwrap().err(), verdict);
		}
	});
}

#[test]
fn a_block_between_rounds_is_charged_for_none() {
	on_chain("{}", || {
		set_interval(10);
		run(7, ALL);
		assert!(Voting::on_initialize(9).ref_time() * 4 < Voting::on_initialize(10).ref_time());
	});
}

#[test]
fn the_history_keeps_its_depth_in_rounds_through_changes_of_interval() {
	on_chain("{}", || {
		let mut expected = vec![1];
		for (interval, blocks) in [(1, 20), (8, 200), (3, 20), (50, 130), (1, 3), (7, 30)] {
			set_interval(interval);
			for _ in 0..blocks {
				run(1, ALL);
				expected.extend(now().is_multiple_of(interval).then_some(now()));
				let tallied: Vec<_> =
					expected.iter().copied().filter(|it| it + WINDOW < now()).collect();
				let (pruned, kept) =
					tallied.split_at(tallied.len().saturating_sub(HISTORY as usize));
				assert_eq!(Voting::kept_rounds(), kept);
				assert!(kept.iter().all(|number| round(*number).block_hash == hash_of(*number)));
				if let Some(last) = pruned.last() {
					assert_eq!(Voting::round(Some(*last)), Err(RoundPruned { oldest: kept[0] }));
				}
			}
		}
	});
}

#[test]
fn after_more_changes_than_it_remembers_the_earliest_rounds_count_as_pruned() {
	on_chain("{}", || {
		run(5, ALL);
		for change in 0..MAX_PACES {
			set_interval(1_000 + change);
			run(1, ALL);
		}
		assert!(Voting::round(Some(3)).is_err());
		run_past(1_015, ALL);
		assert_eq!((Voting::kept_rounds(), members(1_015).len()), (vec![1_015], 5));
	});
}

#[test]
fn a_former_validator_is_kept_for_as_many_rounds_as_ever() {
	on_chain("{}", || {
		set_interval(5);
		start_session(&ALL[..4]);
		for (rounds, is_kept) in [(FORGET_AFTER - 1, true), (FORGET_AFTER, false)] {
			run_past(5 * rounds, &ALL[..4]);
			start_session(&ALL[..4]);
			assert_eq!(Voting::profile(&5).is_some(), is_kept);
		}
	});
}
