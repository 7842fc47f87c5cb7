//! Every call, authorization and hook at its worst.

#![allow(missing_docs, clippy::arithmetic_side_effects, clippy::unwrap_used)]

use crate::{
	decision::{Height, Report, Settings},
	state::{State, Validator},
	*,
};
use alloc::vec::Vec;
use core::ops::Range;
use frame_benchmarking::v2::*;
use frame_support::{pallet_prelude::*, traits::Authorize};
use frame_system::{pallet_prelude::BlockNumberFor, BlockHash, RawOrigin};
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};
use sp_runtime::RuntimeAppPublic;

const NOW: Height = 1 << 20;

fn key(index: u32) -> AuthorityId {
	account("key", index, 0)
}

fn keys(indices: Range<u32>) -> Vec<AuthorityId> {
	indices.map(key).collect()
}

fn stall_report<T: Config>() -> Report<T::Hash> {
	let hash = T::Hash::default();
	Report { at: NOW - 1, set_id: 0, finalized: (1, hash), pledge: Some(hash) }
}

/// Voters `0..n`, and as many others as the session's validators, so that no two sets overlap.
fn populate<T: Config>(n: u32) -> Vec<(T::AccountId, AuthorityId)> {
	frame_system::Pallet::<T>::set_block_number(NOW.into());
	CurrentSettings::<T>::kill();
	let incoming: Vec<(T::AccountId, _)> =
		(n..2 * n).map(|i| (account("validator", i, 0), key(i))).collect();
	let validators =
		incoming.iter().cloned().map(|(account, key)| Validator { account, key, benched: true });
	Validators::<T>::put(BoundedVec::truncate_from(validators.collect()));
	T::VotingRecord::prepare_benchmark(
		&incoming.iter().map(|(who, _)| who.clone()).collect::<Vec<_>>(),
	);
	let mut state = State::default();
	Pallet::<T>::install(&mut state, keys(0..n));
	CurrentState::<T>::put(State { last_report: Some(NOW), ..state });
	incoming
}

/// Makes the session's validators the successors, and has everyone pledge to a proposal.
fn pledge_all<T: Config>(n: u32) {
	Successors::<T>::put(BoundedVec::truncate_from(keys(n..2 * n)));
	Proposed::<T>::put(BoundedVec::truncate_from(keys(0..n)));
	(0..2 * n).for_each(|index| Reports::<T>::insert(key(index), Some(stall_report::<T>())));
	CurrentState::<T>::mutate(|state| {
		state.successor_at = Some(2);
		state.anchor = Some((NOW - 3, Some(T::Hash::default())));
	});
}

fn signed_report<T: Config>() -> (AuthorityId, Report<T::Hash>, AuthoritySignature) {
	populate::<T>(1);
	pledge_all::<T>(1);
	let (voter, report) = (AuthorityId::generate_pair(None), stall_report::<T>());
	Reports::<T>::insert(&voter, Some(Report { at: 0, ..report.clone() }));
	BlockHash::<T>::insert(BlockNumberFor::<T>::one(), report.finalized.1);
	let genesis = BlockHash::<T>::get(BlockNumberFor::<T>::zero());
	let signature = voter.sign(&report_payload(&genesis, &report)).unwrap();
	(voter, report, signature)
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn authorize_report() {
		let (voter, news, signature) = signed_report::<T>();
		let call = Call::<T>::report { voter, report: news, signature };
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn report() {
		let (voter, news, signature) = signed_report::<T>();
		#[extrinsic_call]
		_(RawOrigin::Authorized, voter.clone(), news.clone(), signature);
		assert_eq!(Reports::<T>::get(voter), Some(Some(news)));
	}

	#[benchmark]
	fn set_settings() -> Result<(), BenchmarkError> {
		let origin =
			T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
		let settings = Settings { enabled: false, ..Default::default() };
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, settings);
		assert_eq!(CurrentSettings::<T>::get(), settings);
		Ok(())
	}

	#[benchmark]
	fn quiet_block() {
		CurrentState::<T>::mutate(|state| state.next_review = NOW);
		#[block]
		{
			Pallet::<T>::review_if_due(NOW - 1);
		}
	}

	/// The whole set is replaced.
	#[benchmark]
	fn review_standard(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		populate::<T>(n);
		#[block]
		{
			Pallet::<T>::review_if_due(NOW);
		}
		assert_eq!(Successors::<T>::get().len() as u32, n);
	}

	/// Every report of two whole sets is read and cleared, which outweighs every other decision.
	#[benchmark]
	fn review_forced(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		populate::<T>(n);
		pledge_all::<T>(n);
		#[block]
		{
			Pallet::<T>::review_if_due(NOW);
		}
		assert_eq!(CurrentState::<T>::get().forced_changes, 1);
	}

	/// With a forced change from `note_stalled`.
	#[benchmark]
	fn change_session(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		let incoming = populate::<T>(n);
		pledge_all::<T>(n);
		let two = BlockNumberFor::<T>::from(2u32);
		pallet_grandpa::Stalled::<T>::put((two, two));
		#[block]
		{
			Pallet::<T>::change_session(incoming.iter().map(|(who, key)| (who, key.clone())));
		}
		assert_eq!(CurrentState::<T>::get().forced_changes, 1);
	}

	impl_benchmark_test_suite!(Pallet, crate::tests::mock::empty_state(), crate::tests::mock::Test);
}
