//! Signals changes through `pallet_grandpa`, and keeps the books that it leaves to its caller.

use crate::{
	decision::{Height, SetId},
	state::State,
	Config, Event, ForcedChange, OldestSetId, Pallet, Successors, Validators, Voters,
};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_support::{pallet_prelude::*, traits::DefensiveTruncateFrom};
use frame_system::pallet_prelude::BlockNumberFor;
use pallet_grandpa::{CurrentSetId, SetIdSession};
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::SaturatedConversion;
use sp_staking::SessionIndex;

impl<T: Config> Pallet<T> {
	pub(crate) fn now() -> Height {
		frame_system::Pallet::<T>::block_number().saturated_into()
	}

	fn schedule(voters: &[AuthorityId], hint: Option<Height>) -> DispatchResult {
		ensure!(!voters.is_empty(), "nodes refuse an empty voter set");
		pallet_grandpa::Pallet::<T>::schedule_change(
			voters.iter().map(|key| (key.clone(), 1)).collect(),
			Zero::zero(),
			hint.map(BlockNumberFor::<T>::from),
		)
	}

	pub(crate) fn signal_standard(state: &mut State, voters: Vec<AuthorityId>) -> DispatchResult {
		Self::schedule(&voters, None)?;
		let chosen: BTreeSet<_> = voters.iter().collect();
		Self::bench(|key| !chosen.contains(key));
		state.successor_at = Some(Self::now());
		state.last_change = Self::now();
		Self::publish_set_id(state);
		let (set_id, count) = (state.latest_set_id(), voters.len() as u32);
		Successors::<T>::put(BoundedVec::defensive_truncate_from(voters));
		Self::deposit_event(Event::StandardChange { set_id, voters: count });
		Ok(())
	}

	pub(crate) fn confirm(state: &mut State) {
		state.set_id = state.latest_set_id();
		Self::install(state, Successors::<T>::get().into());
		Self::deposit_event(Event::ChangeConfirmed { set_id: state.set_id });
	}

	/// Nodes drop an unconfirmed standard change when they enact this, and give it that one's id.
	pub(crate) fn force(
		state: &mut State,
		voters: Vec<AuthorityId>,
		finalized: Height,
		by_governance: bool,
	) -> DispatchResult {
		Self::schedule(&voters, Some(finalized))?;
		let (set_id, count) = (state.set_id.saturating_add(1), voters.len() as u32);
		let enacted_at = Self::now();
		state.set_id = set_id;
		state.last_change = enacted_at;
		state.last_forced = Some(ForcedChange { set_id, finalized, enacted_at, by_governance });
		state.forced_changes = state.forced_changes.saturating_add(1);
		Self::install(state, voters);
		Self::publish_set_id(state);
		Self::deposit_event(Event::ForcedChange {
			set_id,
			finalized,
			voters: count,
			by_governance,
		});
		Ok(())
	}

	/// Makes `voters` the only set.
	pub(crate) fn install(state: &mut State, voters: Vec<AuthorityId>) {
		Voters::<T>::put(BoundedVec::defensive_truncate_from(voters));
		Successors::<T>::kill();
		state.successor_at = None;
	}

	pub(crate) fn bench(is_benched: impl Fn(&AuthorityId) -> bool) {
		Validators::<T>::mutate(|validators| {
			validators
				.iter_mut()
				.for_each(|validator| validator.benched = is_benched(&validator.key));
		});
	}

	/// Equivocation proofs and warp sync rely on these being the nodes' own numbers.
	pub(crate) fn publish_set_id(state: &State) {
		let set_id = state.latest_set_id();
		CurrentSetId::<T>::put(set_id);
		let session = pallet_session::Pallet::<T>::current_index();
		SetIdSession::<T>::insert(set_id, session);
		// `pallet_grandpa` gives each session to one set, and takes a report only for that one. A
		// session in which the set changes has to go to the set that runs on.
		if let Some((previous, before)) = set_id.checked_sub(1).zip(session.checked_sub(1)) {
			SetIdSession::<T>::mutate(previous, |last| *last = last.map(|last| last.min(before)));
		}
		Self::forget_a_set(set_id, session);
	}

	/// `pallet_grandpa` has a set a session at most, so its limit on entries is also the least time for
	/// reports. Changes in mid-session must not shorten that. One entry goes for each that can come.
	fn forget_a_set(latest: SetId, now: SessionIndex) {
		let kept = T::MaxSetIdSessionEntries::get().max(1);
		let first_kept = latest.saturating_add(1).saturating_sub(kept);
		let oldest = OldestSetId::<T>::get().unwrap_or(first_kept.saturating_sub(1));
		let is_old = |session: SessionIndex| u64::from(now.saturating_sub(session)) > kept;
		let has_expired = oldest < first_kept && SetIdSession::<T>::get(oldest).is_none_or(is_old);
		if has_expired {
			SetIdSession::<T>::remove(oldest);
		}
		OldestSetId::<T>::put(oldest.saturating_add(has_expired.into()));
	}
}
