//! Keeping the suspended out of the session's validators.

use super::ElectedHeads;
use crate::{chosen::Chosen, validators::Roster, Config, Elected};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec::Vec,
};
use frame_support::{pallet_prelude::*, traits::ValidatorRegistration};
use pallet_session::{historical, SessionManager};
use sp_runtime::traits::{Convert, TrailingZeroInput};
use sp_staking::SessionIndex;

/// The owner of `Elected`.
pub(crate) struct Election<T>(PhantomData<T>);

impl<T: Config> Election<T> {
	/// A session manager need never name a set, and then the session pallet's own is the choice.
	pub fn assume<'a>(validators: impl Iterator<Item = &'a T::AccountId>) {
		if !Elected::<T>::exists() {
			let elected = validators.map(|account| (account.clone(), true)).collect();
			Elected::<T>::put(WeakBoundedVec::force_from(elected, Some("elected validators")));
		}
	}

	/// The latest choice, and whether each of them was let through.
	pub fn latest() -> Vec<(T::AccountId, bool)> {
		Elected::<T>::get().map(WeakBoundedVec::into_inner).unwrap_or_default()
	}

	/// The validators to queue, or `None` to keep the present ones.
	pub fn plan_session<Keys: ValidatorRegistration<T::AccountId>>(
		choice: Option<Vec<T::AccountId>>,
	) -> Option<Vec<T::AccountId>> {
		let before = Elected::<T>::get().map(WeakBoundedVec::into_inner);
		// The last choice was for the session that begins now.
		ElectedHeads::<T>::note(before.as_ref().map_or(0, Vec::len));
		let is_new = choice.is_some();
		let accounts = match choice {
			Some(accounts) => accounts,
			None => before.as_ref()?.iter().map(|(account, _)| account.clone()).collect(),
		};
		let elected = Self::filter_elected::<Keys>(accounts);
		if !is_new && before.as_ref() == Some(&elected) {
			return None;
		}
		let passing = elected.iter().filter(|(_, passes)| *passes);
		let planned = passing.map(|(account, _)| account.clone()).collect();
		Elected::<T>::put(WeakBoundedVec::force_from(elected, Some("elected validators")));
		Some(planned)
	}

	/// Says of each whether it goes into the session. One without keys never does, since the session
	/// pallet would drop it. The excluded do as far as the minimum needs them.
	fn filter_elected<Keys: ValidatorRegistration<T::AccountId>>(
		accounts: Vec<T::AccountId>,
	) -> Vec<(T::AccountId, bool)> {
		let roster = Roster::<T>::load();
		let excluded: BTreeSet<_> = roster.excluded().collect();
		let mut elected: Vec<_> =
			accounts.into_iter().map(|account| (Keys::is_registered(&account), account)).collect();
		let clean = elected.iter().filter(|(has_keys, it)| *has_keys && !excluded.contains(it));
		let minimum = Chosen::<T>::minimum(elected.len() as u32) as usize;
		let lacking = minimum.saturating_sub(clean.count());
		let barred = elected.iter_mut().filter(|(has_keys, it)| *has_keys && excluded.contains(it));
		barred.skip(lacking).for_each(|(passes, _)| *passes = false);
		elected.into_iter().map(|(passes, account)| (account, passes)).collect()
	}
}

/// A session manager that leaves suspended validators out of whatever set `Inner` chooses, and
/// puts them back when their suspension ends, without waiting for `Inner` to choose again.
/// It does the same for those who step out. `Inner` is not told, so stakes are untouched.
///
/// It keeps as many suspended validators as it takes to reach `min_validators` and the turnout. Give the session
/// pallet as `Keys`, so that those who have purged their keys do not count toward that.
///
/// It is a part of [`Manager`](crate::Manager). `NoteHistoricalRoot` goes outside it, to see the set that runs.
pub struct SkipSuspended<T, Inner, Keys>(PhantomData<(T, Inner, Keys)>);

/// Takes every validator to have session keys.
#[cfg(any(test, feature = "runtime-benchmarks"))]
pub(crate) struct AssumeKeys;

#[cfg(any(test, feature = "runtime-benchmarks"))]
impl<AccountId> ValidatorRegistration<AccountId> for AssumeKeys {
	fn is_registered(_: &AccountId) -> bool {
		true
	}
}

impl<T, Inner, Keys> SessionManager<T::AccountId> for SkipSuspended<T, Inner, Keys>
where
	T: Config,
	Inner: SessionManager<T::AccountId>,
	Keys: ValidatorRegistration<T::AccountId>,
{
	fn new_session(index: SessionIndex) -> Option<Vec<T::AccountId>> {
		Election::<T>::plan_session::<Keys>(Inner::new_session(index))
	}

	fn new_session_genesis(index: SessionIndex) -> Option<Vec<T::AccountId>> {
		Inner::new_session_genesis(index)
	}

	fn end_session(index: SessionIndex) {
		Inner::end_session(index)
	}

	fn start_session(index: SessionIndex) {
		Inner::start_session(index)
	}
}

impl<T, Inner, Keys, Id> historical::SessionManager<T::AccountId, Id>
	for SkipSuspended<T, Inner, Keys>
where
	T: Config
		+ pallet_session::Config<ValidatorId = <T as frame_system::Config>::AccountId>
		+ historical::Config<FullIdentification = Id>,
	Inner: historical::SessionManager<T::AccountId, Id>,
	Id: Decode,
	Keys: ValidatorRegistration<T::AccountId>,
{
	fn new_session(index: SessionIndex) -> Option<Vec<(T::AccountId, Id)>> {
		let choice = <Inner as historical::SessionManager<_, _>>::new_session(index);
		let accounts = choice.as_ref().map(|all| all.iter().map(|(it, _)| it.clone()).collect());
		let mut chosen: BTreeMap<_, _> = choice.into_iter().flatten().collect();
		let identify = |account: T::AccountId| {
			// Between elections they are identified as a proof of key ownership will do it. Staking
			// knows nobody who is not in the session yet, and has an empty identification for all.
			let identification = chosen
				.remove(&account)
				.or_else(|| T::FullIdentificationOf::convert(account.clone()))
				.or_else(|| Id::decode(&mut TrailingZeroInput::zeroes()).ok())?;
			Some((account, identification))
		};
		Some(
			Election::<T>::plan_session::<Keys>(accounts)?
				.into_iter()
				.filter_map(identify)
				.collect(),
		)
	}

	fn new_session_genesis(index: SessionIndex) -> Option<Vec<(T::AccountId, Id)>> {
		<Inner as historical::SessionManager<_, _>>::new_session_genesis(index)
	}

	fn end_session(index: SessionIndex) {
		<Inner as historical::SessionManager<_, _>>::end_session(index)
	}

	fn start_session(index: SessionIndex) {
		<Inner as historical::SessionManager<_, _>>::start_session(index)
	}
}
