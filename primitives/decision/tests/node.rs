//! A node's rules, one at a time, for voters 'a' to 'c' with a window of 20.

use finality_recovery_decision::{
	chain::{review, Agenda, Memory, Presence, View},
	node::*,
	*,
};

fn settings() -> Settings {
	Settings { stall_window: 20, ..Default::default() }
}

fn view() -> View<char, u8> {
	let mut view = View::new(100, 99, settings());
	view.voters = vec!['a', 'b', 'c'];
	view.validators = vec![('a', false), ('b', false), ('c', false)];
	view
}

fn node(keys: &str) -> Position<char, u8> {
	let mut node = Position::new((100, 100), 99, 200, |it| *it >= 200);
	(node.voters, node.keys) = (view().voters.into_iter().collect(), keys.chars().collect());
	node
}

fn calm() -> Agenda<char, u8> {
	Agenda::new(view(), Memory::default())
}

/// The agenda of a fork that governance has had open ballot number `number`.
fn ballot(number: u64) -> Agenda<char, u8> {
	let (mut view, mut memory, mut presence) = (view(), Memory::default(), Presence::new(0));
	presence.record(
		node("a").reply(&calm(), &[], &mut Ledger::default(), |_| true)[0].1,
		0,
		&settings(),
	);
	view.presence.extend([('a', presence.clone()), ('b', presence)]);
	memory.order();
	review(&view, &mut memory);
	let mut agenda = Agenda::new(view, memory);
	agenda.ballot.as_mut().unwrap().number = number;
	agenda
}

fn called(number: u64) -> Agenda<char, u8> {
	let mut agenda = ballot(number);
	agenda.ballot.as_mut().unwrap().is_called = true;
	agenda
}

fn promise(agenda: &Agenda<char, u8>, ledger: &mut Ledger<u8>) -> Option<Promise<u8>> {
	node("a").reply(agenda, &[], ledger, |_| true)[0].1.promise
}

#[test]
fn a_promise_names_the_precommit_of_the_latest_round_and_ends_precommits_in_its_set() {
	let mut ledger = Ledger::default();
	assert!(ledger.precommit(0, 5, (70, 7)) && ledger.precommit(0, 4, (80, 8)));
	assert_eq!(
		promise(&ballot(1), &mut ledger).unwrap().lock,
		Some(Lock { round: 5, block: (70, 7) })
	);
	assert!(!ledger.precommit(0, 6, (90, 9)));
	assert!(ledger.precommit(1, 1, (90, 9)));
	assert!(!ledger.precommit(0, 6, (90, 9)), "nor after a crash that takes it back there");
	assert!(ledger.precommit(2, 1, (91, 9)) && !ledger.precommit(0, 6, (90, 9)), "or forgets it");
}

#[test]
fn a_pledge_moves_to_a_greater_ballot_and_never_to_a_lesser() {
	let mut ledger = Ledger::default();
	let mut answer = |agenda| {
		let promise = promise(&agenda, &mut ledger).unwrap();
		(promise.ballot.number, promise.pledge.map(|pledge| pledge.ballot.number))
	};
	assert_eq!(answer(ballot(2)), (2, None));
	assert_eq!(answer(called(1)), (2, None));
	assert_eq!(answer(called(2)), (2, Some(2)));
	assert_eq!(answer(ballot(3)), (3, Some(2)));
	assert_eq!(answer(calm()), (3, Some(2)), "a fork without the ballot ends nothing");
	assert_eq!(answer(called(3)), (3, Some(3)));
}

#[test]
fn after_a_revert_the_rounds_count_anew() {
	let mut ledger = Ledger::default();
	assert!(ledger.precommit(0, 500, (70, 7)));
	ledger.note_revert();
	assert_eq!(promise(&ballot(1), &mut ledger.clone()).unwrap().lock.unwrap().round, 500);
	assert!(ledger.precommit(0, 1, (80, 8)));
	assert_eq!(promise(&ballot(1), &mut ledger).unwrap().lock.unwrap().round, 1);
}

#[test]
fn a_node_that_does_not_know_its_precommits_promises_nothing() {
	let mut ledger = Ledger::begun_in(0);
	assert_eq!(promise(&called(1), &mut ledger), None);
	assert!(ledger.precommit(0, 9, (70, 7)));
	assert!(promise(&ballot(1), &mut ledger).is_some());
}

#[test]
fn a_pledge_from_before_ballots_binds_and_is_named_in_later_promises() {
	let mut ledger = Ledger::begun_in(0);
	ledger.inherit_pledge(0, (90, 9));
	assert!(!ledger.prevote(0, 9, (70, 7)) && !ledger.precommit(0, 9, (70, 7)));
	let pledge = Pledge { ballot: Ballot { number: 0, anchor: 9 }, block: (90, 9) };
	assert_eq!(promise(&ballot(1), &mut ledger).unwrap().pledge, Some(pledge));
}

/// What the node with `mark` sends at block `at`, where the chain's `latest` heartbeat is of its key.
fn beat(ledger: &mut Ledger<u8>, mark: u8, at: u8, latest: Option<Heartbeat<u8>>) -> Heartbeat<u8> {
	let mut node = node("a");
	(node.mark, node.best, node.finalized) = (mark, (at.into(), at), at.into());
	let latest = Vec::from_iter(latest.map(|it| ('a', it)));
	node.reply(&calm(), &latest, ledger, |_| true)[0].1
}

#[test]
fn a_node_knows_its_own_heartbeats_through_restarts_and_a_copy_of_its_disk_does_not() {
	let mut ledger = Ledger::default();
	let first = beat(&mut ledger, 200, 10, None);
	let backup = ledger.clone();
	let same_run = beat(&mut ledger, 200, 110, Some(first));
	let restarted = beat(&mut ledger, 201, 111, Some(same_run));
	let answer = Heartbeat { anchor: Some(105), ..restarted };
	for latest in [same_run, restarted, answer] {
		let (mut original, mut copy) = (ledger.clone(), backup.clone());
		beat(&mut original, 202, 112, Some(latest));
		beat(&mut copy, 203, 112, Some(latest));
		assert_eq!((original.trail.is_in_doubt(), copy.trail.is_in_doubt()), (false, true));
	}
}

#[test]
fn two_nodes_with_one_key_are_both_in_doubt_until_one_has_been_alone_and_finalized() {
	let (mut ledgers, mut latest) = ([Ledger::default(), Ledger::default()], None);
	for at in 1..=40 {
		let (ledger, mark) = (&mut ledgers[usize::from(at % 2)], 200 + at % 2);
		let heartbeat = beat(ledger, mark, at, latest);
		ledger.trail.settle(mark, &heartbeat);
		assert_eq!(ledger.trail.is_in_doubt(), at > 1);
		latest = Some(heartbeat);
	}
	// The other spoke last in block 39.
	let [survivor, _] = &mut ledgers;
	for (at, is_in_doubt) in [(43, true), (46, true), (49, true), (52, false)] {
		let heartbeat = beat(survivor, 200, at, latest);
		survivor.trail.settle(201, &heartbeat);
		assert!(survivor.trail.is_in_doubt(), "only its own mark counts");
		survivor.trail.settle(200, &heartbeat);
		assert_eq!(survivor.trail.is_in_doubt(), is_in_doubt);
		latest = Some(heartbeat);
	}
}

#[test]
fn a_ledger_that_has_moved_signs_no_second_vote_in_a_round() {
	let mut old = Ledger::default();
	assert!(
		old.prevote(3, 8, (70, 7)) && old.precommit(3, 8, (70, 7)) && old.prevote(3, 9, (80, 8))
	);
	let mut new = Ledger::default();
	new.merge(old.clone());
	assert!(
		!new.prevote(3, 1, (90, 9)) && !new.prevote(3, 9, (90, 9)) && !new.precommit(3, 8, (80, 8))
	);
	assert!(
		new.prevote(3, 9, (80, 8)) && new.precommit(3, 9, (90, 9)) && new.prevote(3, 10, (90, 9))
	);

	// GRANDPA's own record stands beside a ledger that has stayed, and a crash may take it a round back.
	old.merge(old.clone());
	assert!(old.prevote(3, 8, (80, 8)) && old.precommit(3, 8, (80, 8)));
}

#[test]
fn a_merge_forgets_no_promise_of_either_ledger() {
	let (mut promised, mut voted) = (Ledger::default(), Ledger::default());
	promise(&called(2), &mut promised);
	assert!(voted.precommit(0, 9, (70, 7)));
	for (mut one, other) in [(promised.clone(), voted.clone()), (voted, promised)] {
		one.merge(other);
		let Promise { ballot, lock, pledge, .. } = promise(&calm(), &mut one).unwrap();
		assert_eq!((ballot.number, lock.unwrap().round, pledge.unwrap().ballot), (2, 9, ballot));
	}
}

#[test]
fn a_node_offers_one_key_and_speaks_for_no_voter_that_it_does_not_run() {
	let senders = |node: Position<_, _>, agenda| -> Vec<_> {
		let replies = node.reply(&agenda, &[], &mut Ledger::default(), |_| true);
		replies.into_iter().map(|(key, heartbeat)| (key, heartbeat.is_ready)).collect()
	};
	assert_eq!(senders(node("cb"), calm()), [('b', true)]);
	let mut rotated = calm();
	rotated.validators = vec!['a', 'c', 'z'];
	assert_eq!(senders(node("bz"), rotated), [('b', false), ('z', true)]);
	let mut foreign = calm();
	foreign.voters.pop();
	assert_eq!(senders(node("a"), foreign), [], "this fork gives its set id to others");
}

#[test]
fn a_stall_takes_a_window_of_blocks_or_twice_as_many_slots() {
	let lags = |steps: &[(Height, Height, Slot)]| -> Vec<_> {
		let mut watch = Watch::default();
		steps
			.iter()
			.map(|&(best, finalized, slot)| watch.observe(best, finalized, slot, &settings()))
			.collect()
	};
	use Lag::*;
	assert_eq!(lags(&[(12, 10, 0), (29, 10, 17), (30, 10, 18)]), [Short, Long, Stalled]);
	assert_eq!(lags(&[(12, 10, 0), (13, 10, 39), (13, 10, 40)]), [Short, Long, Stalled], "backoff");
	assert_eq!(
		lags(&[(30, 10, 0), (12, 10, 1), (13, 11, 2)]),
		[Stalled, Stalled, Short],
		"a reorg"
	);
	assert_eq!(lags(&[(10, 10, 0), (11, 10, 90)]), [Short, Short], "no block for long");
}

#[test]
fn each_set_id_is_enacted_once_and_in_order() {
	use Admission::*;
	assert_eq!([6, 7, 8, 9].map(|id| Admission::of(id, true, 7)), [Hide, Hide, Show, Defer]);
	assert_eq!([6, 7, 8, 9].map(|id| Admission::of(id, false, 7)), [Hide, Hide, Show, Show]);
}

#[test]
fn a_node_is_deaf_once_a_round_is_overdue_with_less_than_a_majority_heard() {
	let (mut hearing, agenda) = (Hearing::default(), calm());
	let mut is_deaf = |round, prevotes, slot| {
		let mut votes = Votes::new((0, round), 3);
		votes.prevotes = prevotes;
		hearing.observe(votes, &agenda, &[], slot)
	};
	assert!(!is_deaf(1, 2, 0) && !is_deaf(2, 1, 1) && !is_deaf(2, 1, 4));
	assert!(is_deaf(2, 1, 5));
	assert!(!is_deaf(2, 2, 6) && !is_deaf(2, 2, 60), "a majority is heard, though no quorum");
}

#[test]
fn a_deaf_node_stays_so_while_its_voter_moves_to_a_new_set() {
	// It hears only its own side, or has prevotes from before the cut.
	for prevotes in [2, 5] {
		let (mut hearing, agenda) = (Hearing::default(), calm());
		let mut is_deaf = |round, voters, prevotes, slot| {
			let mut votes = Votes::new(round, voters);
			votes.prevotes = prevotes;
			hearing.observe(votes, &agenda, &[], slot)
		};
		is_deaf((0, 7), 5, prevotes, 0);
		assert!(is_deaf((0, 7), 5, prevotes, 30));
		assert!(is_deaf((1, 7), 5, prevotes, 31), "the voter is still in the old set");
		assert!(is_deaf((1, 1), 3, 0, 32), "a first round is no advance");
		assert!(!is_deaf((1, 2), 3, 0, 33));
	}
}

#[test]
fn a_deaf_node_asks_for_no_seat_before_the_heirs_have_spoken_in_their_set() {
	let before = |key| node(key).reply(&calm(), &[], &mut Ledger::default(), |_| true)[0];
	let (mut agenda, mut deaf) = (calm(), node("d"));
	agenda.validators.push('d');
	(agenda.set_id, agenda.is_urgent, deaf.set_id, deaf.hears_too_few) = (1, true, 1, true);
	let is_ready =
		|latest: &[_]| deaf.reply(&agenda, latest, &mut Ledger::default(), |_| true)[0].1.is_ready;
	assert!(!is_ready(&["a", "b"].map(before)));
	assert!(is_ready(&["a"].map(before)), "there is no majority to hear");
}

/// The table of `docs/finality-spec.md`. Two majorities must share 2f + 1 voters.
#[test]
fn a_larger_majority_masks_more_liars() {
	let liars = |majority_percent| {
		[10, 30, 100].map(|voters| Settings { majority_percent, ..settings() }.liars_among(voters))
	};
	assert_eq!([50, 59, 66].map(liars), [[0, 0, 0], [0, 2, 9], [1, 4, 16]]);
}

#[test]
fn the_default_majority_is_the_largest_that_heals_an_outage_of_two_fifths_of_any_set() {
	let heals =
		|it: Settings| (1..=1_000).all(|voters| it.majority_of(voters) <= voters - 2 * voters / 5);
	let default = Settings::default();
	assert!(
		heals(default)
			&& !heals(Settings { majority_percent: default.majority_percent + 1, ..default })
	);
}
