//! # Weighted claims
//!
//! Validators judge *claims* that the runtime cannot check, such as a deposit on another chain. Each counts by
//! how often it has been right, so a few sound judges can overrule a majority that reads a bad source. A wrong
//! answer costs weight, and never stake or a seat. The formulas are those of [`rules::claims`].
//!
//! 1. Another pallet [`open`](Pallet::open)s a claim, or an account [`submit`](Pallet::submit)s one.
//! 2. Each validator's off-chain worker asks its [`Judge`], and *seals* the answer.
//! 3. Once all have, or half of the time is over, no more seals are taken and the workers reveal their answers.
//! 4. The chain tallies them, and tells [`OnVerdict`].
//! 5. Whoever learns the truth later [`resolve`](Pallet::resolve)s the claim. Only that moves profiles.
//!
//! The judges are the validators of `pallet-weighted-voting`, and sign with its keys. Put this pallet after
//! that one. [`ethereum`] is a judge to use, or to learn from.

#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]
// A runtime's calls include the voting pallet's change of parameters, which is as large.
#![allow(clippy::large_enum_variant)]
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

mod answers;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod docket;
pub mod ethereum;
mod hearing;
mod judges;
mod queries;
#[cfg(test)]
mod tests;
pub mod weights;
mod worker;

pub use answers::Step;
pub use pallet::*;
pub use pallet_weighted_voting::rules::{self, claims::Verdict};
pub use queries::*;
pub use weights::WeightInfo;

use alloc::string::String;
use frame_support::{traits::fungible::Inspect, weights::Weight};
use sp_runtime::offchain::Timestamp;

/// Claims are numbered from 0.
pub type ClaimId = u32;

/// How the tag of every answer in the transaction pool starts.
pub const ANSWER_TAG: &[u8; 14] = b"WeightedClaims";

/// The most claims that are open at once. Accounts may have half of them.
pub const MAX_OPEN: u32 = 8;

/// The fewest blocks from a claim's opening to its deadline.
pub const MIN_PERIOD: u32 = 8;

const LOG_TARGET: &str = "runtime::weighted-claims";

type Voting<T> = pallet_weighted_voting::Pallet<T>;
type Signature<T> =
	<<T as pallet_weighted_voting::Config>::AuthorityId as sp_runtime::RuntimeAppPublic>::Signature;
type Balance<T> =
	<<T as Config>::Currency as Inspect<<T as frame_system::Config>::AccountId>>::Balance;

/// How a validator's node finds out whether a claim is true. It runs in the off-chain worker.
pub trait Judge<Claim> {
	/// It must return by `deadline`. An error abstains for now, and goes into the node's log.
	fn judge(claim: &Claim, deadline: Timestamp) -> Result<bool, String>;
}

/// How other pallets hear of verdicts. `()` does nothing.
pub trait OnVerdict {
	/// The most that [`on_verdict`](Self::on_verdict) can cost.
	fn weight() -> Weight;

	/// It runs once for each claim, in `on_initialize`, and must not panic.
	fn on_verdict(id: ClaimId, verdict: Verdict);
}

impl OnVerdict for () {
	fn weight() -> Weight {
		Weight::zero()
	}

	fn on_verdict(_: ClaimId, _: Verdict) {}
}

#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use crate::{
		answers::{Sealed, Steps},
		docket::{Case, Extent, Ruling},
		hearing::Hearing,
		judges::Known,
	};
	use frame_support::{
		pallet_prelude::*,
		traits::{fungible::MutateHold, PalletInfoAccess},
	};
	use frame_system::{offchain::CreateAuthorizedTransaction, pallet_prelude::*};
	use pallet_weighted_voting::Seat;
	use rules::{
		claims::{Court, Scheme},
		ParameterChanges, Parameters, Rules,
	};
	use sp_runtime::SaturatedConversion;

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What the pallet needs from a runtime. Its rules are for the voting pallet's `AdminOrigin` to change.
	#[pallet::config]
	pub trait Config:
		frame_system::Config
		+ pallet_weighted_voting::Config
		+ CreateAuthorizedTransaction<Call<Self>>
	{
		/// What is judged. Users are shown its text. It must not say where to ask, or anyone could aim the
		/// validators' nodes at any address.
		type Claim: Parameter + MaxEncodedLen + core::fmt::Display;

		/// Judges it.
		type Judge: Judge<Self::Claim>;

		/// Hears of verdicts.
		type OnVerdict: OnVerdict;

		/// Who may say what was true. It can give the weight to whom it likes.
		type ResolveOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// What deposits are in.
		type Currency: MutateHold<Self::AccountId, Reason: From<HoldReason>>;

		/// An account leaves this for each claim of any account that is kept, its new one included. It has that
		/// back when its claim is forgotten.
		#[pallet::constant]
		type Deposit: Get<Balance<Self>>;

		/// The blocks that the judges get for an account's claim: at least [`MIN_PERIOD`].
		#[pallet::constant]
		type Period: Get<u32>;

		/// The blocks from a claim's opening for which it is kept, and can be resolved.
		#[pallet::constant]
		type KeepFor: Get<u32>;

		/// The most claims that are kept, at 41 bytes for each judge. Accounts may have half of them.
		#[pallet::constant]
		type MaxClaims: Get<u32>;

		/// The milliseconds for which a worker waits for its judge. Half a slot leaves the node free to vote.
		type Patience: Get<u64>;

		/// The weights of calls and hooks.
		type WeightInfo: WeightInfo;
	}

	/// Why funds are held.
	#[pallet::composite_enum]
	pub enum HoldReason {
		/// For a claim that is kept.
		#[codec(index = 0)]
		Claim,
	}

	/// The rules in force.
	#[pallet::storage]
	pub(crate) type CurrentCourt<T> = StorageValue<_, Court, ValueQuery>;

	/// Which claims are kept.
	#[pallet::storage]
	pub(crate) type Kept<T> = StorageValue<_, Extent, ValueQuery>;

	/// Each claim that is kept. Only the pallet chooses ids and seats, so no map needs hashing.
	#[pallet::storage]
	pub(crate) type Cases<T: Config> = StorageMap<_, Identity, ClaimId, Case<T>>;

	/// The answers and the verdict of each that is not open.
	#[pallet::storage]
	pub(crate) type Rulings<T: Config> = StorageMap<_, Identity, ClaimId, Ruling<T>>;

	/// The open claims, oldest first.
	#[pallet::storage]
	pub(crate) type Hearings<T: Config> =
		StorageValue<_, BoundedVec<Hearing<T>, ConstU32<MAX_OPEN>>, ValueQuery>;

	/// Each seat's answers to the claims that were open when it last sent any.
	#[pallet::storage]
	pub(crate) type Seals<T: Config> = StorageMap<_, Identity, Seat, Sealed<T::Hash>, ValueQuery>;

	/// The judges that have answered a resolved claim, in order of accounts.
	#[pallet::storage]
	pub(crate) type Judges<T: Config> =
		StorageValue<_, WeakBoundedVec<Known<T::AccountId>, T::MaxProfiles>, ValueQuery>;

	/// The pallet's part of a chain spec.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The first parameters.
		pub parameters: Parameters,
		/// The first scheme.
		pub scheme: Scheme,
		#[serde(skip)]
		#[doc(hidden)]
		pub _config: PhantomData<T>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			// A panic is the only way to refuse a chain spec, and no chain exists yet.
			match Rules::new(self.parameters) {
				Ok(rules) => CurrentCourt::<T>::put(Court { rules, scheme: self.scheme }),
				Err(reason) => panic!("invalid weighted claims genesis: {reason}"),
			}
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	#[allow(missing_docs)]
	pub enum Event<T: Config> {
		/// A claim awaits its judges.
		#[codec(index = 0)]
		Opened { id: ClaimId, claim: T::Claim },
		/// Its answers were tallied.
		#[codec(index = 1)]
		Judged { id: ClaimId, verdict: Verdict },
		/// Its truth has moved its judges' profiles.
		#[codec(index = 2)]
		Resolved { id: ClaimId, truth: bool },
		/// These rules hold for every verdict from now on.
		#[codec(index = 3)]
		RulesSet { parameters: Parameters, scheme: Scheme },
	}

	#[pallet::error]
	pub enum Error<T> {
		/// Too many claims are open. Try again after the next verdict.
		TooManyOpen,
		/// Too many claims are kept. Try again once the oldest is forgotten.
		TooManyKept,
		/// A deadline must be at least 8 blocks ahead, and at most half of `KeepFor`.
		InvalidDeadline,
		/// There is no such claim, or it has been forgotten.
		UnknownClaim,
		/// The claim has no verdict yet.
		StillOpen,
		/// The claim's truth has been given before.
		AlreadyResolved,
		/// A parameter is out of its range.
		InvalidParameters,
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(now: BlockNumberFor<T>) -> Weight {
			let now = now.saturated_into();
			hearing::close_one::<T>(now).saturating_add(docket::forget_one::<T>(now))
		}

		fn offchain_worker(now: BlockNumberFor<T>) {
			if sp_io::offchain::is_validator() {
				worker::run::<T>(now.saturated_into());
			}
		}

		fn integrity_test() {
			let periods = MIN_PERIOD..=T::KeepFor::get() / 2;
			assert!(
				periods.contains(&T::Period::get()),
				"Period must be from 8 to half of KeepFor"
			);
			assert!(
				<Voting<T> as PalletInfoAccess>::index() < <Self as PalletInfoAccess>::index(),
				"the claims pallet must come after the voting pallet, or a slow source would delay votes",
			);
		}
	}

	#[pallet::call]
	impl<T: Config> Pallet<T> {
		/// Has the validators judge `claim`. For any account, which leaves a deposit.
		#[pallet::call_index(0)]
		#[pallet::weight(<T as Config>::WeightInfo::submit())]
		pub fn submit(origin: OriginFor<T>, claim: T::Claim) -> DispatchResult {
			docket::open::<T>(claim, T::Period::get(), Some(ensure_signed(origin)?)).map(drop)
		}

		/// Seals or reveals the answers of `seat`. The off-chain worker sends this, unsigned and feeless.
		///
		/// `best` is the sender's best block. `signature` is the voting key's, over (`b"answer"`, genesis hash,
		/// seat, best, steps).
		#[pallet::call_index(1)]
		#[pallet::weight((<T as Config>::WeightInfo::answer(), DispatchClass::Operational, Pays::No))]
		#[pallet::weight_of_authorize(<T as Config>::WeightInfo::authorize_answer())]
		#[pallet::authorize(answers::authorize::<T>)]
		pub fn answer(
			origin: OriginFor<T>,
			seat: Seat,
			best: u32,
			steps: Steps<T::Hash>,
			signature: Signature<T>,
		) -> DispatchResult {
			ensure_authorized(origin)?;
			// Authorization has checked them.
			let _ = (best, signature);
			answers::record::<T>(seat, &steps);
			Ok(())
		}

		/// Says whether claim `id` was true, which moves its judges' profiles. Its verdict stands. For `ResolveOrigin`.
		#[pallet::call_index(2)]
		#[pallet::weight(<T as Config>::WeightInfo::resolve_claim())]
		pub fn resolve_claim(origin: OriginFor<T>, id: ClaimId, truth: bool) -> DispatchResult {
			T::ResolveOrigin::ensure_origin(origin)?;
			Self::resolve(id, truth)
		}

		/// Sets the parameters that `changes` names, and the scheme if one is given. For `AdminOrigin`.
		#[pallet::call_index(3)]
		#[pallet::weight(<T as Config>::WeightInfo::change_rules())]
		pub fn change_rules(
			origin: OriginFor<T>,
			changes: ParameterChanges,
			scheme: Option<Scheme>,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			let old = CurrentCourt::<T>::get();
			let (parameters, scheme) =
				(changes.over(*old.rules.parameters()), scheme.unwrap_or(old.scheme));
			let rules = Rules::new(parameters).map_err(|_| Error::<T>::InvalidParameters)?;
			CurrentCourt::<T>::put(Court { rules, scheme });
			Self::deposit_event(Event::RulesSet { parameters, scheme });
			Ok(())
		}
	}
}
