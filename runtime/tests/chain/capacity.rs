//! Full blocks and the largest committee.

use crate::harness::*;
use frame_support::{
	dispatch::DispatchClass::{Normal, Operational},
	traits::{Get, Hooks, IntegrityTest},
	weights::{constants::WEIGHT_REF_TIME_PER_MILLIS, Weight},
};
use sp_core::crypto::UncheckedFrom;
use sp_runtime::transaction_validity::InvalidTransaction::ExhaustsResources;

fn max_block() -> Weight {
	<<Runtime as frame_system::Config>::BlockWeights as Get<frame_system::limits::BlockWeights>>::get().max_block
}

/// Adds transactions of falling size until not even the smallest fits.
fn fill(mut size: u64, make: impl Fn(u64) -> RuntimeCall) {
	while size > 0 {
		if let Err(error) = apply(signed(Alice, make(size))) {
			assert_eq!(error, ExhaustsResources.into());
			size /= 4;
		}
	}
}

fn remark(length: u64) -> RuntimeCall {
	frame_system::Call::remark { remark: vec![0; length as usize] }.into()
}

/// `call`, in its own class, with a claim to `time` picoseconds.
fn weighing(time: u64, call: RuntimeCall) -> RuntimeCall {
	let (call, weight) = (Box::new(call), Weight::from_parts(time, 0));
	pallet_sudo::Call::sudo_unchecked_weight { call, weight }.into()
}

fn heavy(time: u64) -> RuntimeCall {
	weighing(time, remark(0))
}

#[test]
fn a_block_full_of_ordinary_transactions_still_takes_every_vote() {
	on_chain(json!({}), || {
		let by_weight = || fill(max_block().ref_time(), heavy);
		let by_length = || fill(1 << 20, remark);
		for fill_block in [&by_weight as &dyn Fn(), &by_length] {
			next_block();
			fill_block();
			for who in FIVE {
				assert_eq!(apply(attest(who, now() - 1, hash_of(now() - 1))), Ok(()));
			}
		}
	});
}

#[test]
fn the_block_that_changes_the_session_takes_votes() {
	on_chain(json!({"timing": {"sessionBlocks": 2}}), || {
		next_block();
		assert_eq!(apply(signed(Alice, remark(0))), Err(ExhaustsResources.into()));
		assert_eq!(FIVE.map(|who| apply(attest(who, 1, hash_of(1)))), [Ok(()); 5]);
	});
}

/// The author needs that long, and then each peer that imports the block.
#[test]
fn transactions_of_both_classes_fill_at_most_a_third_of_a_slot() {
	let operational =
		|time| weighing(time, frame_system::Call::set_heap_pages { pages: 64 }.into());
	on_chain(json!({}), || {
		let slot = Aura::slot_duration();
		next_block();
		fill(slot * WEIGHT_REF_TIME_PER_MILLIS, heavy);
		fill(slot * WEIGHT_REF_TIME_PER_MILLIS, operational);
		let used = |class| System::block_weight().get(class).ref_time();
		let millis = (used(Normal) + used(Operational)) / WEIGHT_REF_TIME_PER_MILLIS;
		assert!((slot / 4..=slot / 3).contains(&millis), "{millis} ms of work in a slot of {slot}");
	});
}

#[test]
fn an_election_is_charged_for_every_winner() {
	use frame_election_provider_support::{onchain, WeightInfo};

	fn charge<Election: onchain::Config>(_: Option<onchain::OnChainExecution<Election>>) -> u64 {
		Election::WeightInfo::phragmen(2_000, 1_000, 16).ref_time() / WEIGHT_REF_TIME_PER_MILLIS
	}
	let millis = |places: u32| {
		pallet_staking::ValidatorCount::<Runtime>::put(places);
		charge(None::<<Runtime as pallet_staking::Config>::ElectionProvider>)
	};
	// A thousand passes over 17,000 votes take about two seconds in Wasm.
	on_chain(json!({}), || assert!(millis(1_000) > 2_000 && millis(100) < 400));
}

#[test]
fn the_largest_committee_fits_a_block() {
	sp_io::TestExternalities::default().execute_with(|| {
		<WeightedVoting as IntegrityTest>::integrity_test();
		<FinalityRecovery as IntegrityTest>::integrity_test();
	});
}

#[test]
fn a_thousand_fall_at_an_eras_end_within_a_third_of_a_six_second_slot() {
	let bytes = |index: u32| sp_io::hashing::blake2_256(&index.encode());
	let each = |entry: &dyn Fn(AccountId, [u8; 32]) -> serde_json::Value| -> Vec<_> {
		(0..MAX_VALIDATORS).map(|index| entry(bytes(index).into(), bytes(index))).collect()
	};
	let keys = |raw| SessionKeys {
		aura: sp_core::sr25519::Public::unchecked_from(raw).into(),
		grandpa: sp_core::ed25519::Public::unchecked_from(raw).into(),
		weighted_voting: sp_core::sr25519::Public::unchecked_from(raw).into(),
	};
	// Round 1 is tallied in block 5, which also ends era 0 and elects for era 2.
	let patch = json!({
		"timing": {"sessionBlocks": 5, "eraSessions": 1},
		"balances": {"balances": each(&|who, _| json!([who, 100_000 * UNIT]))},
		"session": {"keys": each(&|who, raw| json!([who, who, keys(raw)]))},
		"staking": {"stakers": each(&|who, _| json!([who, who, 10_000 * UNIT, "Validator"]))},
		"weightedVoting": {"priors": [], "parameters": {"gracePeriod": 0}},
		"votingPolicy": {"minTurnout": null},
	});
	on_chain(patch, || {
		run(3, &[]);
		Executive::finalize_block();
		let reserved = frame_support::storage::with_transaction_unchecked(|| {
			sp_runtime::TransactionOutcome::Rollback(<WeightedVoting as Hooks<u32>>::on_initialize(
				5,
			))
		});
		begin_block();
		Executive::finalize_block();

		let count = |test: fn(&RuntimeEvent) -> bool| {
			System::events().iter().filter(|it| test(&it.event)).count()
		};
		use pallet_weighted_voting::Event::Suspended;
		assert_eq!(
			count(|event| matches!(event, RuntimeEvent::WeightedVoting(Suspended { .. }))),
			997
		);
		assert_eq!(
			count(|event| matches!(
				event,
				RuntimeEvent::Staking(pallet_staking::Event::EraPaid { .. })
			)),
			1
		);

		// The session pallet claims a whole block for any change, in place of measuring it. What was
		// measured is the rest of the claim, and our share of the session's work.
		use pallet_finality_recovery::WeightInfo as _;
		use pallet_weighted_voting::WeightInfo as _;
		type Voting = <Runtime as pallet_weighted_voting::Config>::WeightInfo;
		type Recovery = <Runtime as pallet_finality_recovery::Config>::WeightInfo;
		let claimed = System::block_weight().total().ref_time() - max_block().ref_time();
		let session = Voting::plan_session(1_000)
			+ Voting::change_session(1_000)
			+ Recovery::change_session(1_000);
		assert!(reserved.all_gte(Voting::tally_round(1_000)) && claimed >= reserved.ref_time());
		let limit = 2_000 * WEIGHT_REF_TIME_PER_MILLIS;
		assert!(claimed + session.ref_time() <= limit, "{claimed} + {session}");
	});
}
