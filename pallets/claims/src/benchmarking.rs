//! Every call and hook at its worst: the most judges, and every place for an open claim taken.

#![allow(missing_docs, clippy::arithmetic_side_effects, clippy::unwrap_used)]

use crate::{
	answers::{payload, seal, Given, Steps},
	rules::claims::{Answer, Scheme},
	*,
};
use alloc::vec::Vec;
use frame_benchmarking::v2::*;
use frame_support::{
	pallet_prelude::*,
	traits::{fungible::Mutate, Authorize},
};
use frame_system::RawOrigin;
use sp_runtime::{traits::TrailingZeroInput, RuntimeAppPublic};

const SALT: [u8; 32] = [7; 32];

fn any_claim<T: Config>() -> T::Claim {
	Decode::decode(&mut TrailingZeroInput::zeroes()).unwrap()
}

fn rich<T: Config<Currency: Mutate<T::AccountId>>>() -> T::AccountId {
	let who = whitelisted_caller();
	T::Currency::set_balance(
		&who,
		T::Currency::minimum_balance() + T::Deposit::get() * 1_000u32.into(),
	);
	who
}

/// Seats `judges` judges, fills the list of profiles with others, and opens `claims` claims.
fn prepare<T: Config>(judges: u32, claims: u32) -> T::AuthorityId {
	let key = T::AuthorityId::generate_pair(None);
	Voting::<T>::prepare_electorate(judges, key.clone());
	let former =
		(0..T::MaxProfiles::get()).map(|index| (account("former", index, 0), Answer::Approve));
	judges::learn::<T>(0, former, true);
	(0..claims).for_each(|_| _ = docket::open::<T>(any_claim::<T>(), MIN_PERIOD, None).unwrap());
	key
}

/// Gives each of the first `seats` seats what `given` makes of each open claim, and ends the sealing.
fn fill_seals<T: Config>(seats: u32, given: impl Fn(T::Hash, &T::AccountId) -> Given<T::Hash>) {
	let mut hearings = Hearings::<T>::get();
	for seat in 0..seats as u16 {
		let (who, _) = Voting::<T>::holder(seat).unwrap();
		let all = hearings.iter().map(|it| (it.subject, given(it.subject, &who)));
		Seals::<T>::insert(seat, BoundedVec::truncate_from(all.collect()));
	}
	hearings.iter_mut().for_each(|it| it.sealed = it.panel.len() as u32);
	Hearings::<T>::put(hearings);
}

/// Seat 0 reveals all its answers. A block reads and writes the open claims once, so `wait` pays for that.
fn reveals<T: Config>() -> (u32, Steps<T::Hash>, Signature<T>) {
	let key = prepare::<T>(T::MaxValidators::get(), MAX_OPEN);
	fill_seals::<T>(1, |subject, who| Given::Sealed(seal::<T>(subject, who, true, SALT)));
	frame_benchmarking::benchmarking::add_to_whitelist(Hearings::<T>::hashed_key().to_vec().into());
	let steps: Vec<_> =
		Hearings::<T>::get().iter().map(|it| (it.subject, Step::Reveal(true, SALT))).collect();
	let (best, steps) = (docket::now::<T>() - 1, BoundedVec::truncate_from(steps));
	let signature = key.sign(&payload::<T>(0, best, &steps)).unwrap();
	(best, steps, signature)
}

fn close_first<T: Config>() {
	hearing::close_one::<T>(docket::now::<T>() + T::KeepFor::get());
}

#[benchmarks(where T::Currency: Mutate<T::AccountId>)]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn submit() {
		prepare::<T>(T::MaxValidators::get(), MAX_OPEN - 1);
		let who = rich::<T>();
		#[extrinsic_call]
		_(RawOrigin::Signed(who), any_claim::<T>());
		assert_eq!(Hearings::<T>::get().len() as u32, MAX_OPEN);
	}

	#[benchmark]
	fn authorize_answer() {
		let (best, steps, signature) = reveals::<T>();
		let call = Call::<T>::answer { seat: 0, best, steps, signature };
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn answer() {
		let (best, steps, signature) = reveals::<T>();
		#[extrinsic_call]
		_(RawOrigin::Authorized, 0, best, steps, signature);
		assert!(Hearings::<T>::get().iter().all(|it| it.revealed == 1));
	}

	/// No claim is due. The write is that of the block's answers.
	#[benchmark]
	fn wait() {
		prepare::<T>(T::MaxValidators::get(), MAX_OPEN);
		#[block]
		{
			hearing::close_one::<T>(docket::now::<T>());
			Hearings::<T>::put(Hearings::<T>::get());
		}
		assert_eq!(Hearings::<T>::get().len() as u32, MAX_OPEN);
	}

	#[benchmark]
	fn close(n: Linear<1, { T::MaxValidators::get() }>) {
		prepare::<T>(n, MAX_OPEN);
		fill_seals::<T>(n, |_, _| Given::Revealed(true));
		#[block]
		{
			close_first::<T>();
		}
		assert_eq!(Pallet::<T>::claim(0).unwrap().count(Answer::Approve) as u32, n);
	}

	/// Every judge is new, and takes the place of a former one.
	#[benchmark]
	fn resolve_claim() -> Result<(), BenchmarkError> {
		prepare::<T>(T::MaxValidators::get(), 2);
		fill_seals::<T>(T::MaxValidators::get(), |_, _| Given::Revealed(true));
		(0..2).for_each(|_| close_first::<T>());
		let origin =
			T::ResolveOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, 1, true);
		let moved = Judges::<T>::get().into_iter().filter(|(_, (_, latest))| *latest == 1);
		assert_eq!(moved.count() as u32, T::MaxValidators::get());
		Ok(())
	}

	#[benchmark]
	fn forget() {
		prepare::<T>(T::MaxValidators::get(), 0);
		docket::open::<T>(any_claim::<T>(), MIN_PERIOD, Some(rich::<T>())).unwrap();
		close_first::<T>();
		#[block]
		{
			docket::forget_one::<T>(docket::now::<T>() + T::KeepFor::get());
		}
		assert!(Pallet::<T>::claim(0).is_none());
	}

	#[benchmark]
	fn change_rules() -> Result<(), BenchmarkError> {
		let origin =
			T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, Default::default(), Some(Scheme::Multiplicative));
		assert_eq!(CurrentCourt::<T>::get().scheme, Scheme::Multiplicative);
		Ok(())
	}

	impl_benchmark_test_suite!(Pallet, crate::tests::mock::empty_state(), crate::tests::mock::Test);
}
