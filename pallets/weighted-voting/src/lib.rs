//! # Weighted voting
//!
//! Validators vote on every block, and each vote counts by how reliably its validator has voted
//! before. When some fall silent, the weight shifts to the rest and blocks keep being *committed*.
//! The unreliable are suspended, and nobody is slashed. The pallet is an overlay, which needs no
//! change to a node. Other pallets react to it through [`VotingHooks`], and nodes to its [digest](ENGINE_ID).
//!
//! ## From a vote to a tally
//!
//! 1. `on_initialize` of block N opens round N: `rounds` draws its committee into a vote box.
//! 2. Each member's `worker` signs the hash that it sees at N, and submits a feeless [`Pallet::attest`].
//! 3. `rounds::votes` authorizes that and marks the box. An author may first pack many into a
//!    [`Pallet::attest_batch`]. Most rounds are then [*confirmed*](Pallet::confirmed).
//! 4. [`Config::VoteWindow`] blocks on, `on_finalize` has `rounds::tally` give the box to
//!    [`rules::Rules::hold_round`], which tallies, updates and suspends.
//! 5. `session` leaves the suspended out of the next session.
//!
//! | In the paper | Here |
//! |---|---|
//! | Theorem 1, the optimal weights and quota | [`rules::Profile::weight`], [`rules::Rules::quota`] |
//! | Algorithm 1, weighted voting in committees | [`rules::draw_committee`], [`rules::Tally::add`], [`rules::Rules::commits`] |
//! | Algorithm 2, the validators' profiles | [`rules::Rules::update`]; its grace and suspension are [`rules::Rules::sit`] and [`rules::Rules::judge`] |
//! | Theorem 2, the faults that a profile survives | The simulator's `tolerance` |
//! | Nothing | [`rules::Policy`] |
//!
//! ## Adding it to a runtime
//!
//! Implement [`Config`], add the pallet to the session keys, wrap the session manager in
//! [`Manager`], and have `frame_system::AuthorizeCall` among the transaction
//! extensions. This example is compiled and run as a test, on a runtime with sessions and no staking:
//!
//! ```ignore
#![doc = include_str!("../tests/adoption/configuration.rs")]
//! ```
//!
//! ## Storage
//!
//! Every validator has a *seat*: a small index that it keeps until it is forgotten. What a round
//! needs of all validators is in a few lists indexed by seat, so a tally does a constant number of
//! reads and writes. A vote reads its seat's key and changes four bits of its round's vote box.
//! Each storage item is declared here, and is read and written by the one type that owns it.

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

mod attendance;
#[cfg(feature = "runtime-benchmarks")]
mod benchmarking;
mod chosen;
mod clock;
pub mod config_preludes;
mod details;
mod entry;
mod governance;
mod hooks;
#[cfg(any(test, feature = "try-runtime"))]
mod invariants;
mod migration;
pub mod policy;
mod pool;
mod queries;
mod restart;
mod rounds;
mod session;
#[cfg(test)]
mod tests;
mod validators;
pub mod weights;
mod worker;

pub use attendance::Attendance;
pub use clock::Progress;
pub use details::{Outlook, PastVote};
pub use hooks::VotingHooks;
pub use pallet::*;
pub use pool::{InvalidVote, VOTE_TAG};
pub use queries::{
	ProfileInfo, RoundInfo, RoundPruned, Settings, StandingInfo, Status, VoteInfo,
	MAX_PROFILES_PER_PAGE,
};
pub use rounds::{attest_payload, Approval, VoteBatches};
#[cfg(feature = "election-filter")]
pub use session::SkipSuspendedTargets;
pub use session::{manager::*, FollowKeys, SkipSuspended};
pub use validators::{sr25519, Fault, KEY_TYPE};
pub use weighted_voting_rules as rules;
pub use weights::WeightInfo;

/// The number of a round, which is that of its block.
pub type RoundIndex = u32;

/// A validator's place in the pallet's lists. See [`ProfileInfo::seat`].
pub type Seat = u16;

/// What [`Pallet::attest_batch`] carries.
pub type Approvals<T> = sp_runtime::BoundedVec<
	Approval<<<T as Config>::AuthorityId as sp_runtime::RuntimeAppPublic>::Signature>,
	<T as Config>::MaxValidators,
>;

/// The most that [`Config::VoteWindow`] can be.
pub const MAX_VOTE_WINDOW: u32 = 16;

/// Marks the `Consensus` digest in which a header names the latest [confirmed](Pallet::confirmed) round. A
/// node may prefer the fork that names the latest, and must choose before it runs the block.
pub const ENGINE_ID: sp_runtime::ConsensusEngineId = *b"WVOT";

const MAX_OPEN_ROUNDS: u32 = MAX_VOTE_WINDOW + 1;
/// One for every open round, should sessions be a block long, and the next round's.
const MAX_ELECTORATES: u32 = MAX_OPEN_ROUNDS + 1;
const MAX_PACES: u32 = 16;
const MAX_PENDING_PRIORS: u32 = 64;
const LOG_TARGET: &str = "runtime::weighted-voting";

#[frame_support::pallet]
pub mod pallet {
	use super::*;
	use crate::{
		chosen::Chosen,
		clock::{Height, Pace},
		governance::Governance,
		rounds::{
			Batch, Confirmations, KeptRounds, OpenRound, Rounds, SignedVote, TalliedRound, VoteBox,
			Votes,
		},
		session::ElectedHeads,
		validators::{Exclusions, PendingPrior, Record, Rejoins, Relapse, SeatKeys},
		worker::Worker,
	};
	use frame_support::{pallet_prelude::*, traits::Randomness, WeakBoundedVec};
	use frame_system::{offchain::CreateAuthorizedTransaction, pallet_prelude::*};
	use rules::{
		Calibration, Decimal, ParameterChanges, Parameters, Policy, PolicyChanges, Profile, Rules,
		VoteWeight,
	};
	use sp_arithmetic::traits::SaturatedConversion;
	use sp_runtime::{traits::Convert, RuntimeAppPublic};
	use sp_std::vec::Vec;

	const STORAGE_VERSION: StorageVersion = StorageVersion::new(2);

	#[pallet::pallet]
	#[pallet::storage_version(STORAGE_VERSION)]
	pub struct Pallet<T>(_);

	/// What the pallet needs from a runtime.
	#[pallet::config(with_default)]
	pub trait Config: CreateAuthorizedTransaction<Call<Self>> + frame_system::Config {
		/// The session key that signs votes: [`sr25519::AuthorityId`] in most runtimes.
		type AuthorityId: Member + Parameter + RuntimeAppPublic + Ord + MaxEncodedLen;

		/// Who may set parameters and priors, suspend, reinstate and pause.
		#[pallet::no_default_bounds]
		type AdminOrigin: EnsureOrigin<Self::RuntimeOrigin>;

		/// A validator's stake, asked once a session. With `()` all stakes are equal.
		type StakeOf: Convert<Self::AccountId, u128>;

		/// Seeds the drawing of committees. Whoever can bias it can bias who sits.
		#[pallet::no_default_bounds]
		type Randomness: Randomness<Self::Hash, BlockNumberFor<Self>>;

		/// Hears of commits, suspensions and double votes. `()` ignores them.
		type Hooks: VotingHooks<Self::AccountId, Self::Hash>;

		/// The most validators in a session, and so the largest committee.
		#[pallet::constant]
		type MaxValidators: Get<u32>;

		/// The most profiles kept, those of former validators included. Twice
		/// [`Self::MaxValidators`] lets the whole set be replaced at once. An upgrade that lowers
		/// either below what is stored fails its `try-runtime` check.
		#[pallet::constant]
		type MaxProfiles: Get<u32>;

		/// How many blocks after its own accept a round's votes: 1 to [`MAX_VOTE_WINDOW`].
		/// With 4, one slow or censoring author costs nobody a vote.
		#[pallet::constant]
		type VoteWindow: Get<u32>;

		/// How many tallied rounds are kept. Changing it on a live chain hides the rounds kept
		/// so far, and frees their storage.
		#[pallet::constant]
		type HistoryDepth: Get<u32>;

		/// The blocks a suspended validator waits before it may [`Pallet::rejoin`].
		#[pallet::constant]
		type RejoinCooldown: Get<u32>;

		/// The rounds for which a former validator's profile is kept: at least
		/// [`Self::HistoryDepth`] and [`Self::RejoinCooldown`].
		#[pallet::constant]
		type ForgetAfter: Get<u32>;

		/// The least priority of a vote in the pool, which should be above that of any paying
		/// transaction. Later rounds add up to 2^40, and it counts for at most `u64::MAX` - 2^41.
		#[pallet::constant]
		type VotePriority: Get<TransactionPriority>;

		/// The weights of calls and hooks.
		type WeightInfo: WeightInfo;
	}

	/// The rules for rounds that open from now on.
	#[pallet::storage]
	pub(crate) type NextRules<T> = StorageValue<_, Rules, ValueQuery>;

	/// The policy in force.
	#[pallet::storage]
	pub(crate) type CurrentPolicy<T> = StorageValue<_, Policy, ValueQuery>;

	/// The latest round intervals, oldest first. None stands for a round in every block.
	#[pallet::storage]
	pub(crate) type Paces<T> = StorageValue<_, BoundedVec<Pace, ConstU32<MAX_PACES>>, ValueQuery>;

	/// Whether new rounds are unweighted.
	#[pallet::storage]
	pub(crate) type Unweighted<T> = StorageValue<_, bool, ValueQuery>;

	/// Whether no rounds open.
	#[pallet::storage]
	pub(crate) type Paused<T> = StorageValue<_, bool, ValueQuery>;

	/// The latest rounds opened, tallied and committed.
	#[pallet::storage]
	pub(crate) type Latest<T> = StorageValue<_, Progress, ValueQuery>;

	/// The latest round that committed with the approval of over half of the elected.
	#[pallet::storage]
	pub(crate) type LastConfirmed<T> = StorageValue<_, RoundIndex>;

	/// Each seat's validator. The lists by seat still decode if an upgrade lowers `MaxProfiles`.
	#[pallet::storage]
	pub(crate) type Accounts<T: Config> =
		StorageValue<_, WeakBoundedVec<Option<T::AccountId>, T::MaxProfiles>, ValueQuery>;

	/// Each seat's profile, presence and exclusion.
	#[pallet::storage]
	pub(crate) type Records<T: Config> =
		StorageValue<_, WeakBoundedVec<Option<Record>, T::MaxProfiles>, ValueQuery>;

	/// What the calibrated scheme, while it is in force, knows of each seat.
	#[pallet::storage]
	pub(crate) type Calibrations<T: Config> =
		StorageValue<_, WeakBoundedVec<Option<Calibration>, T::MaxProfiles>, ValueQuery>;

	/// The seats whose node has ended a suspension.
	#[pallet::storage]
	pub(crate) type Relapses<T> = StorageMap<_, Identity, Seat, Relapse>;

	/// The rounds that each of these seats must be on duty for before it may step out again.
	#[pallet::storage]
	pub(crate) type OwedRounds<T: Config> =
		StorageValue<_, WeakBoundedVec<(Seat, u32), T::MaxProfiles>, ValueQuery>;

	/// Each seat's stake in this session.
	#[pallet::storage]
	pub(crate) type Stakes<T: Config> =
		StorageValue<_, WeakBoundedVec<u128, T::MaxProfiles>, ValueQuery>;

	/// The seat of each of the session's validators, in the session's order.
	#[pallet::storage]
	pub(crate) type SessionSeats<T: Config> =
		StorageValue<_, WeakBoundedVec<Option<Seat>, T::MaxValidators>, ValueQuery>;

	/// Each seat's voting keys. Only the pallet chooses seats and rounds, so the maps that they
	/// index need no hashing.
	#[pallet::storage]
	pub(crate) type Keys<T: Config> =
		StorageMap<_, Identity, Seat, SeatKeys<T::AccountId, T::AuthorityId>>;

	/// Priors that wait for the first round they apply to.
	#[pallet::storage]
	pub(crate) type PendingPriors<T> =
		StorageValue<_, BoundedVec<PendingPrior, ConstU32<MAX_PENDING_PRIORS>>, ValueQuery>;

	/// The inner session manager's latest choice, and whether each of them was let through.
	#[pallet::storage]
	pub(crate) type Elected<T: Config> =
		StorageValue<_, WeakBoundedVec<(T::AccountId, bool), T::MaxValidators>>;

	/// How many validators were elected for the latest sessions, each count with the first round that
	/// it holds for.
	#[pallet::storage]
	pub(crate) type Electorates<T> =
		StorageValue<_, BoundedVec<(RoundIndex, u32), ConstU32<MAX_ELECTORATES>>, ValueQuery>;

	/// The rounds that accept votes, oldest first.
	#[pallet::storage]
	pub(crate) type OpenRounds<T> =
		StorageValue<_, BoundedVec<OpenRound, ConstU32<MAX_OPEN_ROUNDS>>, ValueQuery>;

	/// The committee and votes of each open round.
	#[pallet::storage]
	#[pallet::storage_prefix = "Ballots"]
	pub(crate) type VoteBoxes<T: Config> = StorageMap<_, Identity, RoundIndex, VoteBox<T>>;

	/// The foreign hashes that a seat voted for in recent rounds, which tell a repeated vote from
	/// a second one.
	#[pallet::storage]
	pub(crate) type Dissents<T: Config> = StorageMap<
		_,
		Identity,
		Seat,
		BoundedVec<(RoundIndex, T::Hash), ConstU32<MAX_OPEN_ROUNDS>>,
		ValueQuery,
	>;

	/// Tallied rounds, at their count since genesis modulo `HistoryDepth`.
	#[pallet::storage]
	pub(crate) type History<T: Config> = StorageMap<_, Identity, u32, TalliedRound<T>>;

	/// After an upgrade, the key up to which `History` has been rid of rounds beyond `HistoryDepth`.
	#[pallet::storage]
	pub(crate) type HistorySweep<T> = StorageValue<_, u32>;

	/// The pallet's part of a chain spec.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The first parameters.
		pub parameters: Parameters,
		/// Starting profiles. Other validators start at 1/2.
		pub priors: Vec<(T::AccountId, Decimal)>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			// A panic is the only way to refuse a chain spec, and no chain exists yet.
			if let Err(reason) = Governance::<T>::initialize(self.parameters, &self.priors) {
				panic!("invalid weighted voting genesis: {reason}");
			}
		}
	}

	#[pallet::event]
	#[pallet::generate_deposit(pub(crate) fn deposit_event)]
	#[allow(missing_docs)]
	pub enum Event<T: Config> {
		/// A round's votes were counted.
		#[codec(index = 0)]
		RoundTallied {
			round: RoundIndex,
			block_hash: T::Hash,
			committed: bool,
			approving_weight: VoteWeight,
			total_weight: VoteWeight,
		},
		/// A validator was suspended. Its stake is untouched.
		#[codec(index = 1)]
		Suspended { validator: T::AccountId, by_governance: bool },
		/// A suspension ended, and the validator starts again at 1/2.
		#[codec(index = 2)]
		Reinstated { validator: T::AccountId },
		/// A validator signed two different votes in one round.
		#[codec(index = 3)]
		Equivocated { validator: T::AccountId, round: RoundIndex },
		/// These parameters hold from the next round.
		#[codec(index = 4)]
		ParametersSet { parameters: Parameters },
		/// The validator has this profile from the next round.
		#[codec(index = 5)]
		PriorSet { validator: T::AccountId, profile: Profile },
		/// Voting is unweighted, or weighted again, from the next round.
		#[codec(index = 6)]
		UnweightedSet { unweighted: bool },
		/// Voting was paused or resumed.
		#[codec(index = 7)]
		PausedSet { paused: bool },
		/// This many of the session's validators found no seat, and do not vote in it.
		#[codec(index = 8)]
		SeatsExhausted { unseated: u32 },
		/// This policy is in force.
		#[codec(index = 9)]
		PolicySet { policy: Policy },
		/// A validator is away by its own wish, from the next round.
		#[codec(index = 10)]
		SteppedOut { validator: T::AccountId },
		/// It is back, with the profile that it had.
		#[codec(index = 11)]
		SteppedIn { validator: T::AccountId },
	}

	#[pallet::error]
	pub enum Error<T> {
		/// `alpha` must be above 0 and below 1.
		InvalidAlpha,
		/// `loss_accept` must be above 0 and at most 1,000,000.
		InvalidLossAccept,
		/// `loss_reject` must be above 0 and at most 1,000,000.
		InvalidLossReject,
		/// `delta` must be above 0 and below 1.
		InvalidDelta,
		/// `epsilon` must be at least 1e-15 and below 1/2.
		InvalidEpsilon,
		/// The ratio of `quota` must be from 1/2 to 1.
		InvalidQuota,
		/// `min_weight` must be from 0 to 100.
		InvalidMinWeight,
		/// `min_validators` must be from 1 to `MaxValidators`.
		InvalidMinValidators,
		/// `committee_size` must be from 1 to `MaxValidators`.
		InvalidCommitteeSize,
		/// A prior must be from 1/2 to 1 - `epsilon`.
		InvalidPrior,
		/// 64 priors are waiting for their round. Try again after the vote window.
		TooManyPendingPriors,
		/// `MaxProfiles` profiles are stored, and none can be forgotten yet.
		TooManyProfiles,
		/// The account has no profile.
		UnknownValidator,
		/// The validator is suspended.
		AlreadySuspended,
		/// The validator is not suspended.
		NotSuspended,
		/// `RejoinCooldown` blocks have not passed since the suspension.
		CooldownNotOver,
		/// Governance suspended the validator, and only governance can reinstate it.
		SuspendedByGovernance,
		/// Fewer than `min_validators` would remain, or too few for `min_turnout`.
		TooFewValidators,
		/// The round does not accept this vote.
		VoteNotAccepted,
		/// `min_turnout` must be a ratio below 1.
		InvalidMinTurnout,
		/// `round_interval` must be from 1 to 100,000.
		InvalidRoundInterval,
		/// The validator has stepped out.
		AlreadySteppedOut,
		/// The validator has not stepped out.
		NotSteppedOut,
		/// The validator has not made up for its last absence. It owes four rounds for each that it sat
		/// out while it was still in the session.
		StepOutTooSoon,
	}

	#[pallet::hooks]
	impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
		fn on_initialize(now: BlockNumberFor<T>) -> Weight {
			let restarting = restart::restart_if_forked::<T>(now.saturated_into());
			let opening = Rounds::<T>::begin_block(now.saturated_into());
			restarting.saturating_add(opening).saturating_add(Confirmations::<T>::weight())
		}

		fn on_finalize(now: BlockNumberFor<T>) {
			Rounds::<T>::tally_due(now.saturated_into());
			Confirmations::<T>::announce();
		}

		fn on_idle(_: BlockNumberFor<T>, limit: Weight) -> Weight {
			KeptRounds::<T>::sweep(limit)
		}

		fn on_runtime_upgrade() -> Weight {
			migration::run::<T>().saturating_add(KeptRounds::<T>::start_sweep())
		}

		#[cfg(feature = "try-runtime")]
		fn pre_upgrade() -> Result<Vec<u8>, sp_runtime::TryRuntimeError> {
			Self::check_limits().map(|()| Vec::new())
		}

		fn offchain_worker(now: BlockNumberFor<T>) {
			if sp_io::offchain::is_validator() {
				Worker::<T>::run(now.saturated_into());
			}
		}

		fn integrity_test() {
			let (validators, profiles) = (T::MaxValidators::get(), T::MaxProfiles::get());
			assert!((1..=profiles).contains(&validators), "MaxValidators must be 1 to MaxProfiles");
			assert!(profiles <= Seat::MAX.into(), "MaxProfiles must fit a Seat");
			assert!(
				(1..=MAX_VOTE_WINDOW).contains(&T::VoteWindow::get()),
				"VoteWindow out of range"
			);
			assert!(T::HistoryDepth::get() > 0, "HistoryDepth must be at least 1");
			assert!(
				T::ForgetAfter::get() >= T::HistoryDepth::get().max(T::RejoinCooldown::get()),
				"ForgetAfter must cover HistoryDepth and RejoinCooldown",
			);
			Governance::<T>::assert_largest_committee_fits();
		}

		#[cfg(feature = "try-runtime")]
		fn try_state(_: BlockNumberFor<T>) -> Result<(), sp_runtime::TryRuntimeError> {
			Self::do_try_state()
		}
	}

	// A view function's id is a hash of its name and of its types as they are spelt here.
	#[pallet::view_functions]
	impl<T: Config> Pallet<T> {
		/// The profile of `validator`, if it has one.
		pub fn profile_of(validator: T::AccountId) -> Option<ProfileInfo<T::AccountId>> {
			Self::profile(&validator)
		}

		/// Up to `limit` profiles, and never over 1,000, in order of accounts.
		pub fn profiles_after(
			start_after: Option<T::AccountId>,
			limit: u32,
		) -> Vec<ProfileInfo<T::AccountId>> {
			Self::profiles(start_after.as_ref(), limit)
		}

		/// A round, by default the latest tallied. `None` if it is not tallied, which a round that fell
		/// in a pause never will be, and for a block that had no round.
		#[allow(clippy::type_complexity)]
		pub fn round(
			round: Option<RoundIndex>,
		) -> Result<Option<RoundInfo<T::AccountId, T::Hash>>, RoundPruned> {
			Self::describe_round(round)
		}

		/// The parameters and switches.
		pub fn settings() -> Settings {
			Settings {
				parameters: *Chosen::<T>::rules().parameters(),
				vote_window: T::VoteWindow::get(),
				unweighted: Chosen::<T>::is_unweighted(),
				paused: Chosen::<T>::is_paused(),
			}
		}

		/// The scheme, the least turnout, the round interval, and whether nodes rejoin by themselves.
		pub fn policy() -> Policy {
			Chosen::<T>::policy()
		}

		/// The latest rounds opened, tallied and committed.
		pub fn progress() -> Progress {
			Progress::load::<T>()
		}

		/// The latest round that over half of the elected approve, and that commits on this fork.
		pub fn confirmed_round() -> Option<RoundIndex> {
			Self::confirmed()
		}
	}

	#[pallet::call]
	impl<T: Config> Pallet<T> {
		/// Sets all parameters, from the next round. Open rounds keep theirs.
		#[pallet::call_index(1)]
		#[pallet::weight(T::WeightInfo::set_parameters())]
		pub fn set_parameters(origin: OriginFor<T>, parameters: Parameters) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Governance::<T>::adopt_parameters(parameters)?;
			Self::deposit_event(Event::ParametersSet { parameters });
			Ok(())
		}

		/// Sets the profile with which `validator` enters the next round. The account need not be
		/// a validator yet, but is forgotten unless it becomes one within `ForgetAfter` rounds.
		#[pallet::call_index(2)]
		#[pallet::weight(T::WeightInfo::set_prior())]
		pub fn set_prior(
			origin: OriginFor<T>,
			validator: T::AccountId,
			profile: Decimal,
		) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Governance::<T>::schedule_prior(validator, profile)
		}

		/// Ends the caller's own suspension, once `RejoinCooldown` blocks have passed. It starts
		/// again at 1/2, with a new grace period.
		#[pallet::call_index(3)]
		#[pallet::weight(T::WeightInfo::rejoin())]
		pub fn rejoin(origin: OriginFor<T>) -> DispatchResult {
			Exclusions::<T>::rejoin(ensure_signed(origin)?)
		}

		/// Suspends `validator` until governance reinstates it.
		#[pallet::call_index(4)]
		#[pallet::weight(T::WeightInfo::suspend().saturating_add(T::Hooks::weight()))]
		pub fn suspend(origin: OriginFor<T>, validator: T::AccountId) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Exclusions::<T>::suspend_by_governance(validator, ElectedHeads::<T>::now())
		}

		/// Ends any suspension at once. The validator starts again at 1/2.
		#[pallet::call_index(5)]
		#[pallet::weight(T::WeightInfo::reinstate())]
		pub fn reinstate(origin: OriginFor<T>, validator: T::AccountId) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Exclusions::<T>::reinstate(validator)
		}

		/// Switches to one vote each and a quota of 2/3, or back, from the next round. Unweighted
		/// rounds change no profile and suspend nobody.
		#[pallet::call_index(6)]
		#[pallet::weight(T::WeightInfo::set_unweighted())]
		pub fn set_unweighted(origin: OriginFor<T>, unweighted: bool) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Chosen::<T>::set_unweighted(unweighted);
			Self::deposit_event(Event::UnweightedSet { unweighted });
			Ok(())
		}

		/// Pauses or resumes voting. Pausing drops the open rounds untallied.
		#[pallet::call_index(7)]
		#[pallet::weight((T::WeightInfo::set_paused(), DispatchClass::Operational))]
		pub fn set_paused(origin: OriginFor<T>, paused: bool) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Governance::<T>::switch_paused(paused);
			Self::deposit_event(Event::PausedSet { paused });
			Ok(())
		}

		/// Votes for `block_hash` in `round`. The off-chain worker sends this, unsigned and feeless.
		/// Alone, another hash than this chain's counts as an absence; two hashes are a conflict.
		///
		/// `age` is how many blocks after the round's own the sender has seen, and lets a copy
		/// replace an earlier one in the pool. `signature` is the voting key's, over
		/// (`b"attest"`, genesis hash, round, block hash, age).
		#[pallet::call_index(8)]
		#[pallet::weight((Votes::<T>::worst_weight(), DispatchClass::Operational, Pays::No))]
		#[pallet::weight_of_authorize(T::WeightInfo::authorize_conflicting_vote())]
		#[pallet::authorize(|source, round, seat, block_hash, age, signature| {
			let signed = SignedVote { round: *round, seat: *seat, block_hash: *block_hash, age: *age };
			Votes::<T>::authorize(source, signed, signature)
		})]
		pub fn attest(
			origin: OriginFor<T>,
			round: RoundIndex,
			seat: Seat,
			block_hash: T::Hash,
			age: u8,
			signature: <T::AuthorityId as RuntimeAppPublic>::Signature,
		) -> DispatchResultWithPostInfo {
			ensure_authorized(origin)?;
			// Authorization has checked it.
			let _ = signature;
			Votes::<T>::record(SignedVote { round, seat, block_hash, age })
		}

		/// Sets the whole policy. The scheme and the least turnout hold from the next tally, and the
		/// interval from the next block. A change of scheme suspends nobody, and lowers no profile.
		#[pallet::call_index(9)]
		#[pallet::weight(T::WeightInfo::set_policy())]
		pub fn set_policy(origin: OriginFor<T>, policy: Policy) -> DispatchResult {
			T::AdminOrigin::ensure_origin(origin)?;
			Governance::<T>::adopt_policy(policy).map_err(Error::<T>::from)?;
			Self::deposit_event(Event::PolicySet { policy });
			Ok(())
		}

		/// Ends the suspension of `seat` for its votes, if the policy has `auto_rejoin`. The off-chain
		/// worker sends this, unsigned and feeless, once the cooldown is over. That is `RejoinCooldown`
		/// blocks, doubled for each such return in a row, up to eight times.
		///
		/// `best` is the sender's best block, and `signature` is the voting key's, over (`b"rejoin"`,
		/// genesis hash, seat, best, the hash of its parent).
		#[pallet::call_index(10)]
		#[pallet::weight((T::WeightInfo::auto_rejoin(), DispatchClass::Operational, Pays::No))]
		#[pallet::weight_of_authorize(T::WeightInfo::authorize_auto_rejoin())]
		#[pallet::authorize(Rejoins::<T>::authorize)]
		pub fn auto_rejoin(
			origin: OriginFor<T>,
			seat: Seat,
			best: Height,
			signature: <T::AuthorityId as RuntimeAppPublic>::Signature,
		) -> DispatchResult {
			ensure_authorized(origin)?;
			// Authorization has checked them.
			let _ = (best, signature);
			Exclusions::<T>::rejoin_by_proof(seat)
		}

		/// Takes the caller off committees from the next round, and out of the next set that the session
		/// pallet queues, with its profile kept. It still answers for the rounds that are open.
		///
		/// For each round that it sits out while it is still in the session, it must be back for four
		/// before it can step out again.
		#[pallet::call_index(11)]
		#[pallet::weight(T::WeightInfo::step_out())]
		pub fn step_out(origin: OriginFor<T>) -> DispatchResult {
			Exclusions::<T>::step_out(ensure_signed(origin)?, ElectedHeads::<T>::now())
		}

		/// Ends the caller's planned absence.
		#[pallet::call_index(12)]
		#[pallet::weight(T::WeightInfo::step_in())]
		pub fn step_in(origin: OriginFor<T>) -> DispatchResult {
			Exclusions::<T>::step_in(ensure_signed(origin)?)
		}

		/// Does what an `attest` for this chain's block would do, for each of `approvals`. They are in order
		/// of `back`, and then of seats. A block's author makes this from the votes in its pool, unsigned
		/// and feeless. No pool admits it.
		#[pallet::call_index(13)]
		#[pallet::weight((
			T::WeightInfo::attest_batch(approvals.len() as u32),
			DispatchClass::Operational,
			Pays::No,
		))]
		#[pallet::weight_of_authorize(T::WeightInfo::authorize_attest_batch(approvals.len() as u32))]
		#[pallet::authorize(|source, latest, approvals| Batch::<T>::authorize(source, *latest, approvals))]
		pub fn attest_batch(
			origin: OriginFor<T>,
			latest: RoundIndex,
			approvals: Approvals<T>,
		) -> DispatchResult {
			ensure_authorized(origin)?;
			Batch::<T>::record(latest, &approvals)
		}

		/// Sets the parameters that `changes` names, as `set_parameters` does, and keeps the others as they
		/// are when it runs. For `AdminOrigin`.
		#[pallet::call_index(14)]
		#[pallet::weight(T::WeightInfo::set_parameters().saturating_add(T::DbWeight::get().reads(1)))]
		pub fn change_parameters(
			origin: OriginFor<T>,
			changes: ParameterChanges,
		) -> DispatchResult {
			Self::set_parameters(origin, changes.over(*Chosen::<T>::rules().parameters()))
		}

		/// The same for the policy.
		#[pallet::call_index(15)]
		#[pallet::weight(T::WeightInfo::set_policy())]
		pub fn change_policy(origin: OriginFor<T>, changes: PolicyChanges) -> DispatchResult {
			Self::set_policy(origin, changes.over(Chosen::<T>::policy()))
		}
	}
}
