//! The days on which recovery could do worse than stock GRANDPA. Each ends well, and does not once its
//! safeguard is taken out.

use finality_recovery_decision::Settings;
use finality_recovery_model::{Current, Fault, Fault::*, Flaw, Lie, Trial, Violation, SETTINGS};

type Chain = Trial<Current>;

/// A network that has run calmly, and then had `faults`, each for as many slots as stand beside it.
fn after(
	protocol: Current,
	(nodes, settings): (usize, Settings),
	faults: &[(Fault, u64)],
) -> Result<Chain, Violation> {
	let mut trial = Trial::new(protocol, nodes, settings, 0);
	trial.suffer(&[(Down(0), 12)])?;
	trial.suffer(faults).map(|()| trial)
}

/// Runs `day` with every safeguard, and returns how it ends without `flaw`'s.
fn without<T: PartialEq + std::fmt::Debug>(
	flaw: Flaw,
	expected: T,
	day: impl Fn(Current) -> Result<T, Violation>,
) -> Result<T, Violation> {
	assert_eq!(day(Current(None)), Ok(expected));
	day(Current(Some(flaw)))
}

const FIVE: (usize, Settings) = (5, SETTINGS);
const PATIENT: Settings = Settings { stall_window: 1_800, ..SETTINGS };

#[test]
fn blocks_that_three_confirm_outlast_the_longer_fork_that_two_build_while_they_are_down() {
	let faults = [(Split(0b11000), 12), (Down(0b00111), 60), (Split(0), 0), (Down(0), 0)];
	let day = |it| {
		let mut trial = after(it, (5, PATIENT), &faults)?;
		trial.finalize(0b11111, 20).map(|_| trial.reverted())
	};
	assert_eq!(without(Flaw::VotesChooseNothing, 0, day), Err(Violation::Reverted));
}

#[test]
fn a_confirmed_block_is_lost_if_only_its_confirmations_author_knows_and_that_goes_away() {
	// Node 1 makes a block in slot 16, with votes for that of slot 15. Nodes 3 and 4 have seen neither.
	let unheard = [(Down(0), 2), (Split(0b11000), 1), (Down(0b00101), 30), (Down(0b00010), 0)];
	let faults = [&unheard[..], &[(Split(0), 20), (Down(0), 0)]].concat();
	let mut trial = after(Current(None), (5, PATIENT), &faults).unwrap();
	trial.finalize(0b11111, 20).unwrap();
	assert_eq!(trial.reverted(), 1);
}

#[test]
fn a_split_after_an_order_leaves_one_side_finalizing() {
	let day = |it| {
		let mut trial = after(it, FIVE, &[(Order, 1), (Split(0b11000), 160)])?;
		trial.finalize(0b00111, 10).map(drop)
	};
	let flawed = without(Flaw::OrderIsNotSettled, (), day);
	assert!(matches!(flawed, Err(Violation::Conflict | Violation::Disagreement)), "{flawed:?}");
}

/// After `faults` both sides could hand over, if a node took its key's heartbeats for its own.
fn only_marks_keep_one_side_from_finalizing(faults: &[(Fault, u64)]) {
	let faults = [faults, &[(Split(0), 0)]].concat();
	let day = |it| after(it, FIVE, &faults)?.finalize(0b11111, 50).map(drop);
	let flawed = without(Flaw::MarksAreIgnored, (), day);
	assert!(matches!(flawed, Err(Violation::Conflict | Violation::Disagreement)), "{flawed:?}");
}

#[test]
fn a_voter_that_moves_to_an_empty_disk_and_the_other_side_completes_no_second_majority() {
	only_marks_keep_one_side_from_finalizing(&[
		(Split(0b11000), 50),
		(Wipe(2), 0),
		(Split(0b11100), 80),
	]);
}

#[test]
fn a_voter_that_is_restored_from_a_backup_completes_no_second_majority() {
	let restored = [(BackUp(2), 8), (Split(0b11000), 50), (Restore, 0), (Split(0b11100), 80)];
	only_marks_keep_one_side_from_finalizing(&restored);
}

#[test]
fn a_key_on_both_sides_of_a_split_completes_no_second_majority() {
	only_marks_keep_one_side_from_finalizing(&[(Spare(2), 10), (Split(0b000111), 80)]);
}

#[test]
fn a_voter_counts_for_a_recovery_again_once_its_spare_has_stopped() {
	let faults = [(Spare(2), 30), (Retire, 20), (Down(0b11000), 0)];
	after(Current(None), FIVE, &faults).unwrap().finalize(0b00111, 42).unwrap();
}

#[test]
fn a_majority_that_was_ordered_out_and_returns_cut_off_finalizes_nothing() {
	// They return as soon as the two have finalized.
	let day = |it| {
		let mut trial = after(it, FIVE, &[(Down(0b11100), 25), (Order, 0)])?;
		trial.finalize(0b00011, 50)?;
		trial.suffer(&[(Split(0b11100), 0), (Down(0), 120), (Split(0), 0)])?;
		trial.finalize(0b11111, 30).map(drop)
	};
	for flaw in [Flaw::GapsAreIgnored, Flaw::OrdersAreHasty] {
		let flawed = without(flaw, (), day);
		assert!(matches!(flawed, Err(Violation::Conflict | Violation::Disagreement)), "{flawed:?}");
	}
}

#[test]
fn at_the_defaults_those_whom_an_order_left_out_stay_out() {
	let faults = [(Down(0), 400), (Down(0b11100), 30), (Order, 600)];
	let mut trial = after(Current(None), (5, Settings::default()), &faults).unwrap();
	assert_eq!((trial.voters(), trial.handovers(), trial.standard_changes()), (&[0, 1][..], 1, 0));
	trial.finalize(0b00011, 10).unwrap();
}

#[test]
fn at_the_defaults_twelve_blocks_of_silence_are_enough_for_an_order_whenever_the_dead_last_spoke() {
	// A calm node speaks once in 100 blocks, and two of five make twelve blocks in 30 slots. The order
	// waits 66 slots, which is 26 blocks.
	for calm in (0..12).chain(80..110) {
		let faults = [(Down(0), calm), (Down(0b11100), 30), (Order, 0)];
		let mut trial = after(Current(None), (5, Settings::default()), &faults).unwrap();
		assert_eq!(trial.finalize(0b00011, 46).err(), None, "after {calm} slots");
	}
}

#[test]
fn a_false_set_id_does_not_stop_an_order() {
	let liar = [(Corrupt(4, Lie::NextSet), 0), (Mute(0b10000), 0)];
	let stall = [liar, [(Down(0b01000), 0), (Rotate(0b10111), 25)]].concat();
	let day = |it| {
		let mut trial = after(it, (5, PATIENT), &stall)?;
		trial.suffer(&[(Order, 0)])?;
		trial.finalize(0b00111, 20).map(drop)
	};
	assert!(matches!(without(Flaw::OneClaimIsEnough, (), day), Err(Violation::Stall(_))));
}

#[test]
fn at_a_majority_that_masks_a_liar_its_lock_cannot_hide_a_block_that_may_be_final() {
	// Four crash at any step of finalizing without the liar, whose fork outgrows theirs. Three return.
	let day = |it| {
		let network = (5, Settings { majority_percent: 60, ..SETTINGS });
		itertools::iproduct!(0..5, 0..10).try_for_each(|(calm, slots)| {
			let alone = [(Corrupt(4, Lie::Anywhere), calm), (Split(0b10000), slots)];
			let rest = [(Down(0b01111), 50), (Mute(0b10000), 0), (Split(0), 0), (Down(0b00001), 0)];
			after(it, network, &[&alone[..], &rest].concat())?.finalize(0b01110, 60).map(drop)
		})
	};
	assert_eq!(without(Flaw::OneLockIsEnough, (), day), Err(Violation::Conflict));
}

#[test]
fn four_voters_stay_four_and_so_outlast_failures_that_come_one_at_a_time() {
	let day = |it| {
		let mut trial =
			after(it, (4, PATIENT), &[(Down(0b1000), 60), (Down(0), 4), (Down(0b100), 0)])?;
		trial.finalize(0b1011, 6).map(|_| trial.handovers())
	};
	assert_eq!(without(Flaw::SilentAlwaysLeave, 0, day), Err(Violation::NeedlessRemoval));
}

#[test]
fn a_validator_that_the_set_needs_is_seated_at_once() {
	let settings = Settings { return_after: 300, change_interval: 100, ..SETTINGS };
	let day = |it| {
		let trial = after(it, (5, settings), &[(Down(0b11000), 60), (Down(0), 40)])?;
		Ok(trial.voters().len())
	};
	assert!(matches!(without(Flaw::ReturnsWait, 5, day), Err(Violation::Narrower(_))));
}

#[test]
fn voters_that_hear_no_votes_are_no_heirs() {
	let day = |it| {
		let mut trial = after(it, FIVE, &[(Mute(0b11000), 120)])?;
		trial.finalize(0b00111, 10).map(|_| trial.handovers())
	};
	assert!(matches!(without(Flaw::DeafAreReady, 1, day), Err(Violation::Stall(_))));
}

#[test]
fn a_newcomer_with_no_node_gets_no_seat() {
	let day = |it| {
		let mut trial = after(
			it,
			(3, PATIENT),
			&[(Rotate(0b011), 20), (Down(0b100), 20), (Rotate(0b111), 30)],
		)?;
		trial.finalize(0b011, 6).map(|_| trial.handovers())
	};
	assert!(matches!(without(Flaw::NewKeysAreTrusted, 0, day), Err(Violation::Stall(_))));
}

#[test]
fn after_a_long_outage_the_rest_get_a_grace_in_which_to_return() {
	let settings = Settings { stall_window: 60, ..SETTINGS };
	let day = |it| {
		let mut trial = after(
			it,
			(5, settings),
			&[(Down(0b11100), 400), (Down(0b11000), 50), (Down(0b10000), 0)],
		)?;
		trial.finalize(0b01111, 20).map(|_| trial.handovers())
	};
	assert_eq!(without(Flaw::NotesAreLost, 0, day), Ok(1));
}

#[test]
fn one_liar_stops_nothing_and_changes_the_set_less_and_less_often() {
	let changes = |protocol, lie| {
		let mut trial = after(protocol, FIVE, &[(Corrupt(4, lie), 3_000)]).unwrap();
		trial.finalize(0b01111, 10).unwrap();
		assert_eq!(trial.handovers(), 0, "{lie:?}");
		trial.standard_changes()
	};
	// A strike takes two changes, and doubles a wait of at least 4 blocks up to 1,024. So 3,000 blocks
	// hold a dozen.
	let most = 2 * 12;
	for lie in Lie::ALL {
		let changes = changes(Current(None), lie);
		assert!(changes <= most, "{lie:?} caused {changes} changes");
	}
	assert!(changes(Current(Some(Flaw::NotesAreLost)), Lie::Flicker) > 2 * most);
}

#[test]
fn a_rotation_that_falls_due_in_a_stall_leaves_no_header_at_which_a_relayer_stops() {
	let unjustified = |slots_before_rotation| {
		let outage = [(Down(0b11000), slots_before_rotation), (Rotate(0b01111), 60), (Down(0), 40)];
		let trial = after(Current(None), FIVE, &outage).unwrap();
		assert_eq!((trial.handovers(), trial.voters()), (1, &[0, 1, 2, 3][..]));
		trial.unjustified()
	};
	// The chain takes up to 10 blocks to learn of the stall, which three of five make in 17 slots.
	let counts: Vec<_> = (0..30).map(unjustified).collect();
	assert!(counts[0] == 1 && counts[17..].iter().all(|count| *count == 0), "{counts:?}");
}
