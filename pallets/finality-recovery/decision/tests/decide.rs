//! Each rule of the decision, for voters 'a' to 'e' in block 100 with a window of 20.

#![allow(deprecated)]

use finality_recovery_decision::{Decision::*, Reason::*, *};

type Chain = View<char, u8>;

const ANCHOR: (Height, u8) = (95, 0xaa);

fn keys(names: &str) -> Vec<char> {
	names.chars().collect()
}

fn chain(streaks: [i32; 5]) -> Chain {
	let candidates =
		('a'..).zip(streaks).map(|(key, streak)| Candidate { key, streak, benched: false });
	View {
		now: 100,
		settings: Settings {
			stall_window: 20,
			leave_after: 10,
			return_after: 15,
			change_interval: 5,
			..Default::default()
		},
		set_id: 7,
		voters: keys("abcde"),
		successor: None,
		proposal: None,
		last_change: 0,
		last_forced: 0,
		committing: true,
		candidates: candidates.collect(),
		reports: Default::default(),
	}
}

fn reported(mut chain: Chain, names: &str, finalized: Height, pledge: Option<u8>) -> Chain {
	let report = Report { at: 99, set_id: 7, finalized: (finalized, 0), pledge };
	chain.reports.extend(names.chars().map(|key| (key, report.clone())));
	chain
}

fn stalled(names: &str) -> Chain {
	reported(chain([1, 1, 1, -20, -20]), names, 70, None)
}

fn proposed(pledgers: &str) -> Chain {
	let proposal = Some(Proposal { anchor: ANCHOR, voters: keys("abc") });
	reported(View { proposal, ..stalled("abc") }, pledgers, 70, Some(ANCHOR.1))
}

#[test]
fn a_long_silent_voter_leaves_while_a_quorum_responds() {
	assert_eq!(decide(&chain([1, 1, 1, 1, -9])), Wait(NothingToDo));
	assert_eq!(decide(&chain([1, 1, 1, 1, -10])), Standard(keys("abcd")));
	assert_eq!(decide(&chain([1, 1, 1, -1, -10])), Wait(NothingToDo));
	assert_eq!(decide(&View { last_change: 96, ..chain([1, 1, 1, 1, -10]) }), Wait(RateLimited));
	let mut at_minimum = chain([1, 1, 1, 1, -10]);
	at_minimum.settings.min_voters = 5;
	assert_eq!(decide(&at_minimum), Wait(NothingToDo));
}

#[test]
fn a_benched_voter_must_earn_its_return() {
	for (streak, decision) in [(14, Wait(NothingToDo)), (15, Standard(keys("abcde")))] {
		let mut chain = View { voters: keys("abcd"), ..chain([1, 1, 1, 1, streak]) };
		chain.candidates[4].benched = true;
		assert_eq!(decide(&chain), decision);
	}
}

#[test]
fn a_rotation_ignores_the_rate_limit_but_waits_for_the_change_before_it() {
	let mut chain = View { last_change: 99, ..chain([0; 5]) };
	chain.candidates[0].key = 'z';
	assert_eq!(decide(&chain), Standard(keys("bcdez")));
	chain.successor = Some(Successor { at: 90, voters: keys("abc") });
	for (names, decision) in [("ade", Wait(ChangeInFlight)), ("b", Confirm)] {
		chain = reported(chain, names, 90, None);
		chain.reports.values_mut().for_each(|report| report.set_id = 8);
		assert_eq!(decide(&chain), decision);
	}
}

#[test]
fn the_set_is_never_empty() {
	let mut chain = View { voters: keys("z"), ..chain([-1; 5]) };
	chain.candidates.iter_mut().for_each(|candidate| candidate.benched = true);
	assert_eq!(decide(&chain), Standard(keys("abcde")));
	assert_eq!(decide(&View { candidates: vec![], ..chain }), Wait(NothingToDo));
}

#[test]
fn a_proposal_needs_every_condition() {
	assert_eq!(decide(&stalled("abc")), Propose { voters: keys("abc"), finalized: 70 });
	assert_eq!(decide(&stalled("ab")), Wait(TooFewReports));
	assert_eq!(decide(&reported(stalled("ab"), "c", 71, None)), Wait(TooFewReports));
	assert_eq!(
		decide(&View { voters: keys("abde"), ..stalled("ab") }),
		Wait(TooFewReports),
		"half"
	);
	assert_eq!(decide(&View { committing: false, ..stalled("abc") }), Wait(NotCommitting));
	let successor = Some(Successor { at: 75, voters: keys("cde") });
	assert_eq!(decide(&View { successor, ..stalled("abc") }), Wait(TooFewSuccessorReports));
	assert_eq!(
		decide(&reported(stalled(""), "abc", 80, None)),
		Wait(NothingToDo),
		"under a window"
	);
	assert_eq!(
		decide(&View { last_forced: 80, ..stalled("abc") }),
		Wait(NothingToDo),
		"just forced"
	);
	assert_eq!(decide(&View { now: 120, ..stalled("abc") }), Wait(NothingToDo), "old reports");
}

#[test]
fn one_false_report_does_not_even_hold_up_a_standard_change() {
	assert_eq!(decide(&reported(chain([1, 1, 1, 1, -10]), "a", 70, None)), Standard(keys("abcd")));
}

#[test]
fn a_majority_of_pledges_to_this_anchor_forces_the_change() {
	assert_eq!(decide(&proposed("abc")), Force { finalized: 70 });
	assert_eq!(decide(&proposed("ab")), Wait(TooFewPledges));
	assert_eq!(decide(&proposed("ade")), Wait(TooFewPledges), "too few of the new set");
	assert_eq!(decide(&reported(proposed("ab"), "c", 70, Some(0xbb))), Wait(TooFewPledges));
}

#[test]
fn a_proposal_is_withdrawn_when_overtaken_or_ignored() {
	assert_eq!(decide(&reported(proposed("a"), "cde", 96, None)), Withdraw);
	assert_eq!(decide(&View { now: 116, ..proposed("") }), Withdraw);
	assert_eq!(decide(&View { now: 116, ..proposed("a") }), Wait(TooFewPledges));
}

#[test]
fn switched_off_the_set_follows_the_session_and_nothing_is_forced() {
	let off =
		|chain: Chain| View { settings: Settings { enabled: false, ..chain.settings }, ..chain };
	assert_eq!(decide(&off(stalled("abc"))), Wait(SwitchedOff));
	assert_eq!(decide(&off(proposed("abc"))), Withdraw);
	assert_eq!(decide(&off(View { voters: keys("abc"), ..stalled("") })), Standard(keys("abcde")));
}
