//! What a node asks of the runtime.

use crate::{
	decision::{chain::Agenda, Heartbeat, Height, Reason, Report, SetId, Settings},
	memory::Remembered,
	migration::unmigrated_memory,
	v1::Version1,
	Call, Config, CurrentSettings, CurrentState, ForcedChange, Pallet, Successors, Unjustified,
	Validators, Voters,
};
use alloc::{collections::BTreeMap, vec::Vec};
use codec::{Codec, Decode, Encode};
use frame_system::offchain::SubmitTransaction;
use scale_info::TypeInfo;
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature, KEY_TYPE};

/// What the pallet sees, what it has done, and why it is waiting.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[non_exhaustive]
pub struct Status<Hash> {
	/// Governance's choices.
	pub settings: Settings,
	/// The id of `voters`.
	pub set_id: SetId,
	/// The latest set known to be in force.
	pub voters: Vec<AuthorityId>,
	/// The unconfirmed standard change: its block and its voters.
	pub successor: Option<(Height, Vec<AuthorityId>)>,
	/// Version 1's open proposal, from the block after its anchor: the anchor and the proposed
	/// voters. A ballot is in the [`Agenda`] instead, since nodes of version 1 would pledge to this.
	pub proposal: Option<((Height, Hash), Vec<AuthorityId>)>,
	/// The reports from the last window, and the heartbeats that tell of a stall or a change.
	pub reports: Vec<(AuthorityId, Report<Hash>)>,
	/// The latest forced change.
	pub last_forced: Option<ForcedChange>,
	/// How many forced changes there have been.
	pub forced_changes: u32,
	/// Why the latest review that did nothing did so, in the terms of version 1. The [`Agenda`] has
	/// the exact obstacle.
	pub waiting: Reason,
}

sp_api::decl_runtime_apis! {
	/// The state of finality recovery, and the way in for reports. A runtime implements each method
	/// with the pallet's function of the same name.
	pub trait FinalityRecoveryApi {
		/// What the pallet sees, what it has done, and why it is waiting.
		fn status() -> Status<Block::Hash>;

		/// Puts a report into the pool, and says whether the pool took it. It needs the off-chain
		/// transaction pool extension.
		fn submit_report(
			voter: AuthorityId,
			report: Report<Block::Hash>,
			signature: AuthoritySignature,
		) -> bool;
	}

	/// What a node needs to send heartbeats. A runtime implements each method with the pallet's
	/// function of the same name.
	pub trait FinalityHeartbeatApi {
		/// The voter sets, and the open ballot.
		fn agenda() -> Agenda<AuthorityId, Block::Hash>;

		/// The latest heartbeat of each of `keys` that has sent one.
		fn heartbeats(keys: Vec<AuthorityId>) -> Vec<(AuthorityId, Heartbeat<Block::Hash>)>;

		/// Puts a heartbeat into the pool, and says whether the pool took it. It needs the off-chain
		/// transaction pool extension.
		fn submit_heartbeat(
			key: AuthorityId,
			heartbeat: Heartbeat<Block::Hash>,
			signature: AuthoritySignature,
		) -> bool;
	}

	/// What a node needs to justify a handover after the fact. A runtime implements each method with the
	/// pallet's function of the same name.
	pub trait FinalityJustificationApi {
		/// The handovers that wait for old voters, oldest first, each from the block after it on.
		fn unjustified() -> Vec<Unjustified<Block::Hash>>;

		/// Puts a late precommit into the pool, and says whether the pool took it. It needs the
		/// off-chain transaction pool extension.
		fn submit_late_precommit(
			set_id: SetId,
			key: AuthorityId,
			signature: AuthoritySignature,
		) -> bool;
	}

	/// Whose the voters' keys are. A runtime implements the method with the pallet's function of the
	/// same name.
	pub trait FinalityAccountsApi<AccountId: Codec> {
		/// The account of each GRANDPA key of a validator, a voter or a successor, in order of keys. The
		/// chain forgets whose a replaced key was once the session no longer has it.
		fn accounts() -> Vec<(AuthorityId, AccountId)>;
	}
}

impl<T> Pallet<T>
where
	T: Config + pallet_session::Config<ValidatorId = <T as frame_system::Config>::AccountId>,
{
	/// See [`FinalityAccountsApi::accounts`].
	pub fn accounts() -> Vec<(AuthorityId, T::AccountId)> {
		let validators = Validators::<T>::get().into_iter();
		let mut known: BTreeMap<_, _> = validators.map(|it| (it.key, it.account)).collect();
		for key in Voters::<T>::get().into_iter().chain(Successors::<T>::get()) {
			if !known.contains_key(&key) {
				let owner = pallet_session::Pallet::<T>::key_owner(KEY_TYPE, key.as_ref());
				known.extend(owner.map(|owner| (key, owner)));
			}
		}
		known.into_iter().collect()
	}
}

impl<T: Config> Pallet<T> {
	pub(crate) fn describe() -> Status<T::Hash> {
		let (settings, state) = (CurrentSettings::<T>::get(), CurrentState::<T>::get());
		let (reports, waiting) = Version1::<T>::reports(&state, &settings);
		Status {
			settings,
			set_id: state.set_id,
			voters: Voters::<T>::get().into(),
			successor: state.successor_at.map(|at| (at, Successors::<T>::get().into())),
			proposal: Version1::<T>::proposal(&state),
			reports,
			last_forced: state.last_forced,
			forced_changes: state.forced_changes,
			waiting,
		}
	}

	/// See [`FinalityRecoveryApi::submit_report`].
	pub fn submit_report(
		voter: AuthorityId,
		report: Report<T::Hash>,
		signature: AuthoritySignature,
	) -> bool {
		Self::submit(Call::report { voter, report, signature })
	}

	/// See [`FinalityHeartbeatApi::agenda`].
	pub fn agenda() -> Agenda<AuthorityId, T::Hash> {
		let memory = Remembered::<T>::get().or_else(unmigrated_memory::<T>);
		Agenda::new(Self::view(&CurrentState::<T>::get()), memory)
	}

	/// See [`FinalityHeartbeatApi::heartbeats`].
	pub fn heartbeats(keys: Vec<AuthorityId>) -> Vec<(AuthorityId, Heartbeat<T::Hash>)> {
		let latest = |key: AuthorityId| Some((key.clone(), Self::heartbeat_of(key)?));
		keys.into_iter().filter_map(latest).collect()
	}

	/// See [`FinalityHeartbeatApi::submit_heartbeat`].
	pub fn submit_heartbeat(
		key: AuthorityId,
		heartbeat: Heartbeat<T::Hash>,
		signature: AuthoritySignature,
	) -> bool {
		Self::submit(Call::heartbeat { key, heartbeat, signature })
	}

	/// See [`FinalityJustificationApi::submit_late_precommit`].
	pub fn submit_late_precommit(
		set_id: SetId,
		key: AuthorityId,
		signature: AuthoritySignature,
	) -> bool {
		Self::submit(Call::late_precommit { set_id, key, signature, at: Self::now() })
	}

	fn submit(call: Call<T>) -> bool {
		let transaction = T::create_authorized_transaction(call.into());
		SubmitTransaction::<T, Call<T>>::submit_transaction(transaction).is_ok()
	}
}
