//! # Live authors
//!
//! Under Aura each validator has its turn, and a dead one's slot stays empty. Weighted voting knows within
//! a few rounds who is silent, so this pallet *passes over* them: it deals Aura a longer list, in which each
//! live validator is many times and each silent one once. Nodes need no change.
//!
//! It deals only while over half of the elected validators are heard, so the minority side of a split
//! does not speed up. A validator gets its share back when it votes or authors again.
//!
//! An elected validator that the session leaves out, as when it is suspended, is a *reserve*. It keeps one
//! unpaid slot, even with passing over switched off, so that the chain outlives the loss of all the others.
//!
//! ## Adding it to a runtime
//!
//! Put it after the session and voting pallets, and name it in three places where Aura was:
//!
//! | Where | What |
//! |---|---|
//! | The session keys | `pub aura: LiveAuthors`, which is the same type of key |
//! | `pallet_authorship::Config::FindAuthor` | `FindAccountFromAuthorIndex<Self, LiveAuthors>` |
//! | `pallet_aura::Config::DisabledValidators` | `LiveAuthors`, with the old value as [`Config::DisabledInSession`] |
//!
//! Aura's `MaxAuthorities` bounds the list. With 32 places for each silent validator, 97% of slots have a block.

#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]
#![cfg_attr(
	not(test),
	deny(
		clippy::arithmetic_side_effects,
		clippy::float_arithmetic,
		clippy::indexing_slicing,
		clippy::unwrap_used
	)
)]

extern crate alloc;

mod aura;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod deal;
#[cfg(all(test, feature = "runtime-benchmarks"))]
mod mock;
mod review;
pub mod weights;

pub use pallet::*;
pub use weights::WeightInfo;

type Key<T> = <T as pallet_aura::Config>::AuthorityId;

#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use frame_support::{pallet_prelude::*, traits::DisabledValidators};
	use frame_system::pallet_prelude::*;

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What the pallet needs from a runtime. It obeys the voting pallet's `AdminOrigin`.
	#[pallet::config]
	pub trait Config:
		frame_system::Config
		+ pallet_aura::Config
		+ pallet_session::Config<ValidatorId = <Self as frame_system::Config>::AccountId>
		+ pallet_weighted_voting::Config
	{
		/// Who may not author, by index in the session: the session pallet, or `()`.
		type DisabledInSession: DisabledValidators;

		/// Whether a new chain passes over the silent. One that gains this pallet by an upgrade waits for
		/// [`Pallet::set_enabled`].
		type EnabledAtGenesis: Get<bool>;

		/// The weights of the call and the hook.
		type WeightInfo: WeightInfo;
	}

	/// Whether silent validators are passed over.
	#[pallet::storage]
	pub(crate) type Enabled<T> = StorageValue<_, bool, ValueQuery>;

	/// The session's authoring keys, in its order, and then those of the reserves.
	#[pallet::storage]
	pub(crate) type Roll<T: Config> =
		StorageValue<_, BoundedVec<Key<T>, T::MaxAuthorities>, ValueQuery>;

	/// How many reserves the roll ends with.
	#[pallet::storage]
	pub(crate) type Reserves<T> = StorageValue<_, u32, ValueQuery>;

	/// The slot of the latest block, while some are passed over.
	#[pallet::storage]
	pub(crate) type LastSlot<T> = StorageValue<_, u64>;

	/// Whether a session has begun in this block.
	#[pallet::storage]
	pub(crate) type IsNewSession<T> = StorageValue<_, bool, ValueQuery>;

	/// For each place in Aura's list, its validator's index in the roll. Empty while the two are the same.
	#[pallet::storage]
	pub(crate) type Order<T: Config> =
		StorageValue<_, BoundedVec<deal::Index, T::MaxAuthorities>, ValueQuery>;

	/// The block in which the order last changed.
	#[pallet::storage]
	pub(crate) type DealtAt<T: Config> = StorageValue<_, BlockNumberFor<T>>;

	/// Validators that do not vote but have lately authored, each with that slot.
	#[pallet::storage]
	pub(crate) type Sighted<T: Config> =
		StorageValue<_, BoundedVec<(Key<T>, u64), T::MaxAuthorities>, ValueQuery>;

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	#[allow(missing_docs)]
	pub enum Event<T: Config> {
		/// From the next block, authors take turns by a list of this many slots, with one for each silent validator.
		#[codec(index = 0)]
		Dealt { slots: u32 },
		/// From the next block, the session's validators and the reserves take equal turns.
		#[codec(index = 1)]
		Restored,
		/// Governance has turned passing over on or off.
		#[codec(index = 2)]
		EnabledSet { enabled: bool },
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(now: BlockNumberFor<T>) -> Weight {
			let restarting = if now.is_one() { review::restart::<T>() } else { Weight::zero() };
			// Aura and the authorship pallet each read the order, and have not weighed that.
			let reading = T::DbWeight::get().reads(2);
			<T as Config>::WeightInfo::review().saturating_add(reading).saturating_add(restarting)
		}

		fn on_finalize(now: BlockNumberFor<T>) {
			review::run::<T>(now);
		}

		fn integrity_test() {
			let most = u32::from(deal::Index::MAX);
			assert!(
				T::MaxAuthorities::get() <= most,
				"Aura's MaxAuthorities must be {most} or less"
			);
		}
	}

	#[pallet::call]
	impl<T: Config> Pallet<T> {
		/// Turns passing over silent authors on or off, from the next block. For the voting pallet's
		/// `AdminOrigin`.
		#[pallet::call_index(0)]
		#[pallet::weight((<T as Config>::WeightInfo::set_enabled(), DispatchClass::Operational))]
		pub fn set_enabled(origin: OriginFor<T>, enabled: bool) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			// A chain that has just gained this pallet may not have begun a session since.
			if !Roll::<T>::exists() {
				Roll::<T>::put(pallet_aura::Authorities::<T>::get());
			}
			Enabled::<T>::put(enabled);
			Self::deposit_event(Event::EnabledSet { enabled });
			Ok(())
		}
	}
}
