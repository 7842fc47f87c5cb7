//! Keeping the suspended from winning places that they cannot use.

use crate::{chosen::Chosen, validators::Roster, Config, WeightInfo};
use alloc::{boxed::Box, collections::BTreeSet};
use frame_election_provider_support::SortedListProvider;
use frame_support::pallet_prelude::*;

type Accounts<T> = Box<dyn Iterator<Item = <T as frame_system::Config>::AccountId>>;

/// A `TargetList` for `pallet-staking` that hides from the election those of `Inner`'s candidates who
/// are suspended or have stepped out. It works with any election provider, and touches no stake and
/// no nomination, so a validator stands again in the first election after its return.
///
/// It hides no more than leaves a candidate for each of the `Places`, and for `min_validators`. While
/// nobody is waiting, a validator thus keeps its place, and returns to it with the next session.
pub struct SkipSuspendedTargets<T, Inner, Places>(PhantomData<(T, Inner, Places)>);

impl<T, Inner, Places> SkipSuspendedTargets<T, Inner, Places>
where
	T: Config,
	Inner: SortedListProvider<T::AccountId>,
	Places: Get<u32>,
{
	fn filter(candidates: Accounts<T>) -> Accounts<T> {
		let needed = Places::get().max(Chosen::<T>::min_validators());
		let surplus = Inner::count().saturating_sub(needed) as usize;
		// Reading the roster is less work than a suspension, and the caller has not weighed it.
		let (roster, mut weight) = (Roster::<T>::load(), T::WeightInfo::suspend());
		let hidden: BTreeSet<_> = roster
			.excluded()
			.inspect(|_| weight.saturating_accrue(T::DbWeight::get().reads(1)))
			.filter(|account| Inner::contains(account))
			.take(surplus)
			.cloned()
			.collect();
		frame_system::Pallet::<T>::register_extra_weight_unchecked(
			weight,
			DispatchClass::Mandatory,
		);
		Box::new(candidates.filter(move |account| !hidden.contains(account)))
	}
}

impl<T, Inner, Places> SortedListProvider<T::AccountId> for SkipSuspendedTargets<T, Inner, Places>
where
	T: Config,
	Inner: SortedListProvider<T::AccountId>,
	Places: Get<u32>,
{
	type Error = Inner::Error;
	type Score = Inner::Score;

	fn iter() -> Accounts<T> {
		Self::filter(Inner::iter())
	}

	fn iter_from(start: &T::AccountId) -> Result<Accounts<T>, Self::Error> {
		Inner::iter_from(start).map(Self::filter)
	}

	/// The hidden too, since staking checks that this is its count of candidates.
	fn count() -> u32 {
		Inner::count()
	}

	fn range() -> (Self::Score, Self::Score) {
		Inner::range()
	}

	fn lock() {
		Inner::lock()
	}

	fn unlock() {
		Inner::unlock()
	}

	fn contains(id: &T::AccountId) -> bool {
		Inner::contains(id)
	}

	fn get_score(id: &T::AccountId) -> Result<Self::Score, Self::Error> {
		Inner::get_score(id)
	}

	fn on_insert(id: T::AccountId, score: Self::Score) -> Result<(), Self::Error> {
		Inner::on_insert(id, score)
	}

	fn on_update(id: &T::AccountId, score: Self::Score) -> Result<(), Self::Error> {
		Inner::on_update(id, score)
	}

	fn on_remove(id: &T::AccountId) -> Result<(), Self::Error> {
		Inner::on_remove(id)
	}

	fn unsafe_regenerate(
		all: impl IntoIterator<Item = T::AccountId>,
		score_of: Box<dyn Fn(&T::AccountId) -> Option<Self::Score>>,
	) -> u32 {
		Inner::unsafe_regenerate(all, score_of)
	}

	fn unsafe_clear() {
		Inner::unsafe_clear()
	}

	#[cfg(feature = "try-runtime")]
	fn try_state() -> Result<(), sp_runtime::TryRuntimeError> {
		Inner::try_state()
	}

	#[cfg(feature = "runtime-benchmarks")]
	fn score_update_worst_case(id: &T::AccountId, is_increase: bool) -> Self::Score {
		Inner::score_update_worst_case(id, is_increase)
	}
}
