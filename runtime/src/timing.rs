//! Lengths of time that a chain spec sets once, so that one runtime serves a slow network and a
//! fast test.

pub use pallet::*;

#[frame_support::pallet]
mod pallet {
	use frame_support::{pallet_prelude::*, traits::ConstU64};
	use pallet_weighted_voting::MAX_VOTE_WINDOW;

	const SLOT_MILLIS: u64 = 2_000;
	/// An hour.
	const SESSION_BLOCKS: u32 = 1_800;
	/// A day, so that a bond unlocks in 28 days and a reward expires after 84.
	const ERA_SESSIONS: u32 = 24;
	const VOTE_WINDOW: u32 = 4;

	#[pallet::pallet]
	pub struct Pallet<T>(_);

	#[pallet::config]
	pub trait Config: frame_system::Config {}

	/// The length of a slot, in milliseconds.
	#[pallet::storage]
	pub type SlotMillis<T> = StorageValue<_, u64, ValueQuery, ConstU64<SLOT_MILLIS>>;

	/// The blocks in a session. Under BABE, the slots.
	#[pallet::storage]
	pub type SessionBlocks<T> = StorageValue<_, u32, ValueQuery, ConstU32<SESSION_BLOCKS>>;

	/// The sessions in a staking era.
	#[pallet::storage]
	pub type EraSessions<T> = StorageValue<_, u32, ValueQuery, ConstU32<ERA_SESSIONS>>;

	/// The blocks in which a round's votes count.
	#[pallet::storage]
	pub type VoteWindow<T> = StorageValue<_, u32, ValueQuery, ConstU32<VOTE_WINDOW>>;

	#[pallet::genesis_config]
	pub struct GenesisConfig<T: Config> {
		pub slot_millis: u64,
		pub session_blocks: u32,
		pub era_sessions: u32,
		pub vote_window: u32,
		#[serde(skip)]
		pub _config: PhantomData<T>,
	}

	impl<T: Config> Default for GenesisConfig<T> {
		fn default() -> Self {
			Self {
				slot_millis: SLOT_MILLIS,
				session_blocks: SESSION_BLOCKS,
				era_sessions: ERA_SESSIONS,
				vote_window: VOTE_WINDOW,
				_config: PhantomData,
			}
		}
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			assert!(
				(100..=3_600_000).contains(&self.slot_millis),
				"timing.slotMillis must be at least 100, and at most 3600000, which is an hour",
			);
			// A block that changes the session has no room for ordinary transactions.
			assert!(self.session_blocks >= 2, "timing.sessionBlocks must be at least 2");
			assert!(self.era_sessions >= 1, "timing.eraSessions must be at least 1");
			assert!(
				(1..=MAX_VOTE_WINDOW).contains(&self.vote_window),
				"timing.voteWindow must be from 1 to {MAX_VOTE_WINDOW}",
			);
			SlotMillis::<T>::put(self.slot_millis);
			SessionBlocks::<T>::put(self.session_blocks);
			EraSessions::<T>::put(self.era_sessions);
			VoteWindow::<T>::put(self.vote_window);
		}
	}
}
