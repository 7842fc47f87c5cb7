//! What the judges decide, and what moves their profiles.

use super::mock::*;
use crate::rules::ParameterChanges;

#[test]
fn two_sound_judges_overrule_three_once_the_truth_has_been_told_twice() {
	on_chain(|| {
		// The approvers must lead by 2.555. The two come to weigh ln 4 each, and the three nothing.
		let verdicts = [(); 2].map(|()| {
			let claim = judge("yynnn");
			assert_ok!(Claims::resolve(claim.id, true));
			claim.verdict
		});
		assert_eq!(verdicts, [Rejected, Accepted]);
		assert_eq!(profiles(), ["0.833", "0.833", "0.375", "0.375", "0.375"]);
		assert_eq!(judge("nnyyy").verdict, Rejected);
		assert_eq!(Heard::get(), [(0, Rejected), (1, Accepted), (2, Rejected)]);
		assert_eq!(Claims::overview().fewest, Some(2));
	});
}

#[test]
fn a_verdict_moves_no_profile_and_a_truth_none_but_those_of_judges_who_answered() {
	on_chain(|| {
		let before = Voters::profiles(None, 9);
		let claim = judge("yyyn-");
		assert_eq!(profiles(), ["0.750"; 5]);
		assert_ok!(Claims::resolve_claim(RuntimeOrigin::root(), claim.id, false));
		assert_eq!(profiles(), ["0.500", "0.500", "0.500", "0.800", "0.750"]);
		assert_eq!(
			Claims::claim(0).map(|it| (it.verdict, it.truth)),
			Some((Rejected, Some(false)))
		);
		assert_eq!(Voters::profiles(None, 9), before);
	});
}

#[test]
fn a_verdict_takes_three_blocks_if_all_answer_and_waits_half_the_period_for_the_rest() {
	on_chain(|| {
		let blocks = |sources| {
			let start = now();
			(judge(sources).verdict, now() - start)
		};
		assert_eq!(blocks("yyyyy"), (Accepted, 3));
		assert_eq!(blocks("yyy- "), (Accepted, PERIOD / 2 + 2));
		assert_eq!(blocks("yy-- "), (Undecided, PERIOD / 2 + 2));
	});
}

#[test]
fn the_suspended_do_not_judge_and_still_count_as_elected() {
	on_chain(|| {
		[4, 5].into_iter().for_each(|who| Voters::suspend(RuntimeOrigin::root(), who).unwrap());
		let claim = judge("yy-yy");
		assert_eq!((claim.verdict, claim.votes.len(), claim.elected), (Undecided, 3, 5));
	});
}

#[test]
fn a_full_queue_is_answered_in_two_transactions_a_judge_and_gets_a_verdict_a_block() {
	on_chain(|| {
		let last = [(); 8].map(|()| open())[7];
		(0..2).for_each(|_| step("yyyyy"));
		assert_eq!(work(1, 'y'), None);
		finish(last, "");
		assert_eq!((now(), Heard::get()), (11, Vec::from_iter((0..8).map(|id| (id, Accepted)))));
	});
}

#[test]
fn those_who_answered_longest_ago_make_room_for_new_profiles() {
	on_chain(|| {
		for (id, judges) in [(1, 21..26), (0, 31..36), (2, 1..6)] {
			crate::judges::learn::<Test>(id, judges.map(|who| (who, Approve)), true);
		}
		let kept = Vec::from_iter(Claims::judges().iter().map(|it| it.account));
		assert_eq!(kept, Vec::from_iter((1..6).chain(21..26)));
	});
}

#[test]
fn governance_changes_the_rules_and_keeps_what_it_does_not_name() {
	on_chain(|| {
		let change = |origin, loss: &str| {
			let changes = ParameterChanges { loss_accept: loss.parse().ok(), ..Default::default() };
			Claims::change_rules(origin, changes, None)
		};
		assert!(change(RuntimeOrigin::signed(1), "1").is_err());
		assert_noop!(change(RuntimeOrigin::root(), "0"), Error::<Test>::InvalidParameters);
		assert_eq!(judge("yyynn").verdict, Rejected);
		assert_ok!(change(RuntimeOrigin::root(), "1"));
		assert_eq!(judge("yyynn").verdict, Accepted);
		assert_eq!(Claims::overview().parameters.loss_reject, "0.01".parse().unwrap());
	});
}
