//! Every call, authorization and hook at its worst.

#![allow(missing_docs, clippy::arithmetic_side_effects, clippy::unwrap_used)]

use crate::{
	decision::{
		chain::{Memory, Presence},
		Ballot, Heartbeat, Height, Lock, Pledge, Promise, Settings,
	},
	late::{Ending, Signatures, MAX_ENDINGS},
	memory::{MemoryOf, Remembered},
	roll::Attendee,
	state::{State, Validator},
	*,
};
use alloc::vec::Vec;
use core::ops::Range;
use frame_benchmarking::v2::*;
use frame_support::{pallet_prelude::*, traits::Authorize};
use frame_system::{
	pallet_prelude::{BlockNumberFor, HeaderFor},
	BlockHash, RawOrigin,
};
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};
use sp_runtime::{app_crypto::ed25519::Signature, traits::TrailingZeroInput, RuntimeAppPublic};

const NOW: Height = 1 << 20;

fn key(index: u32) -> AuthorityId {
	account("key", index, 0)
}

fn keys(indices: Range<u32>) -> Vec<AuthorityId> {
	indices.map(key).collect()
}

/// A chain with voters `0..n`, and as many others as the session's validators, so that no
/// two sets overlap.
fn populate<T: Config>(n: u32) -> Vec<(T::AccountId, AuthorityId)> {
	frame_system::Pallet::<T>::set_block_number(NOW.into());
	CurrentSettings::<T>::kill();
	CurrentMemory::<T>::kill();
	let incoming: Vec<(T::AccountId, _)> =
		(n..2 * n).map(|i| (account("validator", i, 0), key(i))).collect();
	let validators =
		incoming.iter().cloned().map(|(account, key)| Validator { account, key, benched: true });
	Validators::<T>::put(BoundedVec::truncate_from(validators.collect()));
	let mut state = State::default();
	Pallet::<T>::install(&mut state, keys(0..n));
	Pallet::<T>::call_roll(&mut Pallet::<T>::view(&state));
	state.save::<T>();
	incoming
}

/// The longest that a heartbeat can be, with a pledge to ballot `pledged` and a promise to `promised`.
fn full_heartbeat<T: Config>(promised: u64, pledged: Option<u64>) -> Heartbeat<T::Hash> {
	let anchor = frame_system::Pallet::<T>::parent_hash();
	let ballot = |number| Ballot { number, anchor };
	let promise = Promise {
		ballot: ballot(promised),
		lock: Some(Lock { round: 1, block: (1, anchor) }),
		lock_is_here: true,
		pledge: pledged.map(|number| Pledge { ballot: ballot(number), block: (NOW, anchor) }),
	};
	Heartbeat {
		at: NOW - 1,
		parent: anchor,
		set_id: 0,
		finalized: 1,
		is_stalled: true,
		is_ready: true,
		anchor: Some(anchor),
		promise: Some(promise),
	}
}

fn attendee<T: Config>(heartbeat: Heartbeat<T::Hash>) -> Attendee<T::Hash> {
	let mut presence = Presence::new(0);
	presence.record(heartbeat, 0, &Settings::default());
	Attendee { presence, signature: Some([0; 64].into()) }
}

/// Gives keys `0..3n` this heartbeat, and makes a review due.
fn all_send<T: Config>(n: u32, heartbeat: Heartbeat<T::Hash>) {
	(0..3 * n).for_each(|index| Attendance::<T>::insert(key(index), attendee::<T>(heartbeat)));
	State::request_review::<T>();
}

/// A memory with as many strikes as can be stored, since those outlast their keys' seats.
fn memory_with_strikes<T: Config>() -> MemoryOf<T> {
	let strikes = (keys(0..<T as pallet_grandpa::Config>::MaxAuthorities::get()), Height::MAX);
	// The 14 bytes of a memory with no ballot, and then no alarm and no order.
	let stored = ([0u8; 14], None::<()>, None::<()>, Some(strikes), true).encode();
	Decode::decode(&mut TrailingZeroInput::new(&stored)).unwrap()
}

/// Voters, successors and validators, `n` of each, who have all promised to the open ballot. It is
/// an ordered one, which needs no stall and has one more list to go by.
fn promise_all<T: Config>(n: u32) {
	populate::<T>(n);
	Successors::<T>::put(BoundedVec::truncate_from(keys(2 * n..3 * n)));
	CurrentState::<T>::mutate(|state| state.successor_at = Some(2));
	Remembered::<T>::put(memory_with_strikes::<T>());
	Remembered::<T>::order_handover(Memory::order);
	Pallet::<T>::call_roll(&mut Pallet::<T>::view(&CurrentState::<T>::get()));
	all_send::<T>(n, full_heartbeat::<T>(0, None));
	// It gathers promises for four blocks.
	frame_system::Pallet::<T>::set_block_number((NOW - 4).into());
	Pallet::<T>::review_if_due(NOW - 4);
	frame_system::Pallet::<T>::set_block_number(NOW.into());
	all_send::<T>(n, full_heartbeat::<T>(1, None));
}

/// The same once they have pledged, when the ballots take the most room.
fn pledge_to_ballot<T: Config>(n: u32) {
	promise_all::<T>(n);
	Pallet::<T>::review_if_due(NOW);
	all_send::<T>(n, full_heartbeat::<T>(1, Some(1)));
}

fn signed_heartbeat<T: Config>() -> (AuthorityId, Heartbeat<T::Hash>, AuthoritySignature) {
	populate::<T>(1);
	let (key, heartbeat) = (AuthorityId::generate_pair(None), full_heartbeat::<T>(1, Some(1)));
	Attendance::<T>::insert(&key, attendee::<T>(Heartbeat { at: 1, ..heartbeat }));
	BlockHash::<T>::insert(BlockNumberFor::<T>::from(heartbeat.at - 1), heartbeat.parent);
	let genesis = BlockHash::<T>::get(BlockNumberFor::<T>::zero());
	let signature = key.sign(&heartbeat_payload(&genesis, &heartbeat)).unwrap();
	(key, heartbeat, signature)
}

/// The set whose ending is listed last.
const LAST_ENDED: u64 = u64::MAX;

/// As many handovers wait as can. The parent block made the last, and `voters` are its old set.
fn fill_endings<T: Config>(voters: Vec<(AuthorityId, Option<Signature>)>) {
	let ending = |back: u32| Ending {
		set_id: LAST_ENDED - u64::from(back),
		number: NOW - 1 - back,
		hash: Some(T::Hash::default()),
	};
	let endings: Vec<_> = (0..MAX_ENDINGS).rev().map(ending).collect();
	let voters = Signatures::<T>::truncate_from(voters);
	endings.iter().for_each(|it| OldVoters::<T>::insert(it.set_id, &voters));
	Endings::<T>::put(BoundedVec::truncate_from(endings));
}

/// The last voter of the greatest set, with the precommit that makes its quorum.
fn deciding_precommit<T: Config>() -> (AuthorityId, AuthoritySignature) {
	frame_system::Pallet::<T>::set_block_number(NOW.into());
	let voter = AuthorityId::generate_pair(None);
	let block = (NOW - 1, T::Hash::default());
	let payload = certificate::late_precommit_payload::<HeaderFor<T>>(LAST_ENDED, block);
	let signature = voter.sign(&payload).unwrap();
	let count = <T as pallet_grandpa::Config>::MaxAuthorities::get();
	let quorum = decision::quorum(count as usize) as u32;
	let others = (1..count).map(|index| (key(index), (index < quorum).then(|| [0; 64].into())));
	fill_endings::<T>(others.chain([(voter.clone(), None)]).collect());
	LastJustified::<T>::put(NOW - 1);
	(voter, signature)
}

#[benchmarks]
mod benchmarks {
	use super::*;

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

	#[benchmark]
	fn authorize_heartbeat() {
		let (key, news, signature) = signed_heartbeat::<T>();
		let call = Call::<T>::heartbeat { key, heartbeat: news, signature };
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn heartbeat() {
		let (key, news, signature) = signed_heartbeat::<T>();
		#[extrinsic_call]
		_(RawOrigin::Authorized, key.clone(), news, signature);
		assert_eq!(Pallet::<T>::heartbeats([key.clone()].into()), [(key, news)]);
	}

	#[benchmark]
	fn hand_over() -> Result<(), BenchmarkError> {
		let origin =
			T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
		pledge_to_ballot::<T>(<T as pallet_grandpa::Config>::MaxAuthorities::get());
		let before = Remembered::<T>::get();
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin);
		assert_ne!(Remembered::<T>::get(), before);
		Ok(())
	}

	#[benchmark]
	fn authorize_late_precommit() {
		let (key, signature) = deciding_precommit::<T>();
		let call = Call::<T>::late_precommit { set_id: LAST_ENDED, key, signature, at: NOW };
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn late_precommit() {
		let (key, signature) = deciding_precommit::<T>();
		#[extrinsic_call]
		_(RawOrigin::Authorized, LAST_ENDED, key, signature, NOW);
		assert_eq!(LastJustified::<T>::get(), Some(NOW));
	}

	#[benchmark]
	fn note_parent() {
		frame_system::Pallet::<T>::set_block_number(NOW.into());
		fill_endings::<T>(Vec::new());
		#[block]
		{
			Pallet::<T>::note_parent(NOW - 1);
		}
		assert_eq!(LatestChange::<T>::get().unwrap().0, NOW - 1);
	}

	/// Three whole sets are heard and their promises judged, which outweighs every other step of a
	/// ballot.
	#[benchmark]
	fn review_ballot(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		promise_all::<T>(n);
		#[block]
		{
			Pallet::<T>::review_if_due(NOW);
		}
		assert!(Pallet::<T>::agenda().ballot.unwrap().is_called);
	}

	/// Two whole sets give way to a third, and the oldest handover stops waiting.
	#[benchmark]
	fn review_handover(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		pledge_to_ballot::<T>(n);
		fill_endings::<T>(keys(0..n).into_iter().map(|key| (key, None)).collect());
		#[block]
		{
			Pallet::<T>::review_if_due(NOW);
		}
		assert_eq!(CurrentState::<T>::get().forced_changes, 1);
	}

	/// A whole new set is heard, and its margin weighed, before a rotation to it.
	#[benchmark]
	fn review_seating(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		populate::<T>(n);
		Pallet::<T>::bench(|_| false);
		Remembered::<T>::put(memory_with_strikes::<T>());
		let stalled = full_heartbeat::<T>(0, None);
		let calm = Heartbeat { finalized: NOW - 1, is_stalled: false, promise: None, ..stalled };
		all_send::<T>(n, calm);
		#[block]
		{
			Pallet::<T>::review_if_due(NOW);
		}
		assert_eq!(Successors::<T>::get().len() as u32, n);
	}

	/// `n` keys join the roll, which outweighs leaving it.
	#[benchmark]
	fn enrol(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		Roll::<T>::take().iter().for_each(Attendance::<T>::remove);
		let mut view = decision::chain::View::new(NOW, Default::default(), Settings::default());
		view.voters = keys(0..n);
		#[block]
		{
			Pallet::<T>::call_roll(&mut view);
		}
		assert_eq!(Roll::<T>::get().len() as u32, n);
	}

	#[benchmark]
	fn change_session(n: Linear<1, { <T as pallet_grandpa::Config>::MaxAuthorities::get() }>) {
		let incoming = populate::<T>(n);
		#[block]
		{
			Pallet::<T>::change_session(incoming.iter().map(|(who, key)| (who, key.clone())));
		}
		assert_eq!(Validators::<T>::get().len() as u32, n);
	}

	impl_benchmark_test_suite!(Pallet, crate::tests::mock::empty_state(), crate::tests::mock::Test);
}
