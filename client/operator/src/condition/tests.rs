use super::*;
use crate::account::tests::account;
use pallet_finality_recovery::decision::{chain::Obstacle, Settings};
use pallet_weighted_voting::rules::Policy;
use pallet_weighted_voting_rpc::Round;
use serde_json::json;

fn round(approvals: usize, rejection: Option<&str>) -> Round {
	let vote = |index| if index < approvals { "approve" } else { "absent" };
	let member =
		|index| json!({"account": "", "vote": vote(index), "profile": "0.9", "weight": "1"});
	let round = json!({
		"round": 96, "blockHash": "", "committed": rejection.is_none(), "rejection": rejection,
		"quota": "0.627", "totalWeight": "5", "approvingWeight": approvals.to_string(),
		"votes": Vec::from_iter((0..5).map(member)),
	});
	serde_json::from_value(round).unwrap()
}

fn running() -> Finality {
	Finality { finalized: 98, voters: 5, heard: 3, regular: 5, validators: 5, ..Default::default() }
}

/// All that is said in block 100, at a least turnout of 1/2.
fn words(finality: Finality, is_paused: bool, latest: &Round) -> String {
	let policy = serde_json::from_value(json!({"minTurnout": "1/2"})).unwrap();
	let voting = Voting { is_paused, policy, turnout_base: 5, latest: Some(latest), profiles: &[] };
	let clock = Clock { best: 100, slot: Duration::from_secs(2) };
	json!(Condition::of(clock, Duration::ZERO, &finality, Some(&voting))).to_string()
}

#[track_caller]
fn assert_says(words: String, expected: &[&str]) {
	expected.iter().for_each(|it| assert!(words.contains(it), "no {it:?} in {words}"));
}

#[test]
fn a_stop_of_finality_is_told_long_before_the_window_ends_and_with_what_comes_next() {
	let calm = round(5, None);
	assert_says(words(running(), false, &calm), &["\"isWell\":true", "The chain is well"]);
	let stopped = || Finality { finalized: 80, ..running() };
	let with = |settings| Finality { settings, ..stopped() };
	let short = Settings { stall_window: 20, ..Default::default() };
	for (finality, next) in [
		(stopped(), "at #120, in 20 blocks (40 seconds or more)"),
		(Finality { heard: 2, ..stopped() }, "Only 2 of 5 voters are heard, and recovery needs 3"),
		(Finality { obstacle: Obstacle::OrderWaits, ..stopped() }, "first waits 66 slots"),
		(Finality { obstacle: Obstacle::MayBeOrderedOut, ..stopped() }, "recovery needs 4 of 5"),
		(Finality { forced_at: Some(99), ..stopped() }, "Block #99 has handed finality"),
		(Finality { obstacle: Obstacle::TooFewPledges, ..stopped() }, "agreeing on a handover"),
		(with(Settings { enabled: false, ..short }), "switched off"),
		(with(short), "once 3 of 5 voters report the stall"),
		(Finality { obstacle: Obstacle::TooFewLive, ..with(short) }, "Fewer than 3 validators"),
	] {
		let expected = ["\"isWell\":false", "Finality has stopped at #80, 20 blocks ago.", next];
		let words = words(finality, false, &calm);
		assert!(!words.contains("hand-over"), "this may be one side of a split: {words}");
		assert_says(words, &expected);
	}
}

#[test]
fn a_pause_and_each_kind_of_rejection_are_told_apart() {
	let rejected = |approvals, reason| words(running(), false, &round(approvals, Some(reason)));
	assert_says(words(running(), true, &round(5, None)), &["paused", "`resume`"]);
	assert_says(rejected(2, "turnout"), &["only 2 of 5 members", "over 1/2 of the elected"]);
	assert_says(rejected(3, "quota"), &["60.0% of the weight", "quota was 62.7%", "gain weight"]);
	assert_says(rejected(2, "quota"), &["40.0% of the weight", "No weight can make up"]);
}

#[test]
fn a_chain_whose_blocks_have_stopped_is_not_well() {
	let voting = Voting {
		is_paused: false,
		policy: Default::default(),
		turnout_base: 0,
		latest: None,
		profiles: &[],
	};
	let clock = Clock { best: 100, slot: Duration::from_secs(2) };
	let after =
		|seconds| Condition::of(clock, Duration::from_secs(seconds), &running(), Some(&voting));
	assert!(after(60).is_well);
	assert_eq!(after(61).headline, "This node's best block, #100, is 61 seconds old.");
}

#[test]
fn a_handover_that_waits_for_old_voters_is_told_but_leaves_the_chain_well() {
	let waiting = Finality { unjustified: vec![(41, 1), (90, 2)], ..running() };
	let expected =
		["\"isWell\":true", "at #41 waits for 1 more voter ", "at #90 waits for 2 more voters"];
	assert_says(words(waiting, false, &round(5, None)), &expected);
}

#[test]
fn a_suspension_is_told_but_leaves_the_chain_well() {
	let profiles = [account(json!({"status": "suspended"})).profile];
	let (policy, calm) = (Default::default(), round(5, None));
	let voting = Voting {
		is_paused: false,
		policy,
		turnout_base: 5,
		latest: Some(&calm),
		profiles: &profiles,
	};
	let clock = Clock { best: 100, slot: Duration::from_secs(2) };
	let condition = json!(Condition::of(clock, Duration::ZERO, &running(), Some(&voting)));
	assert_says(condition.to_string(), &["\"isWell\":true", "is well", "1 validator is suspended"]);
}

#[test]
fn a_chain_with_silent_validators_is_well_only_while_it_can_spare_one_more() {
	let with = |voters, regular, silent| {
		words(Finality { voters, regular, silent, ..running() }, false, &round(5, None))
	};
	let grave = ["\"isWell\":false", "of 5 validators", "one more failure stops finality"];
	assert_says(with(3, 3, 2), &grave);
	assert_says(with(5, 4, 1), &grave);
	assert_says(with(4, 4, 1), &["\"isWell\":true", "1 of 5 validators is silent."]);
	let three = Finality { voters: 3, regular: 3, validators: 3, ..running() };
	assert_says(words(three, false, &round(5, None)), &["\"isWell\":true", "\"problems\":[]"]);
}

#[test]
fn each_setting_that_was_once_the_default_is_named_with_its_command() {
	let advice = |policy, recovery| {
		Vec::from_iter(settings::unsafe_settings(&policy, &recovery).map(|it| it.next))
	};
	assert_eq!(advice(Policy::default(), Settings::default()), [""; 0]);
	let old = Settings { stall_window: 1_800, majority_percent: 50, ..Default::default() };
	let commands =
		["--min-turnout 1/2", "--auto-rejoin true", "--majority-percent 59", "--stall-window 40"];
	assert_says(advice(Policy::PAPER, old).concat(), &commands);

	let session = Duration::from_secs(40);
	assert!(short_eras(session, 3).unwrap().next.contains("`set-era --sessions 2160`"));
	assert!(short_eras(session, 2_160).is_none());
}

#[test]
fn a_chain_with_one_pallet_is_told_nothing_of_the_other() {
	let clock = Clock { best: 100, slot: Duration::from_secs(2) };
	let no_votes = json!(Condition::of(clock, Duration::ZERO, &running(), None)).to_string();
	assert_says(no_votes, &["is well: blocks are finalized", "\"problems\":[]"]);
	let no_recovery = words(Finality::plain(80, 5), false, &round(5, None));
	assert!(!no_recovery.to_lowercase().contains("recovery"), "{no_recovery}");
	assert_says(no_recovery, &["stopped at #80", "once over two thirds"]);
}
