//! The price of weight.

use crate::harness::*;
use frame_support::{dispatch::DispatchClass, weights::Weight};
use frame_system::limits::BlockWeights;
use pallet_transaction_payment::{Multiplier, NextFeeMultiplier};

/// What a transfer would pay for its weight, over that weight.
fn price() -> f64 {
	let call =
		pallet_balances::Call::transfer_keep_alive { dest: Bob.to_account_id().into(), value: 1 };
	let weight = TransactionPayment::query_info(signed(Alice, call.clone()), 0).weight;
	let fees = TransactionPayment::query_fee_details(signed(Alice, call), 0);
	fees.inclusion_fee.unwrap().adjusted_weight_fee as f64 / weight.ref_time() as f64
}

fn fill(blocks: u32, class: DispatchClass) {
	let limits: BlockWeights = <Runtime as frame_system::Config>::BlockWeights::get();
	let room = limits.get(class).max_total.unwrap().ref_time();
	for _ in 0..blocks {
		System::register_extra_weight_unchecked(Weight::from_parts(room, 0), class);
		next_block();
	}
}

#[test]
fn weight_keeps_its_price_in_empty_blocks_and_in_those_full_of_votes() {
	on_chain(json!({}), || {
		run(3, &FIVE);
		assert_eq!(price(), 1.0);
		fill(3, DispatchClass::Operational);
		assert_eq!(price(), 1.0);
	});
}

#[test]
fn the_price_rises_with_full_blocks_and_falls_after_them() {
	on_chain(json!({}), || {
		fill(10, DispatchClass::Normal);
		// A full block is three quarters over the target, and each step is a thousandth of that.
		let expected = (10.0 * 0.75 / 1_000.0f64).exp();
		assert!((price() - expected).abs() < 1e-6, "{}", price());
		run(31, &FIVE);
		assert_eq!(price(), 1.0);
	});
}

#[test]
fn a_chain_whose_price_fell_to_nothing_under_an_earlier_runtime_has_one_again() {
	on_chain(json!({}), || {
		NextFeeMultiplier::<Runtime>::put(Multiplier::from_u32(0));
		next_block();
		assert_eq!(price(), 1.0);
	});
}
