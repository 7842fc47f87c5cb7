//! A handover's header schedules its change too, and the old voters justify it as they come back.

use super::{mock::*, nodes::*};
use crate::{
	certificate::{LatePrecommits, Log},
	late::MAX_ENDINGS,
	Call, Event,
};
use codec::Encode;
use frame_support::pallet_prelude::InvalidTransaction::{self, *};
use sp_consensus_grandpa::{ConsensusLog, GRANDPA_ENGINE_ID};
use sp_core::{Pair, H256};

/// What GRANDPA's own voter would sign for `block` in the round of its hash.
fn payload(set_id: u64, block: u32) -> Vec<u8> {
	let hash = hash_of(block);
	let round = u64::from_le_bytes(sp_crypto_hashing::blake2_64(&hash.0)) | 1 << 63;
	let precommit = finality_grandpa::Precommit::new(hash, u64::from(block));
	(finality_grandpa::Message::Precommit(precommit), round, set_id).encode()
}

fn precommit(who: u64, set_id: u64, block: u32) -> Call<Test> {
	let signature = pair(who).sign(&payload(set_id, block));
	Call::late_precommit { set_id, key: key(who), signature, at: now() }
}

fn all_precommit(voters: &[u64], set_id: u64, block: u32) {
	voters.iter().for_each(|who| include(precommit(*who, set_id, block)).unwrap());
}

#[track_caller]
fn assert_refused(call: Call<Test>, cause: InvalidTransaction) {
	assert_eq!(include(call), Err(cause.into()));
}

/// Whether each of this block's GRANDPA logs is a forced change.
fn logs_force() -> Vec<bool> {
	let logs = System::digest().logs;
	let logs = logs.iter().filter_map(|log| log.consensus_try_to(&GRANDPA_ENGINE_ID));
	logs.map(|log: ConsensusLog<u64>| matches!(log, ConsensusLog::ForcedChange(..))).collect()
}

fn justification() -> Option<LatePrecommits<H256>> {
	Log::all(&System::digest()).find_map(|log| match log {
		Log::LatePrecommits(precommits) => Some(precommits),
		_ => None,
	})
}

/// The set id, the block and the missing voters of each handover that waits.
fn waits() -> Vec<(u64, u32, u32)> {
	Recovery::unjustified().iter().map(|it| (it.set_id, it.block.0, it.missing)).collect()
}

/// Returns the handover's block, in the block after it.
fn recover(nodes: &mut Nodes) -> u32 {
	nodes.stall(&[1, 2, 3]);
	nodes.signal_within(30);
	nodes.is_finalizing = true;
	nodes.run(1);
	now() - 1
}

fn order(nodes: &mut Nodes) -> u32 {
	assert_ok!(Recovery::hand_over(RuntimeOrigin::root()));
	nodes.signal_within(30);
	nodes.run(1);
	now() - 1
}

#[test]
fn a_handover_schedules_the_change_that_it_forces_and_says_that_first() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		while !Recovery::agenda().ballot.is_some_and(|it| it.is_called) {
			nodes.run(1);
		}
		let [scheduled, forced] = run(1).try_into().unwrap();
		assert_eq!(scheduled, (vec![1, 2, 3], 0, None));
		assert!(matches!(forced, (voters, 0, Some(_)) if voters == [1, 2, 3]));
		assert_eq!(waits(), [], "a block does not know its own hash");
	});
}

#[test]
fn the_fourth_of_five_completes_the_justification_however_late() {
	Nodes::on_chain(|nodes| {
		let handover = recover(nodes);
		assert_eq!(waits(), [(0, handover, 4)]);
		all_precommit(&[3, 1, 2], 0, handover);
		assert_eq!((waits(), justification()), (vec![(0, handover, 1)], None));
		assert_eq!(Recovery::unjustified()[0].absent, [key(4), key(5)]);

		// Longer than the chain remembers hashes, and with the absent no longer elected.
		start_session(&[1, 2, 3]);
		nodes.run(1_100);
		all_precommit(&[5], 0, handover);
		let signed = |who| (key(who), pair(who).sign(&payload(0, handover)));
		let expected =
			LatePrecommits::new((handover, hash_of(handover)), [1, 2, 3, 5].map(signed).into());
		assert_eq!((waits(), justification()), (vec![], Some(expected)));
		System::assert_last_event(Event::Justified { set_id: 0, block: handover }.into());
		assert_refused(precommit(4, 0, handover), Stale);
		nodes.run(1);
	});
}

#[test]
fn only_an_old_voter_precommits_and_only_once_and_to_that_block() {
	Nodes::on_chain(|nodes| {
		let handover = recover(nodes);
		all_precommit(&[1], 0, handover);
		assert_refused(precommit(1, 0, handover), Stale);
		assert_refused(precommit(6, 0, handover), BadSigner);
		assert_refused(precommit(2, 1, handover), Stale);
		assert_refused(precommit(2, 0, handover - 1), BadProof);
		let signature = pair(2).sign(&payload(0, handover));
		let sent =
			|key, at| Call::late_precommit { set_id: 0, key, signature: signature.clone(), at };
		assert_refused(sent(key(3), now()), BadProof);
		assert_refused(sent(key(2), now() + 1), Future);
		assert_refused(sent(key(2), now() - 9), Stale);
		assert_ok!(include(sent(key(2), now() - 8)));
		assert_eq!(waits(), [(0, handover, 2)]);
	});
}

#[test]
fn a_handover_that_repeats_a_rotation_schedules_nothing_and_the_rotation_is_justified() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		start_session(&[1, 2, 3]);
		assert_eq!(nodes.signal_within(1), (vec![1, 2, 3], 0, None));
		let rotation = now();
		assert_eq!(nodes.signal_within(30).0, [1, 2, 3]);
		assert_eq!((logs_force(), waits()), (vec![true], vec![(0, rotation, 4)]));
		all_precommit(&[1, 2, 3, 4], 0, rotation);
		assert_eq!(justification().unwrap().block, (rotation, hash_of(rotation)));
	});
}

#[test]
fn a_rotation_waits_while_finality_is_known_to_have_stopped() {
	Nodes::on_chain(|nodes| {
		nodes.stall(&[1, 2, 3]);
		nodes.run(10);
		start_session(&[1, 2, 3, 4]);
		assert_eq!(nodes.run(8), []);
		(nodes.live, nodes.is_finalizing) = (vec![1, 2, 3, 4, 5], true);
		assert_eq!(nodes.signal_within(10), (vec![1, 2, 3, 4], 0, None));
	});
}

#[test]
fn a_header_takes_one_justification() {
	Nodes::on_chain(|nodes| {
		let [first, second] = [(); 2].map(|()| order(nodes));
		all_precommit(&[1, 2, 3, 4], 1, second);
		all_precommit(&[1, 2, 3], 0, first);
		assert_refused(precommit(4, 0, first), ExhaustsResources);
		nodes.run(1);
		all_precommit(&[4], 0, first);
		assert_eq!(justification().unwrap().block.0, first);
	});
}

#[test]
fn one_handover_too_many_ends_the_wait_of_the_oldest() {
	Nodes::on_chain(|nodes| {
		let all: Vec<_> =
			(0..=u64::from(MAX_ENDINGS)).map(|set_id| (set_id, order(nodes), 4)).collect();
		assert_eq!(waits(), all[1..]);
		assert_refused(precommit(1, 0, all[0].1), Stale);
	});
}
