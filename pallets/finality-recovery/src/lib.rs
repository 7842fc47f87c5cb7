//! # Finality recovery
//!
//! GRANDPA stops for good once a third of its voters are gone. This pallet keeps it running with
//! standard changes while it can, and restarts it with a forced change when it cannot. Every voter
//! keeps weight 1, and block authors and stakes are not touched.
//!
//! The pallet is a shell around [`decision::chain::review`], whose crate states the protocol. A
//! runtime cannot see finality, so validators' nodes run `finality-recovery-node`, which sends
//! [`Pallet::heartbeat`]s and keeps the promises that they make.
//!
//! ## Adding it to a runtime
//!
//! Implement [`Config`], use [`impl_runtime_apis_with!`], and put this pallet in the session keys *in place of*
//! `pallet_grandpa`. The key type is the same. From then on this
//! pallet schedules every change of voters, rotations and `note_stalled` included, and keeps
//! `CurrentSetId` in step with the nodes. Upgrade the validators' nodes first, since a voter that
//! sends no heartbeats counts as silent. If the session manager leaves elected validators out, put
//! [`KeepElected`] inside it.
//!
//! A forced change tolerates crashes and partitions. How many voters may break their promises
//! depends on [the majority](decision::Settings::liars_among). Its headers hold a [`certificate`], by
//! which a client that knows them crosses it at once. Any other client waits until over two thirds of
//! the old voters have been back, and have justified it with [`Pallet::late_precommit`].

#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]
#![cfg_attr(
	not(test),
	deny(clippy::arithmetic_side_effects, clippy::indexing_slicing, clippy::unwrap_used)
)]

extern crate alloc;

mod api;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod changes;
pub mod config_preludes;
mod digest;
mod election;
mod equivocation;
mod heartbeats;
mod implement;
mod late;
mod memory;
mod migration;
mod restart;
mod review;
mod roll;
mod session;
mod state;
#[cfg(test)]
mod tests;
pub mod weights;

pub use api::*;
pub use certificate::heartbeat_payload;
pub use digest::announced_set_id;
pub use election::KeepElected;
pub use equivocation::EquivocationReports;
pub use finality_recovery_certificate as certificate;
pub use finality_recovery_decision as decision;
pub use heartbeats::HEARTBEAT_TAG;
pub use late::Unjustified;
pub use pallet::*;
pub use state::ForcedChange;
pub use weights::WeightInfo;

const LOG_TARGET: &str = "runtime::finality-recovery";

#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use crate::{
		election::Seats,
		late::{Ending, Signatures, MAX_ENDINGS},
		memory::Remembered,
		roll::Attendee,
		state::{AllKeys, Keys, State, Validator},
	};
	use decision::{
		chain::{Memory, Reason},
		Heartbeat, Height, SetId, SettingChanges, Settings,
	};
	use frame_support::pallet_prelude::*;
	use frame_system::{offchain::CreateAuthorizedTransaction, pallet_prelude::*};
	use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};
	use sp_runtime::SaturatedConversion;

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(3);

	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What the pallet needs from a runtime.
	#[pallet::config(with_default)]
	pub trait Config:
		CreateAuthorizedTransaction<Call<Self>>
		+ frame_system::Config
		+ pallet_grandpa::Config
		+ pallet_session::Config
	{
		/// Who may change the settings, and order a handover.
		#[pallet::no_default_bounds]
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// The highest priority of a heartbeat in the pool. Theirs are up to 2³² lower, and
		/// must exceed that of anything which can fill the pool in a stall, such as weighted votes.
		#[pallet::constant]
		type ReportPriority: Get<TransactionPriority>;

		/// The weights of calls and hooks.
		type WeightInfo: WeightInfo;
	}

	/// Governance's choices.
	#[pallet::storage]
	pub(crate) type CurrentSettings<T> = StorageValue<_, Settings, ValueQuery>;

	/// Everything but the lists, so that a quiet block and a heartbeat read little.
	#[pallet::storage]
	pub(crate) type CurrentState<T> = StorageValue<_, State, ValueQuery>;

	/// The latest voter set known to be in force.
	#[pallet::storage]
	pub(crate) type Voters<T: Config> = StorageValue<_, Keys<T>, ValueQuery>;

	/// The voters of the unconfirmed standard change.
	#[pallet::storage]
	pub(crate) type Successors<T: Config> = StorageValue<_, Keys<T>, ValueQuery>;

	/// Whom [`KeepElected`] saw chosen for this session.
	#[pallet::storage]
	pub(crate) type Elected<T: Config> = StorageValue<_, Seats<T>>;

	/// Whom it saw chosen for the next.
	#[pallet::storage]
	pub(crate) type QueuedElected<T: Config> = StorageValue<_, Seats<T>>;

	/// The least set id that GRANDPA's `SetIdSession` may still hold.
	#[pallet::storage]
	pub(crate) type OldestSetId<T> = StorageValue<_, SetId>;

	/// The session's validators, and the elected who were left out of it.
	#[pallet::storage]
	pub(crate) type Validators<T: Config> = StorageValue<
		_,
		BoundedVec<Validator<T::AccountId>, <T as pallet_grandpa::Config>::MaxAuthorities>,
		ValueQuery,
	>;

	/// The voters, their successors and the session's validators, sorted, as of the last review.
	#[pallet::storage]
	pub(crate) type Roll<T: Config> = StorageValue<_, AllKeys<T>, ValueQuery>;

	/// An entry for each key of `Roll`, and no other, with what has been heard from it.
	#[pallet::storage]
	pub(crate) type Attendance<T: Config> =
		StorageMap<_, Blake2_128Concat, AuthorityId, Attendee<T::Hash>>;

	/// What the reviews remember.
	#[pallet::storage]
	pub(crate) type CurrentMemory<T: Config> =
		StorageValue<_, Memory<Keys<T>, T::Hash>, ValueQuery>;

	/// The number and hash of the latest block that changed the voters, from the block after it on.
	#[pallet::storage]
	pub(crate) type LatestChange<T: Config> = StorageValue<_, (Height, T::Hash)>;

	/// The handovers that wait for a justification, oldest first.
	#[pallet::storage]
	pub(crate) type Endings<T: Config> =
		StorageValue<_, BoundedVec<Ending<T::Hash>, ConstU32<MAX_ENDINGS>>, ValueQuery>;

	/// An entry for each set of `Endings`, and no other.
	#[pallet::storage]
	pub(crate) type OldVoters<T: Config> =
		StorageMap<_, Twox64Concat, SetId, Signatures<T>, ValueQuery>;

	/// The latest block whose header holds late precommits.
	#[pallet::storage]
	pub(crate) type LastJustified<T> = StorageValue<_, Height>;

	/// The pallet's part of a chain spec.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The first settings.
		pub settings: Settings,
		#[doc(hidden)]
		#[serde(skip)]
		pub _config: PhantomData<T>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			// A panic is the only way to refuse a chain spec, and no chain exists yet.
			if let Err(reason) = self.settings.check() {
				panic!("invalid finality recovery genesis: {reason}");
			}
			CurrentSettings::<T>::put(self.settings);
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	#[allow(missing_docs)]
	pub enum Event<T: Config> {
		/// A node that is stalled, has promised or has enacted a change has finalized this block.
		#[codec(index = 0)]
		Reported { voter: AuthorityId, finalized: Height, pledged: bool },
		/// This block signals a standard change to a set of this many voters.
		#[codec(index = 1)]
		StandardChange { set_id: SetId, voters: u32 },
		/// The standard change is known to be in force.
		#[codec(index = 2)]
		ChangeConfirmed { set_id: SetId },
		/// Finality is stuck, and this block opens a ballot with this many heirs.
		#[codec(index = 3)]
		RecoveryProposed { finalized: Height, voters: u32 },
		/// The ballot has lapsed.
		#[codec(index = 4)]
		ProposalWithdrawn,
		/// This block signals a forced change.
		#[codec(index = 5)]
		ForcedChange { set_id: SetId, finalized: Height, voters: u32, by_governance: bool },
		/// The reason for doing nothing has changed.
		#[codec(index = 6)]
		Waiting { reason: Reason },
		/// Governance changed the settings.
		#[codec(index = 7)]
		SettingsSet { settings: Settings },
		/// The promises show that this ballot is safe, and voters may pledge to it.
		#[codec(index = 8)]
		PledgesCalled { ballot: u64 },
		/// Governance ordered a handover to the live validators.
		#[codec(index = 9)]
		HandoverOrdered,
		/// A voter of a set that was handed over has precommitted to its end, and `missing` more must.
		#[codec(index = 11)]
		LatePrecommit { set_id: SetId, voter: AuthorityId, missing: u32 },
		/// This block's header holds the justification of `block`, with which this set ended.
		#[codec(index = 12)]
		Justified { set_id: SetId, block: Height },
	}

	#[pallet::error]
	pub enum Error<T> {
		/// `stall_window` must be at least 10.
		InvalidStallWindow,
		/// `majority_percent` must be from 1 to 99.
		InvalidMajorityPercent,
		/// `leave_after` must be at least 1.
		InvalidLeaveAfter,
		/// `return_after` must be at least 1.
		InvalidReturnAfter,
		/// `change_interval` must be at least 1.
		InvalidChangeInterval,
		/// `min_voters` must be at least 1.
		InvalidMinVoters,
	}

	impl<T> From<decision::SettingsError> for Error<T> {
		fn from(error: decision::SettingsError) -> Self {
			use decision::SettingsError::*;
			match error {
				StallWindow => Self::InvalidStallWindow,
				MajorityPercent => Self::InvalidMajorityPercent,
				LeaveAfter => Self::InvalidLeaveAfter,
				ReturnAfter => Self::InvalidReturnAfter,
				ChangeInterval => Self::InvalidChangeInterval,
				MinVoters => Self::InvalidMinVoters,
			}
		}
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(now: BlockNumberFor<T>) -> Weight {
			Self::restart_if_forked(now.saturated_into())
				.saturating_add(Remembered::<T>::take_noted_stall())
				.saturating_add(Self::review_if_due(now.saturated_into()))
		}

		fn on_runtime_upgrade() -> Weight {
			migration::run::<T>()
		}

		#[cfg(feature = "try-runtime")]
		fn pre_upgrade() -> Result<alloc::vec::Vec<u8>, sp_runtime::TryRuntimeError> {
			Ok(migration::seats::<T>().encode())
		}

		#[cfg(feature = "try-runtime")]
		fn post_upgrade(seats: alloc::vec::Vec<u8>) -> Result<(), sp_runtime::TryRuntimeError> {
			ensure!(
				migration::seats::<T>().encode() == seats,
				"the migration has changed voters or a ballot"
			);
			migration::check::<T>()
		}

		fn integrity_test() {
			let voters = <T as pallet_grandpa::Config>::MaxAuthorities::get();
			let hooks = Self::max_review_weight(voters)
				.saturating_add(<T as Config>::WeightInfo::hand_over())
				.saturating_add(<T as Config>::WeightInfo::change_session(voters));
			assert!(hooks.all_lte(T::BlockWeights::get().max_block), "MaxAuthorities is too many");
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	// A view function's id is a hash of its name and of its types as they are spelt here.
	#[pallet::view_functions]
	impl<T: Config> Pallet<T> {
		/// What the pallet sees, what it has done, and why it is waiting. It reads every heartbeat, so it is
		/// not for use on chain.
		pub fn status() -> Status<T::Hash> {
			Self::describe()
		}

		/// The latest heartbeat of `key`, if that is a voter's or a validator's and has sent one.
		pub fn heartbeat_of(key: AuthorityId) -> Option<Heartbeat<T::Hash>> {
			Some(*Attendance::<T>::get(key)?.presence.heartbeat()?)
		}
	}

	#[pallet::call]
	impl<T: Config> Pallet<T> {
		/// Sets the window, the majority and the rest, or switches recovery off.
		#[pallet::call_index(1)]
		#[pallet::weight((<T as Config>::WeightInfo::set_settings(), DispatchClass::Operational))]
		pub fn set_settings(origin: OriginFor<T>, settings: Settings) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			settings.check().map_err(Error::<T>::from)?;
			CurrentSettings::<T>::put(settings);
			State::request_review::<T>();
			Self::deposit_event(Event::SettingsSet { settings });
			Ok(())
		}

		/// Records that a node's GRANDPA voter runs with `key`, and what it has seen and promised. The
		/// node sends this, unsigned and feeless; `signature` is over [`heartbeat_payload`].
		#[pallet::call_index(2)]
		#[pallet::weight((<T as Config>::WeightInfo::heartbeat(), DispatchClass::Operational, Pays::No))]
		#[pallet::weight_of_authorize(<T as Config>::WeightInfo::authorize_heartbeat())]
		#[pallet::authorize(Self::authorize_heartbeat)]
		pub fn heartbeat(
			origin: OriginFor<T>,
			key: AuthorityId,
			heartbeat: Heartbeat<T::Hash>,
			signature: AuthoritySignature,
		) -> DispatchResult {
			ensure_authorized(origin)?;
			Self::record_heartbeat(key, heartbeat, signature);
			Ok(())
		}

		/// Hands finality over to the validators that are live, starting with the next block.
		///
		/// It waits for no window or minimum, and works while recovery is switched off. The voters whom
		/// the chain cannot hear by now count as gone, and a majority of the rest decides. If those are no
		/// majority of all, it first waits [some slots](decision::chain::absence), so that the absent cannot
		/// come back and hand over among themselves. It is safe only if they are down, and not just cut off.
		#[pallet::call_index(3)]
		#[pallet::weight((<T as Config>::WeightInfo::hand_over(), DispatchClass::Operational))]
		pub fn hand_over(origin: OriginFor<T>) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Remembered::<T>::order_handover(Memory::order);
			Ok(())
		}

		/// Records that `key`, a voter of set `set_id`, precommits to the block with which a handover
		/// ended that set. The node sends this, unsigned and feeless, once it has finalized that block;
		/// `signature` is over [`certificate::late_precommit_payload`].
		///
		/// `at` is the node's best block. It lets the transaction expire, and makes a second try a new
		/// transaction, which a pool that has banned the first still takes.
		#[pallet::call_index(4)]
		#[pallet::weight((<T as Config>::WeightInfo::late_precommit(), DispatchClass::Operational, Pays::No))]
		#[pallet::weight_of_authorize(<T as Config>::WeightInfo::authorize_late_precommit())]
		#[pallet::authorize(Self::authorize_late_precommit)]
		pub fn late_precommit(
			origin: OriginFor<T>,
			set_id: SetId,
			key: AuthorityId,
			signature: AuthoritySignature,
			at: Height,
		) -> DispatchResult {
			ensure_authorized(origin)?;
			// Authorization has checked it.
			let _ = at;
			Self::record_late_precommit(set_id, key, signature);
			Ok(())
		}

		/// Sets the settings that `changes` names, and keeps the others as they are when it runs. For
		/// `AdminOrigin`.
		#[pallet::call_index(5)]
		#[pallet::weight((
			<T as Config>::WeightInfo::set_settings().saturating_add(T::DbWeight::get().reads(1)),
			DispatchClass::Operational,
		))]
		pub fn change_settings(origin: OriginFor<T>, changes: SettingChanges) -> DispatchResult {
			Self::set_settings(origin, changes.over(CurrentSettings::<T>::get()))
		}
	}
}
