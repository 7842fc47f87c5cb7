//! What is stored, and what must be true of it.

use crate::{
	decision::{Height, SetId, Slot},
	Config, CurrentState,
};
use frame_support::pallet_prelude::*;
use sp_consensus_grandpa::AuthorityId;

pub(crate) type Keys<T> = BoundedVec<AuthorityId, <T as pallet_grandpa::Config>::MaxAuthorities>;

/// The keys of three sets together.
pub(crate) type AllKeys<T> =
	BoundedVec<AuthorityId, Thrice<<T as pallet_grandpa::Config>::MaxAuthorities>>;

pub(crate) struct Thrice<Bound>(PhantomData<Bound>);

impl<Bound: Get<u32>> Get<u32> for Thrice<Bound> {
	fn get() -> u32 {
		Bound::get().saturating_mul(3)
	}
}

#[derive(Clone, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Validator<AccountId> {
	pub account: AccountId,
	pub key: AuthorityId,
	/// Whether it was left out of the voter set, and must earn its way back.
	pub benched: bool,
}

/// A forced change that this chain has signalled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ForcedChange {
	/// The id of the set that it brings in.
	pub set_id: SetId,
	/// The hint that GRANDPA got, for the last block of the old set.
	pub finalized: Height,
	/// The block on whose import a node enacts it.
	pub enacted_at: Height,
	/// Whether governance ordered it.
	pub by_governance: bool,
}

/// The owner of `CurrentState`.
#[derive(Clone, Default, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct State {
	/// The id of `Voters`.
	pub set_id: SetId,
	/// The block that signalled `Successors`, while they are unconfirmed.
	pub successor_at: Option<Height>,
	/// The block in which the last change of either kind takes effect.
	pub last_change: Height,
	pub last_forced: Option<ForcedChange>,
	pub forced_changes: u32,
	/// No block before this one needs a review.
	pub next_review: Height,
	/// The slot of the latest block, once the pallet has seen one.
	pub slot: Option<Slot>,
}

impl State {
	pub fn load<T: Config>() -> Self {
		CurrentState::<T>::get()
	}

	pub fn save<T: Config>(self) {
		CurrentState::<T>::put(self);
	}

	/// Has the next block hold a review.
	pub fn request_review<T: Config>() {
		CurrentState::<T>::mutate(|state| state.next_review = 0);
	}

	/// The id that the nodes will have once they have enacted all that was signalled.
	pub fn latest_set_id(&self) -> SetId {
		self.set_id.saturating_add(self.successor_at.is_some().into())
	}
}

#[cfg(any(test, feature = "try-runtime"))]
impl<T: Config> crate::Pallet<T> {
	pub(crate) fn do_try_state() -> DispatchResult {
		use crate::{Attendance, Roll, Successors, Voters};
		use alloc::collections::BTreeSet;

		let (state, voters) = (State::load::<T>(), Voters::<T>::get());
		let successors = Successors::<T>::get();
		ensure!(state.successor_at.is_none() == successors.is_empty(), "a change has no voters");
		ensure!(
			voters.is_empty() || state.latest_set_id() == pallet_grandpa::CurrentSetId::<T>::get(),
			"the set id has drifted from GRANDPA's",
		);
		let listed: BTreeSet<_> = Attendance::<T>::iter_keys().collect();
		ensure!(listed.into_iter().eq(Roll::<T>::get()), "the roll is not the list of attendance");
		Self::check_endings()
	}
}
