//! Version 1 of the protocol, which a chain that did not start on heartbeats runs until a majority of
//! its voters sends them. The rest of the pallet reaches it through [`Version1`] alone.

#![allow(deprecated)]

mod reports;
mod review;
mod status;

pub use reports::report_payload;

use crate::{
	memory::Remembered,
	runtime_decl_for_finality_heartbeat_api as heartbeat_api,
	state::{State, Validator},
	Config, Reports, Voters,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use pallet_grandpa::Stalled;
use sp_runtime::SaturatedConversion;

/// The owner of `Reports` and `Proposed`, and of the `anchor` and `last_report` of a [`State`].
pub(crate) struct Version1<T>(PhantomData<T>);

impl<T: Config> Version1<T> {
	/// Nodes can send no heartbeats to a runtime that lacks their API.
	pub fn is_needed_at_genesis() -> bool {
		T::Version::get().apis.iter().all(|(id, _)| *id != heartbeat_api::ID)
	}

	pub fn is_running() -> bool {
		!Remembered::<T>::exists()
	}

	/// `is_first` says that the pallet has just taken its voters over from GRANDPA.
	pub fn change_session(
		state: &mut State<T::Hash>,
		validators: &[Validator<T::AccountId>],
		is_first: bool,
	) {
		if !Self::is_running() {
			// Only keys on the roll can have reported: the voters, their successors, and the validators
			// of the last two sessions. So nothing is left for a cursor to name.
			let most = <T as pallet_grandpa::Config>::MaxAuthorities::get().saturating_mul(4);
			let _ = Reports::<T>::clear(most, None);
			return;
		}
		if is_first {
			Self::list_reporters(&Voters::<T>::get());
		}
		if let Some((delay, hint)) = Stalled::<T>::get() {
			let (delay, hint) = (delay.saturated_into(), hint.saturated_into());
			// It fails while another change is pending, and is then tried at the next session.
			if Self::force_as_noted(state, validators, delay, hint).is_ok() {
				Stalled::<T>::kill();
			}
		}
	}

	#[cfg(any(test, feature = "try-runtime"))]
	pub fn try_state(state: &State<T::Hash>) -> DispatchResult {
		use crate::{Proposed, Successors};
		use alloc::collections::BTreeSet;

		let has_proposal = !Proposed::<T>::get().is_empty();
		ensure!(state.anchor.is_some() == has_proposal, "a proposal has no voters");
		let reporters: BTreeSet<_> = Reports::<T>::iter_keys().collect();
		let voters = Voters::<T>::get().into_iter().chain(Successors::<T>::get());
		ensure!(!Self::is_running() || reporters == voters.collect(), "wrong reporters");
		Ok(())
	}
}

/// Where version 1 of the protocol learns who has been voting. The pallet's benchmarks include the
/// cost of both methods. A chain that starts on heartbeats, or has taken them up, can use `()`.
pub trait VotingRecord<AccountId> {
	/// For each validator, how many of its latest rounds in a row it approved or, if negative, did
	/// not. Anyone left out counts as 0.
	fn streaks() -> Vec<(AccountId, i32)>;

	/// Whether the latest tallied round was committed.
	fn is_committing() -> bool;

	/// Makes `validators` known and the vote committing, at the highest cost to read.
	#[cfg(feature = "runtime-benchmarks")]
	fn prepare_benchmark(_validators: &[AccountId]) {}
}

impl<AccountId> VotingRecord<AccountId> for () {
	fn streaks() -> Vec<(AccountId, i32)> {
		Vec::new()
	}

	fn is_committing() -> bool {
		true
	}
}
