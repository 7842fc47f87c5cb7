//! The guarantee holds, and the check finds it broken when any safeguard is taken away.
//! `MODEL_SEEDS` sets how many random schedules are run.

use finality_recovery_model::{check, Current, Flaw, Outcome, Schedule, Version1, Violation};

fn random() -> impl Iterator<Item = Schedule> {
	let seeds = std::env::var("MODEL_SEEDS").map_or(10_000, |it| it.parse().expect("a number"));
	(0..seeds).map(Schedule::random)
}

fn all_hold(schedules: impl Iterator<Item = Schedule>) {
	let run = |schedule| match check(Current(None), &schedule) {
		Ok(outcome) => outcome,
		Err(violation) => panic!("{violation:?} in {schedule:?}"),
	};
	let outcomes: Vec<_> = schedules.map(run).collect();
	let count = |test: fn(&Outcome) -> bool| outcomes.iter().filter(|it| test(it)).count();
	let coverage = [
		("resumed without the dead", count(|it| it.resumed_after.is_some())),
		("had a handover", count(|it| it.handovers > 0)),
		("had several", count(|it| it.handovers > 1)),
		("called more ballots than they needed", count(|it| it.calls > it.handovers)),
		("signalled one on rival forks", count(|it| it.rival_signals > 0)),
	];
	let slowest = outcomes.iter().filter_map(|it| it.resumed_after).max();
	println!("{} schedules, the slowest {slowest:?} blocks: {coverage:?}", outcomes.len());
	assert!(coverage.iter().all(|(_, runs)| *runs > 0), "{coverage:?}");
}

/// Fails unless some schedule makes `flaw` break the guarantee in a way that passes `test`.
fn is_found(flaw: Flaw, test: fn(&Violation) -> bool) {
	let random = (0..).map(Schedule::random);
	let mut schedules = Schedule::systematic().zip(random).flat_map(<[_; 2]>::from);
	let found = schedules.position(|it| check(Current(Some(flaw)), &it).is_err_and(|it| test(&it)));
	println!("{flaw:?}: schedule {}", found.expect("the check must find the flaw"));
}

fn is_conflict(violation: &Violation) -> bool {
	*violation == Violation::Conflict
}

#[test]
fn it_holds_whatever_strikes_in_whichever_slot_of_a_recovery() {
	all_hold(Schedule::systematic());
}

#[test]
fn it_holds_under_random_faults() {
	all_hold(random());
}

#[test]
fn version_1_deadlocks_with_every_node_up_where_grandpa_alone_resumes() {
	let deadlock = Violation::Stall("TooFewPledges".into());
	let mut schedules = Schedule::systematic().map(Schedule::with_all_back);
	let schedule =
		schedules.find(|it| check(Version1, it).is_err_and(|it| it == deadlock)).unwrap();
	assert!(check(Current(None), &schedule).is_ok());
	assert_eq!(check(Version1, &schedule.without_recovery()).unwrap().handovers, 0);
}

#[test]
fn precommits_after_a_promise_lead_to_a_conflict() {
	is_found(Flaw::PromisesDoNotBind, is_conflict);
}

#[test]
fn promises_without_locks_lead_to_a_conflict() {
	is_found(Flaw::LocksAreHidden, is_conflict);
}

#[test]
fn promises_without_pledges_lead_to_two_handovers_of_one_set() {
	is_found(Flaw::PledgesAreHidden, |it| *it == Violation::Disagreement);
}

#[test]
fn a_ledger_that_is_not_on_disk_leads_to_a_conflict() {
	is_found(Flaw::LedgerIsLost, is_conflict);
}

#[test]
fn following_the_longest_fork_leads_to_a_stall() {
	is_found(Flaw::LongestForkWins, |it| matches!(it, Violation::Stall(_)));
}

#[test]
fn showing_grandpa_every_signal_leads_to_a_stall() {
	is_found(Flaw::EverySignalCounts, |it| matches!(it, Violation::Stall(_)));
}

#[test]
fn a_lowered_majority_leads_to_a_conflict() {
	let mut schedules = Schedule::systematic().map(|mut schedule| {
		schedule.settings.majority_percent = 33;
		schedule
	});
	assert!(schedules.any(|it| check(Current(None), &it).is_err_and(|it| is_conflict(&it))));
}
