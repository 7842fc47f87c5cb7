//! The project's runtime in Wasm, with exports for `scripts/bench`. Each `prepare_` function leaves
//! a state for the host to commit, and returns the input of the `time_` function that goes with it.
//! Times are in nanoseconds.

#![no_std]
// The functions that `wasm_export_functions!` writes take their input from the host by pointer.
#![allow(clippy::not_unsafe_ptr_arg_deref)]

extern crate alloc;

mod election;
mod heartbeats;
mod votes;

use alloc::vec::Vec;
use codec::Encode;
use frame_support::{pallet_prelude::TransactionSource, traits::Authorize};
use pallet_weighted_voting::rules::Scheme;
use sp_core::sr25519::{Public, Signature};
use sp_runtime::{traits::Dispatchable, AccountId32, KeyTypeId};
use weighted_voting_runtime::RuntimeCall;

fn timed(work: impl FnOnce()) -> u64 {
	let start = frame_benchmarking::current_time();
	work();
	(frame_benchmarking::current_time() - start) as u64
}

/// `count` accounts, each with a new key of type `kind` in the host's keystore.
fn validators<Key: From<Public>>(kind: KeyTypeId, count: u32) -> Vec<(AccountId32, Key)> {
	let keys = (0..count).map(|_| sp_io::crypto::sr25519_generate(kind, None));
	keys.map(|key| (key.into(), key.into())).collect()
}

/// What a block does with an authorized transaction, short of the extensions that all of them share.
fn authorize_and_apply<Call: Authorize + Dispatchable>(
	calls: Vec<Call>,
	origin: fn() -> Call::RuntimeOrigin,
) -> u64 {
	timed(|| {
		for call in calls {
			assert!(matches!(call.authorize(TransactionSource::InBlock), Some(Ok(_))));
			assert!(call.dispatch(origin()).is_ok());
		}
	})
}

sp_core::wasm_export_functions! {
	fn prepare_signatures(count: u32) -> Vec<u8> {
		let (kind, message) = (KeyTypeId(*b"bare"), [7; 68]);
		let sign = |(_, key): (_, Public)| (key, sp_io::crypto::sr25519_sign(kind, &key, &message).unwrap(), message);
		validators(kind, count).into_iter().map(sign).collect::<Vec<_>>().encode()
	}

	fn time_signatures(signed: Vec<(Public, Signature, [u8; 68])>) -> u64 {
		timed(|| {
			for (key, signature, message) in &signed {
				assert!(sp_io::crypto::sr25519_verify(signature, message, key));
			}
		})
	}

	fn prepare_heartbeats(count: u32) -> Vec<u8> {
		heartbeats::prepare(count).encode()
	}

	fn time_heartbeats(calls: Vec<heartbeats::RuntimeCall>) -> u64 {
		authorize_and_apply(calls, || frame_system::RawOrigin::Authorized.into())
	}

	fn heartbeat_bytes() -> u32 {
		heartbeats::prepare(1).remove(0).encoded_size() as u32
	}

	fn prepare_votes(committee: u32) -> Vec<u8> {
		votes::prepare(committee).encode()
	}

	fn time_votes(calls: Vec<RuntimeCall>) -> u64 {
		authorize_and_apply(calls, || frame_system::RawOrigin::Authorized.into())
	}

	fn time_first_ten_votes(calls: Vec<RuntimeCall>) -> u64 {
		let ten = calls.iter().take(10).cloned().collect();
		authorize_and_apply(ten, || frame_system::RawOrigin::Authorized.into())
	}

	fn prepare_round(committee: u32) -> Vec<u8> {
		votes::prepare_round(committee, Scheme::Multiplicative).encode()
	}

	fn prepare_calibrated_round(committee: u32) -> Vec<u8> {
		votes::prepare_round(committee, Scheme::Calibrated).encode()
	}

	fn time_round(block: u32) -> u64 {
		timed(|| votes::run_hooks(block))
	}

	fn time_election(validators: u32, nominators: u32) -> (u64, u64) {
		election::time(validators, nominators)
	}

	fn charged_weight(calls: Vec<RuntimeCall>) -> (u64, u64) {
		votes::charged_weight(calls)
	}

	fn state_bytes_after(committee: u32, blocks: u32) -> u64 {
		votes::state_bytes_after(committee, blocks)
	}
}
