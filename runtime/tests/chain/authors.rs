//! The slots of silent validators go to the live. Here a block is made only if its slot's author is up.

use crate::harness::*;
use frame_support::{assert_noop, assert_ok, traits::DisabledValidators};
use sp_consensus_aura::{sr25519::AuthorityId, ConsensusLog, AURA_ENGINE_ID};
use sp_runtime::DispatchError::BadOrigin;

const THREE: [Who; 3] = [Alice, Bob, Charlie];

fn slot() -> u64 {
	pallet_aura::CurrentSlot::<Runtime>::get().into()
}

/// Makes a block as nodes would, and returns its author and how many slots it took.
fn author_block(authors: &[Who], voters: &[Who]) -> (Who, u64) {
	let header = Executive::finalize_block();
	let changes = header.digest.logs.iter().filter_map(|it| it.consensus_try_to(&AURA_ENGINE_ID));
	let is_change = |it: &_| matches!(it, ConsensusLog::<AuthorityId>::AuthoritiesChange(_));
	assert!(changes.filter(is_change).count() <= 1, "light clients refuse two");

	let (list, last) = (pallet_aura::Authorities::<Runtime>::get(), slot());
	let up = |slot: u64| {
		let key = &list[slot as usize % list.len()];
		Some((*authors.iter().find(|who| AuthorityId::from(who.public()) == *key)?, slot))
	};
	let (author, slot) = (last + 1..).take(list.len()).find_map(up).expect("blocks go on");
	let in_session = Session::validators();
	begin_block_at(slot);
	let paid = Some(author.to_account_id()).filter(|it| in_session.contains(it));
	assert_eq!(pallet_authorship::Pallet::<Runtime>::author(), paid);
	for who in voters {
		let _ = apply(attest(*who, now() - 1, hash_of(now() - 1)));
	}
	(author, slot - last)
}

/// The percentage of slots that have a block, over `blocks` in which `up` author and vote.
pub fn filled(blocks: u64, up: &[Who]) -> u64 {
	100 * blocks / (0..blocks).map(|_| author_block(up, up).1).sum::<u64>()
}

fn is_plain() -> bool {
	Aura::authorities_len() == Session::validators().len()
}

/// Dave and Eve have been dead for 20 blocks.
fn in_an_outage(test: impl FnOnce()) {
	on_chain(json!({"timing": {"eraSessions": 100}}), || {
		assert_eq!(filled(10, &FIVE), 100);
		filled(20, &THREE);
		test();
	});
}

#[test]
fn three_of_five_fill_the_slots_share_them_evenly_and_are_paid_for_them() {
	in_an_outage(|| {
		let points = || {
			let mut all = pallet_staking::ErasRewardPoints::<Runtime>::get(0).individual;
			FIVE.map(|who| all.remove(&who.to_account_id()).unwrap_or(0) / 20)
		};
		let before = points();
		assert!((0..3).all(|_| filled(42, &THREE) >= 95));
		let earned: Vec<_> = points().iter().zip(before).map(|(now, then)| now - then).collect();
		assert_eq!(earned, [42, 42, 42, 0, 0]);
	});
}

#[test]
fn one_that_returns_has_its_share_within_20_blocks() {
	in_an_outage(|| {
		let four = [Alice, Bob, Charlie, Dave];
		filled(15, &four);
		assert!((0..5).any(|_| author_block(&four, &four).0 == Dave) && !is_plain());
		filled(15, &FIVE);
		assert!(is_plain());
	});
}

#[test]
fn blocks_go_on_when_only_the_passed_over_are_left() {
	for left in [&[Dave, Eve][..], &[Eve]] {
		in_an_outage(|| {
			assert!(author_block(left, left).1 <= 65);
			// From its first block on, it has a full turn again.
			assert!((0..10).all(|_| author_block(left, left).1 <= 10));
			assert!(is_plain());
		});
	}
}

/// Dave and Eve were suspended while they were down, and have left the session.
fn with_two_suspended(is_enabled: bool, test: impl FnOnce()) {
	let parameters = json!({"delta": "0.5", "lossReject": "1", "gracePeriod": 0});
	on_chain(json!({"weightedVoting": {"parameters": parameters}}), || {
		assert_ok!(LiveAuthors::set_enabled(RuntimeOrigin::root(), is_enabled));
		filled(45, &THREE);
		assert_eq!((profile(Eve).status, Session::validators().len()), (Status::Suspended, 3));
		test();
	});
}

#[test]
fn the_suspended_carry_the_chain_on_at_the_pace_of_stock_when_all_others_are_lost() {
	for is_enabled in [true, false] {
		with_two_suspended(is_enabled, || {
			assert!(filled(63, &THREE) >= 95);
			assert!(author_block(&[Dave, Eve], &[]).1 <= 33);
			filled(2, &[Dave, Eve]);
			assert_eq!(filled(60, &[Dave, Eve]), 40);
		});
	}
}

#[test]
fn a_suspended_validator_whose_node_runs_has_one_slot_in_the_list_until_it_is_back_in_the_session()
{
	with_two_suspended(true, || {
		let eves = |blocks| (0..blocks).filter(|_| author_block(&FIVE, &FIVE).0 == Eve).count();
		assert_eq!(eves(130), 2);
		assert_ok!(WeightedVoting::reinstate(RuntimeOrigin::root(), Eve.to_account_id()));
		while Session::validators().len() == 3 {
			assert!(pallet_aura::Authorities::<Runtime>::get().contains(&Eve.public().into()));
			eves(1);
		}
		assert!(eves(33) >= 8);
	});
}

#[test]
fn the_minority_of_a_split_never_speeds_up() {
	on_chain(json!({}), || {
		filled(10, &FIVE);
		// Charlie's votes stop a round before the others'.
		filled(1, &[Alice, Bob, Dave, Eve]);
		for _ in 0..30 {
			filled(1, &[Alice, Bob]);
			assert!(is_plain());
		}
	});
}

#[test]
fn a_majority_of_those_who_remain_in_the_session_is_not_enough() {
	on_chain(json!({}), || {
		for who in [Dave, Eve] {
			assert_ok!(WeightedVoting::suspend(RuntimeOrigin::root(), who.to_account_id()));
		}
		filled(45, &THREE);
		assert_eq!(Session::validators().len(), 3);
		filled(20, &[Alice, Bob]);
		assert!(is_plain());
	});
}

#[test]
fn one_that_authors_but_cannot_vote_is_passed_over_for_one_pass_at_most() {
	on_chain(json!({}), || {
		let authors: Vec<_> = (0..145).map(|_| author_block(&FIVE, &FIVE[..4]).0).collect();
		// Her third miss is tallied within 10 blocks, and the list then has 33 places.
		assert_eq!(authors[45..].iter().filter(|who| **who == Eve).count(), 20);
	});
}

#[test]
fn a_disabled_validator_is_refused_in_its_own_slots_alone() {
	in_an_outage(|| {
		let index = Session::validators().iter().position(|it| *it == Bob.to_account_id());
		assert!(Session::disable_index(index.unwrap() as u32));
		let mut bobs = Vec::new();
		for (place, key) in (0..).zip(pallet_aura::Authorities::<Runtime>::get()) {
			let is_bob = key == Bob.public().into();
			assert_eq!(LiveAuthors::is_disabled(place), is_bob);
			bobs.extend(is_bob.then_some(place));
		}
		assert_eq!((bobs.len(), &bobs), (21, &LiveAuthors::disabled_validators()));
	});
}

#[test]
fn a_pause_or_governance_restores_the_list() {
	in_an_outage(|| {
		assert_noop!(LiveAuthors::set_enabled(RuntimeOrigin::signed(Bob.into()), false), BadOrigin);
		assert_ok!(LiveAuthors::set_enabled(RuntimeOrigin::root(), false));
		filled(1, &THREE);
		assert_eq!(filled(30, &THREE), 60);
		assert_ok!(LiveAuthors::set_enabled(RuntimeOrigin::root(), true));
		filled(1, &THREE);
		assert!(!is_plain());
		assert_ok!(WeightedVoting::set_paused(RuntimeOrigin::root(), true));
		filled(1, &THREE);
		assert!(is_plain());
	});
}

#[test]
fn a_chain_that_gains_the_pallet_waits_for_governance() {
	on_chain(json!({"timing": {"sessionBlocks": 600}}), || {
		let _ = sp_io::storage::clear_prefix(&sp_io::hashing::twox_128(b"LiveAuthors"), None);
		filled(20, &THREE);
		assert!(is_plain());
		assert_ok!(LiveAuthors::set_enabled(RuntimeOrigin::root(), true));
		assert!(filled(42, &THREE) >= 93);
	});
}
