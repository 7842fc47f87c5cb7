//! What a node asks of the runtime.

use crate::{
	decision::{
		chain::{Agenda, Reason},
		Heartbeat, Height, SetId, Settings,
	},
	heartbeats::is_report,
	memory::{MemoryOf, Remembered},
	migration,
	state::State,
	Call, Config, ForcedChange, Pallet, Roll, Successors, Unjustified, Validators, Voters,
};
use alloc::{collections::BTreeMap, vec::Vec};
use codec::{Codec, Decode, Encode};
use frame_system::{offchain::SubmitTransaction, pallet_prelude::BlockNumberFor, BlockHash};
use scale_info::TypeInfo;
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature, KEY_TYPE};

/// What the pallet sees, what it has done, and why it is waiting.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Status<Hash> {
	/// Governance's choices.
	pub settings: Settings,
	/// The id of `voters`.
	pub set_id: SetId,
	/// The latest set known to be in force.
	pub voters: Vec<AuthorityId>,
	/// The unconfirmed standard change: its block and its voters.
	pub successor: Option<(Height, Vec<AuthorityId>)>,
	/// The open ballot: its anchor, whose hash is zero in that block itself, and its heirs.
	pub proposal: Option<((Height, Hash), Vec<AuthorityId>)>,
	/// The heartbeats of the last window that tell of a stall or a change.
	pub reports: Vec<(AuthorityId, Report<Hash>)>,
	/// The latest forced change.
	pub last_forced: Option<ForcedChange>,
	/// How many forced changes there have been.
	pub forced_changes: u32,
	/// Why the latest review that did nothing did so. The [`Agenda`] has the exact obstacle.
	pub waiting: Reason,
}

/// What a heartbeat says of a stall or a change.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Report<Hash> {
	/// The node's best block at the time.
	pub at: Height,
	/// The voter set that its GRANDPA runs.
	pub set_id: SetId,
	/// Its last finalized block. The hash is zero once a stall has outlived it.
	pub finalized: (Height, Hash),
	/// The anchor of the ballot that it has pledged to, if any.
	pub pledge: Option<Hash>,
}

sp_api::decl_runtime_apis! {
	/// The state of finality recovery. A runtime implements the method with the pallet's function of
	/// the same name.
	pub trait FinalityRecoveryApi {
		/// What the pallet sees, what it has done, and why it is waiting.
		fn status() -> Status<Block::Hash>;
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
	/// The state and the memory, also in the block that brings in a runtime with another format.
	fn stored() -> (State, MemoryOf<T>) {
		migration::pending::<T>().unwrap_or_else(|| (State::load::<T>(), Remembered::<T>::get()))
	}

	pub(crate) fn describe() -> Status<T::Hash> {
		let (state, memory) = Self::stored();
		let Agenda { settings, set_id, voters, successor, ballot, obstacle, .. } =
			Agenda::new(Self::view(&state), memory);
		let mut heard = Self::heartbeats(Roll::<T>::get().into());
		heard.retain(|(_, it)| {
			it.at.saturating_add(settings.stall_window) >= Self::now() && is_report(it, set_id)
		});
		Status {
			settings,
			set_id,
			voters,
			successor: successor.map(|next| (next.at, next.voters)),
			proposal: ballot.map(|it| ((it.opened, it.anchor.unwrap_or_default()), it.voters)),
			reports: heard.into_iter().map(|(key, it)| (key, Self::as_report(it))).collect(),
			last_forced: state.last_forced,
			forced_changes: state.forced_changes,
			waiting: obstacle.into(),
		}
	}

	fn as_report(heartbeat: Heartbeat<T::Hash>) -> Report<T::Hash> {
		let Heartbeat { at, set_id, finalized, promise, .. } = heartbeat;
		let hash = BlockHash::<T>::get(BlockNumberFor::<T>::from(finalized));
		let pledge = promise.and_then(|promise| Some(promise.pledge?.ballot.anchor));
		Report { at, set_id, finalized: (finalized, hash), pledge }
	}

	/// See [`FinalityHeartbeatApi::agenda`].
	pub fn agenda() -> Agenda<AuthorityId, T::Hash> {
		let (state, memory) = Self::stored();
		Agenda::new(Self::view(&state), memory)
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
