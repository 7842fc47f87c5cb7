//! The guarantee holds, and the check finds it broken when any safeguard is taken away.
//! `MODEL_SEEDS` sets how many schedules of each random kind are run.

use finality_recovery_model::{check, Current, Flaw, Misled, Outcome, Schedule, Violation};

fn seeds() -> std::ops::Range<u64> {
	0..std::env::var("MODEL_SEEDS").map_or(2_000, |it| it.parse().expect("a number"))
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
	let behind = outcomes.iter().map(|it| it.behind).max();
	let (runs, dropped) = (outcomes.len(), count(|it| it.dropped > 0));
	let sum = |part: fn(&Outcome) -> usize| outcomes.iter().map(part).sum::<usize>();
	let (confirmed, reverted) = (sum(|it| it.confirmed), sum(|it| it.reverted));
	println!("{dropped} dropped a rotation; {reverted} of {confirmed} confirmed blocks were lost");
	println!(
		"{runs} schedules, the slowest {slowest:?} blocks, {behind:?} behind stock: {coverage:?}"
	);
	assert!(coverage.iter().all(|(_, runs)| *runs > 0), "{coverage:?}");
}

/// The systematic schedules, in an order that soon reaches every shape.
fn scattered() -> impl Iterator<Item = Schedule> {
	const PRIME: usize = 7_919;
	let all: Vec<_> = Schedule::systematic().collect();
	(0..all.len()).map(move |index| all[index * PRIME % all.len()].clone())
}

/// Fails unless some schedule makes `flaw` break the guarantee in a way that passes `test`.
fn is_found(flaw: Flaw, test: fn(&Violation) -> bool) {
	is_found_from(0, flaw, test)
}

/// The same for a rare case, with the first random seed to try.
fn is_found_from(seed: u64, flaw: Flaw, test: fn(&Violation) -> bool) {
	let mut schedules = scattered().zip((seed..).map(Schedule::random)).flat_map(<[_; 2]>::from);
	let found = schedules
		.by_ref()
		.take(40_000)
		.position(|it| check(Current(Some(flaw)), &it).is_err_and(|it| test(&it)));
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
	all_hold(seeds().map(Schedule::random));
}

#[test]
fn it_holds_with_any_settings_and_with_orders_lost_disks_and_liars() {
	all_hold(seeds().map(Schedule::wild));
}

#[test]
fn precommits_after_a_promise_lead_to_a_conflict() {
	is_found_from(6_800, Flaw::PromisesDoNotBind, is_conflict);
}

#[test]
fn promises_without_locks_lead_to_a_conflict() {
	is_found(Flaw::LocksAreHidden, is_conflict);
}

#[test]
fn going_by_the_fewest_locks_lets_a_wiped_voter_finalize_against_its_promise() {
	is_found(Flaw::FewestLocksAreEnough, is_conflict);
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
fn preferring_length_to_the_vote_reverts_a_block_that_a_majority_holds() {
	is_found(Flaw::VotesChooseNothing, |it| *it == Violation::Reverted);
}

#[test]
fn showing_grandpa_every_signal_leads_to_a_stall() {
	is_found(Flaw::EverySignalCounts, |it| matches!(it, Violation::Stall(_)));
}

#[test]
fn a_late_precommit_before_finality_leads_a_light_client_onto_a_fork() {
	is_found(Flaw::LatePrecommitsAreHasty, |it| *it == Violation::Outsider(Misled::OntoAFork));
}

#[test]
fn scheduling_a_repeated_rotation_again_puts_a_light_client_a_set_ahead() {
	is_found(Flaw::RepeatsAreScheduled, |it| *it == Violation::Outsider(Misled::InItsCount));
}

#[test]
fn a_lowered_majority_leads_to_two_handovers_of_one_set() {
	let mut schedules = scattered().map(|mut schedule| {
		schedule.settings.majority_percent = 33;
		schedule
	});
	assert!(schedules.any(|it| check(Current(None), &it).err() == Some(Violation::Disagreement)));
}
