//! What is stored, and what must be true of it.

use crate::decision::{Height, Reason, SetId};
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
	/// See [`crate::decision::Candidate::benched`].
	pub benched: bool,
}

/// A forced change that this chain has signalled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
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

#[derive(Clone, Default, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct State<Hash> {
	/// The id of `Voters`.
	pub set_id: SetId,
	/// The block that signalled `Successors`, while they are unconfirmed.
	pub successor_at: Option<Height>,
	/// Version 1's: the block that proposed `Proposed`, and its hash from the next block on.
	pub anchor: Option<(Height, Option<Hash>)>,
	/// The block in which the last change of either kind takes effect.
	pub last_change: Height,
	pub last_forced: Option<ForcedChange>,
	pub forced_changes: u32,
	/// Version 1's: the block of the latest entry in `Reports`.
	pub last_report: Option<Height>,
	/// No block before this one needs a review.
	pub next_review: Height,
	/// What the last `Waiting` event said.
	pub waiting: Reason,
}

impl<Hash> State<Hash> {
	pub fn request_review(&mut self) {
		self.next_review = 0;
	}

	/// The id that the nodes will have once they have enacted all that was signalled.
	pub fn latest_set_id(&self) -> SetId {
		self.set_id.saturating_add(self.successor_at.is_some().into())
	}
}

#[cfg(any(test, feature = "try-runtime"))]
impl<T: crate::Config> crate::Pallet<T> {
	pub(crate) fn do_try_state() -> DispatchResult {
		use crate::{v1::Version1, Attendance, CurrentState, Roll, Successors, Voters};
		use alloc::collections::BTreeSet;

		let (state, voters) = (CurrentState::<T>::get(), Voters::<T>::get());
		let successors = Successors::<T>::get();
		ensure!(state.successor_at.is_none() == successors.is_empty(), "a change has no voters");
		ensure!(
			voters.is_empty() || state.latest_set_id() == pallet_grandpa::CurrentSetId::<T>::get(),
			"the set id has drifted from GRANDPA's",
		);
		let listed: BTreeSet<_> = Attendance::<T>::iter_keys().collect();
		ensure!(listed.into_iter().eq(Roll::<T>::get()), "the roll is not the list of attendance");
		Self::check_endings()?;
		Version1::<T>::try_state(&state)
	}
}
