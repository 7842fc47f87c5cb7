//! Voting keys, and which of them signs for which round.

use crate::{entry::Entry, Config, Keys, Pallet, RoundIndex, Seat, MAX_OPEN_ROUNDS};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::DefensiveTruncateFrom};
use sp_runtime::{traits::TrailingZeroInput, KeyTypeId};

/// The voting key's type in a keystore.
pub const KEY_TYPE: KeyTypeId = KeyTypeId(*b"wvot");

/// Voting keys on sr25519.
pub mod sr25519 {
	mod app {
		use sp_application_crypto::{app_crypto, sr25519};
		app_crypto!(sr25519, crate::KEY_TYPE);
	}

	sp_application_crypto::with_pair! {
		/// A voting key with its secret.
		pub type AuthorityPair = app::Pair;
	}

	/// A public voting key.
	pub type AuthorityId = app::Public;

	/// A vote's signature.
	pub type AuthoritySignature = app::Signature;
}

/// One key for every open round, should sessions be a block long, and the next round's.
const MAX_KEYS: u32 = MAX_OPEN_ROUNDS + 1;

/// What checking a vote needs to know of its seat.
#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct SeatKeys<AccountId, Key> {
	pub validator: AccountId,
	/// Each key with the first round it signs for, oldest first.
	pub keys: BoundedVec<(RoundIndex, Key), ConstU32<MAX_KEYS>>,
}

impl<AccountId, Key> SeatKeys<AccountId, Key> {
	pub fn key_at(&self, round: RoundIndex) -> Option<&Key> {
		self.keys.iter().rev().find(|(since, _)| *since <= round).map(|(_, key)| key)
	}
}

impl<T: Config> Pallet<T> {
	/// The voting key to give `validator` in `pallet_session::Pallet::upgrade_keys`, when a running
	/// chain gains this pallet. Nobody can sign with it. A validator sits on no committee, and so
	/// misses no vote, until it has set a real key.
	pub fn placeholder_key(validator: &T::AccountId) -> Option<T::AuthorityId> {
		let bytes =
			(b"weighted-voting/placeholder", validator).using_encoded(sp_io::hashing::blake2_256);
		// A key type that refuses these bytes has no placeholder.
		Decode::decode(&mut TrailingZeroInput::new(&bytes)).ok()
	}
}

/// The owner of `Keys`.
pub(crate) struct VotingKeys<T>(PhantomData<T>);

impl<T: Config> VotingKeys<T> {
	pub fn of(seat: Seat) -> Option<SeatKeys<T::AccountId, T::AuthorityId>> {
		Entry::of::<Keys<T>, _>(seat).get()
	}

	pub fn latest(seat: Seat) -> Option<T::AuthorityId> {
		Some(Self::of(seat)?.keys.pop()?.1)
	}

	/// Every validator that has had a key, with its latest.
	pub fn all_latest() -> impl Iterator<Item = (T::AccountId, T::AuthorityId)> {
		Keys::<T>::iter_values().filter_map(|mut seat| Some((seat.validator, seat.keys.pop()?.1)))
	}

	/// Makes `key` the seat's from round `since`, and drops the keys that no open round needs.
	pub fn set(seat: Seat, validator: &T::AccountId, key: T::AuthorityId, since: RoundIndex) {
		let known = Self::of(seat).map(|known| known.keys).unwrap_or_default();
		if known.last().is_some_and(|(_, latest)| *latest == key) {
			return;
		}
		let oldest_open = since.saturating_sub(MAX_OPEN_ROUNDS);
		let outdated = known.iter().skip(1).take_while(|(next, _)| *next <= oldest_open).count();
		let keys = known.into_iter().skip(outdated).filter(|(from, _)| *from < since);
		let keys =
			BoundedVec::defensive_truncate_from(keys.chain([(since, key)]).collect::<Vec<_>>());
		Keys::<T>::insert(seat, SeatKeys { validator: validator.clone(), keys });
	}

	/// Has the seat's latest key sign from genesis.
	pub(super) fn restart(seat: Seat) {
		let Some(SeatKeys { validator, mut keys }) = Keys::<T>::take(seat) else { return };
		if let Some((_, key)) = keys.pop() {
			Self::set(seat, &validator, key, 0);
		}
	}

	pub(super) fn forget(seat: Seat) {
		Keys::<T>::remove(seat);
	}
}
