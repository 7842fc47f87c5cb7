//! The keys of suspended validators, which no session hands to the pallet.

use crate::{
	clock::Progress,
	validators::{Exclusion, Presence, Roster, VotingKeys},
	Config, WeightInfo,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use pallet_session::SessionManager;
use sp_runtime::{traits::OpaqueKeys, RuntimeAppPublic};
use sp_staking::SessionIndex;

/// A session manager that changes nothing, and takes up the voting keys that suspended validators register.
///
/// The session pallet tells its handlers only of the keys of those whom it seats. So without this, a
/// validator that was suspended for a lost key cannot use `auto_rejoin` with its new one.
///
/// It is a part of [`Manager`](crate::Manager).
pub struct FollowKeys<T, Inner>(PhantomData<(T, Inner)>);

impl<T, Inner> FollowKeys<T, Inner>
where
	T: Config + pallet_session::Config<ValidatorId = <T as frame_system::Config>::AccountId>,
{
	fn follow() {
		let (roster, since) = (Roster::<T>::load(), Progress::load::<T>().opened.saturating_add(1));
		let mut count = 0u64;
		for (seat, account, record) in roster.iter() {
			let (Presence::Away(_), Some(Exclusion::Unreliable(_))) =
				(record.presence, record.exclusion)
			else {
				continue;
			};
			count = count.saturating_add(1);
			let registered = pallet_session::Pallet::<T>::load_keys(account);
			if let Some(key) = registered.and_then(|keys| keys.get(T::AuthorityId::ID)) {
				VotingKeys::<T>::set(seat, account, key, since);
			}
		}
		// That benchmark loads a full roster. Each validator adds a read of both its keys, and a write.
		let roster = <T as Config>::WeightInfo::auto_rejoin();
		let each = T::DbWeight::get().reads_writes(2, 1);
		frame_system::Pallet::<T>::register_extra_weight_unchecked(
			roster.saturating_add(each.saturating_mul(count)),
			DispatchClass::Mandatory,
		);
	}
}

impl<T, Inner> SessionManager<T::ValidatorId> for FollowKeys<T, Inner>
where
	T: Config + pallet_session::Config<ValidatorId = <T as frame_system::Config>::AccountId>,
	Inner: SessionManager<T::ValidatorId>,
{
	fn new_session(index: SessionIndex) -> Option<Vec<T::ValidatorId>> {
		Self::follow();
		Inner::new_session(index)
	}

	fn new_session_genesis(index: SessionIndex) -> Option<Vec<T::ValidatorId>> {
		Inner::new_session_genesis(index)
	}

	fn end_session(index: SessionIndex) {
		Inner::end_session(index)
	}

	fn start_session(index: SessionIndex) {
		Inner::start_session(index)
	}
}
