//! Keeps the elected validators in GRANDPA when a session manager leaves them out of the session.

use crate::{Config, Elected, QueuedElected};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_support::pallet_prelude::*;
use pallet_session::{historical, SessionManager};
use sp_consensus_grandpa::{AuthorityId, KEY_TYPE};
use sp_runtime::traits::OpaqueKeys;
use sp_staking::SessionIndex;

type Account<T> = <T as frame_system::Config>::AccountId;

/// Validators, each with its GRANDPA key.
pub(crate) type Seats<T> =
	BoundedVec<(Account<T>, AuthorityId), <T as pallet_grandpa::Config>::MaxAuthorities>;

/// The owner of `Elected` and `QueuedElected`.
pub(crate) struct Election<T>(PhantomData<T>);

impl<T: Config> Election<T> {
	/// Adds the elected who are not among the session's `validators`.
	pub fn add_left_out(validators: &mut Vec<(Account<T>, AuthorityId)>) {
		let (accounts, keys): (BTreeSet<_>, BTreeSet<_>) = validators.iter().cloned().unzip();
		let elected = Elected::<T>::get().into_iter().flatten();
		validators
			.extend(elected.filter(|(who, key)| !accounts.contains(who) && !keys.contains(key)));
	}

	fn start_session() {
		Elected::<T>::set(QueuedElected::<T>::get());
	}
}

impl<T: Config + pallet_session::Config<ValidatorId = Account<T>>> Election<T> {
	/// Queues `choice`, or else the same again, with the keys that the session pallet is about to queue.
	fn plan_session(choice: Option<Vec<Account<T>>>) {
		let again = || Some(QueuedElected::<T>::get()?.into_iter().map(|(who, _)| who).collect());
		let accounts = choice.or_else(again).unwrap_or_else(pallet_session::Validators::<T>::get);
		let with_key = |who| {
			let key = pallet_session::Pallet::<T>::load_keys(&who)?.get(KEY_TYPE)?;
			Some((who, key))
		};
		// GRANDPA could not take more of them.
		let seats = Seats::<T>::truncate_from(accounts.into_iter().filter_map(with_key).collect());
		QueuedElected::<T>::put(seats);
	}
}

/// A session manager that changes nothing, and tells this pallet whom `Inner` has chosen.
///
/// It goes *inside* any manager that leaves some of those out of the session, as in weighted voting's
/// `with_recovery::Manager`. They then stay GRANDPA voters for as long as their heartbeats earn it. Without
/// it the voter set shrinks with the session, and may survive fewer failures than the elected would.
pub struct KeepElected<T, Inner>(PhantomData<(T, Inner)>);

impl<T, Inner> SessionManager<Account<T>> for KeepElected<T, Inner>
where
	T: Config + pallet_session::Config<ValidatorId = Account<T>>,
	Inner: SessionManager<Account<T>>,
{
	fn new_session(index: SessionIndex) -> Option<Vec<Account<T>>> {
		let choice = Inner::new_session(index);
		Election::<T>::plan_session(choice.clone());
		choice
	}

	fn new_session_genesis(index: SessionIndex) -> Option<Vec<Account<T>>> {
		Inner::new_session_genesis(index)
	}

	fn end_session(index: SessionIndex) {
		Inner::end_session(index)
	}

	fn start_session(index: SessionIndex) {
		Election::<T>::start_session();
		Inner::start_session(index)
	}
}

impl<T, Inner, Id> historical::SessionManager<Account<T>, Id> for KeepElected<T, Inner>
where
	T: Config + pallet_session::Config<ValidatorId = Account<T>>,
	Inner: historical::SessionManager<Account<T>, Id>,
{
	fn new_session(index: SessionIndex) -> Option<Vec<(Account<T>, Id)>> {
		let choice = <Inner as historical::SessionManager<_, _>>::new_session(index);
		let accounts = choice.as_ref().map(|all| all.iter().map(|(who, _)| who.clone()).collect());
		Election::<T>::plan_session(accounts);
		choice
	}

	fn new_session_genesis(index: SessionIndex) -> Option<Vec<(Account<T>, Id)>> {
		<Inner as historical::SessionManager<_, _>>::new_session_genesis(index)
	}

	fn end_session(index: SessionIndex) {
		<Inner as historical::SessionManager<_, _>>::end_session(index)
	}

	fn start_session(index: SessionIndex) {
		Election::<T>::start_session();
		<Inner as historical::SessionManager<_, _>>::start_session(index)
	}
}
