//! Version 1 is safe, and the check finds the split when any safeguard is taken away.

use finality_recovery_model::{Action, Protocol, SAFETY};
use stateright::{Checker, Model};

const DEFAULT: Protocol =
	Protocol { validators: 5, majority_percent: 50, checks_prevotes: true, pledges_bind: true };

fn split_under(protocol: Protocol) -> Vec<Action> {
	let checker = protocol.checker().spawn_bfs().join();
	checker.discovery(SAFETY).expect("the check must find a split").into_actions()
}

#[test]
fn up_to_five_validators_never_finalize_conflicting_blocks() {
	assert_eq!(
		DEFAULT.majority_percent,
		finality_recovery_decision::Settings::default().majority_percent
	);
	for validators in 1..=5 {
		let checker = Protocol { validators, ..DEFAULT }.checker().spawn_bfs().join();
		println!("{validators} validators: {} states", checker.unique_state_count());
		checker.assert_properties();
	}
}

#[test]
fn a_lowered_majority_lets_both_sides_finalize() {
	let steps = split_under(Protocol { majority_percent: 33, ..DEFAULT });
	assert!(steps.iter().any(|step| matches!(step, Action::FinalizeInForcedSet { .. })));
}

#[test]
fn a_majority_at_one_finalized_block_is_not_enough_without_the_check_of_prevotes() {
	let steps = split_under(Protocol { checks_prevotes: false, ..DEFAULT });
	assert!(steps.iter().any(|step| matches!(step, Action::FinalizeInOldSet { .. })));
}

#[test]
fn a_pledge_that_does_not_bind_lets_a_validator_help_both_sides() {
	let steps = split_under(Protocol { pledges_bind: false, ..DEFAULT });
	assert!(steps.iter().any(|step| matches!(step, Action::Pledge { .. })));
}
