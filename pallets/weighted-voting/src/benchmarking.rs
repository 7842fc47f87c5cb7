//! Every call, authorization and hook at its worst. [`Config::Hooks`] are weighed apart.

#![allow(
	missing_docs,
	clippy::arithmetic_side_effects,
	clippy::indexing_slicing,
	clippy::unwrap_used
)]

use crate::{
	clock::{Height, Schedule},
	rounds::{Confirmations, Mark, OpenRound, Rounds, VoteBox},
	rules::{Decimal, Parameters, Policy, Profile, Reputation, Rules, Scheme, Vote},
	session::Election,
	validators::{
		Exclusion, Exclusions, PendingPrior, Presence, Profiles, Record, RecordList, Rejoins,
		Roster, SeatKeys,
	},
	*,
};
use alloc::vec::Vec;
use frame_benchmarking::v2::*;
use frame_support::{
	pallet_prelude::*,
	traits::{Authorize, OneSessionHandler},
};
use frame_system::{pallet_prelude::BlockNumberFor, RawOrigin};
use sp_runtime::RuntimeAppPublic;

/// Late enough for every delay to have passed.
const ROUND: RoundIndex = 1 << 30;

fn validator<T: Config>(index: u32) -> T::AccountId {
	account("validator", index, 0)
}

/// A distinct key that is cheap to make, and is nobody's placeholder.
fn any_key<T: Config>(index: u32) -> T::AuthorityId {
	Pallet::<T>::placeholder_key(&account("key", index, 0)).unwrap()
}

fn enter_block<T: Config>(now: Height) {
	frame_system::Pallet::<T>::set_block_number(now.into());
	Latest::<T>::put(Progress { opened: now - 1, tallied: now - 2, committed: now - 2 });
}

/// Fills `seats` seats with the longest records, in no order of profile or stake.
fn fill_seats<T: Config>(seats: u32, presence: Presence) {
	enter_block::<T>(ROUND);
	let scrambled = |index: u32| u64::from(index.wrapping_mul(0x9e37_79b9));
	let record = |index| {
		let parts = Decimal::HALF.parts() + (i128::from(scrambled(index)) << 20);
		let profile = Profile::new(Decimal::from_parts(parts)).unwrap();
		let last_fault = Some(Fault { round: 1, vote: Vote::Absent });
		let reputation = Reputation { profile, rounds_sat: u32::MAX };
		Some(Record { reputation, last_fault, ..Record::new(presence) })
	};
	Records::<T>::put(WeakBoundedVec::force_from((0..seats).map(record).collect(), None));
	let accounts = (0..seats).map(|index| Some(validator::<T>(index)));
	Accounts::<T>::put(WeakBoundedVec::force_from(accounts.collect(), None));
	let stakes = (0..seats).map(|index| u128::from(scrambled(index)) << 64);
	Stakes::<T>::put(WeakBoundedVec::force_from(stakes.collect(), None));
}

/// Has the first `seats` seats owe for an absence.
fn fill_dues<T: Config>(seats: u32) {
	let owed = (0..seats as Seat).map(|seat| (seat, u32::MAX));
	OwedRounds::<T>::put(WeakBoundedVec::force_from(owed.collect(), None));
}

fn edit_records<T: Config>(edit: impl FnMut(&mut Record)) {
	let mut roster = Roster::<T>::load();
	roster.records.iter_mut().flatten().for_each(edit);
	roster.save();
}

fn fill_keys<T: Config>(seat: Seat, key: T::AuthorityId) {
	let keys = BoundedVec::truncate_from(
		(0..=MAX_OPEN_ROUNDS).map(|since| (since, key.clone())).collect(),
	);
	Keys::<T>::insert(seat, SeatKeys { validator: validator::<T>(seat.into()), keys });
}

fn fill_priors<T: Config>(count: u32) {
	let prior = PendingPrior { from: 0, seat: 0, profile: Profile::HALF };
	PendingPriors::<T>::put(BoundedVec::truncate_from(alloc::vec![prior; count as usize]));
}

/// Opens the `count` rounds before [`ROUND`], the oldest of them due, with every seat marked `mark`.
fn fill_rounds<T: Config>(count: u32, seats: u32, mark: Mark) {
	OpenRounds::<T>::kill();
	for round in ROUND - count..ROUND {
		let mut vote_box = VoteBox::<T>::new(seats as usize, []);
		(0..seats as Seat).for_each(|seat| vote_box.set(seat, mark));
		vote_box.block_hash = Some(T::Hash::default());
		VoteBoxes::<T>::insert(round, vote_box);
		let open = OpenRound { round, due: round + count, rules: Rules::default() };
		OpenRounds::<T>::try_append(open).unwrap();
	}
}

/// Opens `rounds` rounds under the calibrated scheme, each approved by all `seats` seats.
fn fill_approvals<T: Config>(rounds: u32, seats: u32) {
	fill_seats::<T>(seats, Presence::Voting);
	fill_rounds::<T>(rounds, seats, Mark::Approved);
	fill_policy::<T>();
	// These start their calibrations afresh, so that none of them is about to be suspended.
	let profile = Profile::new(Decimal::from_parts(Decimal::HALF.parts() / 5 * 9)).unwrap();
	edit_records::<T>(|record| record.reputation = Reputation::new(profile));
}

/// An attestation from a seat marked `mark`, in the largest vote
/// box. The database sees that box once a block however many votes it gets, so `vote_box` pays for it.
fn signed_vote<T: Config>(mark: Mark, approves: bool) -> Call<T> {
	let (round, seat) = (ROUND - 1, 0);
	enter_block::<T>(ROUND);
	fill_rounds::<T>(1, T::MaxProfiles::get(), mark);
	frame_benchmarking::benchmarking::add_to_whitelist(
		VoteBoxes::<T>::hashed_key_for(round).into(),
	);
	let key = T::AuthorityId::generate_pair(None);
	fill_keys::<T>(seat, key.clone());
	let dissents = (ROUND - MAX_OPEN_ROUNDS..ROUND).map(|round| (round, T::Hash::default()));
	Dissents::<T>::insert(seat, BoundedVec::truncate_from(dissents.collect()));

	let mut block_hash = T::Hash::default();
	block_hash.as_mut().fill((!approves).into());
	let genesis = frame_system::BlockHash::<T>::get(BlockNumberFor::<T>::zero());
	let signature = key.sign(&attest_payload(&genesis, round, &block_hash, 1)).unwrap();
	Call::attest { round, seat, block_hash, age: 1, signature }
}

/// Approvals by `count` seats, spread over the most rounds. As for a lone vote, `vote_box` pays for the boxes.
fn signed_batch<T: Config>(count: u32) -> Call<T> {
	enter_block::<T>(ROUND);
	fill_rounds::<T>(MAX_VOTE_WINDOW, T::MaxProfiles::get(), Mark::Silent);
	for round in ROUND - MAX_VOTE_WINDOW..ROUND {
		let key = VoteBoxes::<T>::hashed_key_for(round);
		frame_benchmarking::benchmarking::add_to_whitelist(key.into());
	}
	let (key, latest) = (T::AuthorityId::generate_pair(None), ROUND - 1);
	let genesis = frame_system::BlockHash::<T>::get(BlockNumberFor::<T>::zero());
	let sign = |back| key.sign(&attest_payload(&genesis, latest - back, &T::Hash::default(), 1));
	let signatures: Vec<_> = (0..MAX_VOTE_WINDOW).map(|back| sign(back).unwrap()).collect();
	let approval = |index: u32| {
		let (back, seat) = (index * MAX_VOTE_WINDOW / count, index as Seat);
		fill_keys::<T>(seat, key.clone());
		Approval { back: back as u8, seat, age: 1, signature: signatures[back as usize].clone() }
	};
	let approvals = BoundedVec::truncate_from((0..count).map(approval).collect());
	Call::attest_batch { latest, approvals }
}

fn cast<T: Config>(call: Call<T>) {
	use frame_support::traits::UnfilteredDispatchable;
	call.dispatch_bypass_filter(RawOrigin::Authorized.into()).unwrap();
}

fn first_mark<T: Config>() -> Option<Mark> {
	VoteBoxes::<T>::get(ROUND - 1)?.get(0)
}

/// The validator in the last of all seats, with this suspension.
fn last_validator<T: Config>(suspension: Option<Exclusion>) -> T::AccountId {
	let seats = T::MaxProfiles::get();
	fill_seats::<T>(seats, Presence::Voting);
	Records::<T>::mutate(|records| {
		records.get_mut(seats as usize - 1).unwrap().as_mut().unwrap().exclusion = suspension;
	});
	validator::<T>(seats - 1)
}

/// The calibrated scheme, with every seat about to be suspended, and the longest schedule.
fn fill_policy<T: Config>() -> Policy {
	let policy = Policy { scheme: Scheme::Calibrated, auto_rejoin: true, ..Policy::PAPER };
	CurrentPolicy::<T>::put(policy);
	(1..=MAX_PACES).for_each(|block| Schedule::change::<T>(block, 1));
	let (mut reputation, mut calibration) = (Reputation::new(Profile::HALF), None);
	while !policy.scheme.sit(&Rules::default(), &mut reputation, &mut calibration, Vote::Conflict) {
	}
	let mut profiles = Profiles::load::<T>(policy.scheme);
	for seat in 0..profiles.records.len() as Seat {
		*profiles.of(seat).unwrap().1 = calibration;
	}
	profiles.save::<T>();
	policy
}

/// A proof for the last seat, which has come back before.
fn signed_rejoin<T: Config>() -> (Call<T>, T::AccountId) {
	let seat = T::MaxProfiles::get() as Seat - 1;
	let (suspension, key) = (Some(Exclusion::Unreliable(0)), T::AuthorityId::generate_pair(None));
	last_validator::<T>(suspension);
	fill_keys::<T>(seat, key.clone());
	Exclusions::<T>::rejoin_by_proof(seat).unwrap();
	let who = last_validator::<T>(suspension);
	fill_policy::<T>();
	let signature = key.sign(&Rejoins::<T>::payload(seat, ROUND)).unwrap();
	(Call::auto_rejoin { seat, best: ROUND, signature }, who)
}

fn is_suspended<T: Config>(validator: &T::AccountId) -> bool {
	Pallet::<T>::profile(validator).unwrap().status == Status::Suspended
}

fn admin<T: Config>() -> Result<T::RuntimeOrigin, BenchmarkError> {
	T::AdminOrigin::try_successful_origin().map_err(|()| BenchmarkError::Weightless)
}

impl<T: Config> Pallet<T> {
	/// For other pallets' benchmarks: takes every seat, and makes a session of `count` validators, of which the first `silent` miss every vote.
	pub fn prepare_attendance(count: u32, silent: u32) {
		fill_seats::<T>(T::MaxProfiles::get(), Presence::Voting);
		let mut streaks = (0..).map(|seat| if seat < silent { i32::MIN } else { i32::MAX });
		edit_records::<T>(|record| record.streak = streaks.next().unwrap());
		let seats = (0..count as Seat).map(Some).collect();
		SessionSeats::<T>::put(WeakBoundedVec::force_from(seats, None));
		Electorates::<T>::kill();
	}

	/// For other pallets' benchmarks: takes every seat, and lets the first `count` vote, all with this `key`.
	pub fn prepare_electorate(count: u32, key: T::AuthorityId) {
		fill_seats::<T>(T::MaxProfiles::get(), Presence::Voting);
		let mut presences =
			(0..).map(|seat| if seat < count { Presence::Voting } else { Presence::Away(0) });
		edit_records::<T>(|record| record.presence = presences.next().unwrap());
		(0..count as Seat).for_each(|seat| fill_keys::<T>(seat, key.clone()));
		Electorates::<T>::kill();
	}
}

#[benchmarks]
mod benchmarks {
	use super::*;

	#[benchmark]
	fn authorize_vote() {
		let call = signed_vote::<T>(Mark::Silent, true);
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn authorize_conflicting_vote() {
		let call = signed_vote::<T>(Mark::Strayed, false);
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn vote() {
		let call = signed_vote::<T>(Mark::Silent, true);
		#[block]
		{
			cast(call);
		}
		assert_eq!(first_mark::<T>(), Some(Mark::Approved));
	}

	#[benchmark]
	fn dissenting_vote() {
		let call = signed_vote::<T>(Mark::Silent, false);
		#[block]
		{
			cast(call);
		}
		assert_eq!(first_mark::<T>(), Some(Mark::Strayed));
	}

	#[benchmark]
	fn equivocating_vote() {
		let call = signed_vote::<T>(Mark::Strayed, false);
		#[block]
		{
			cast(call);
		}
		assert_eq!(first_mark::<T>(), Some(Mark::Equivocated));
	}

	#[benchmark]
	fn authorize_attest_batch(n: Linear<1, { T::MaxValidators::get() }>) {
		let call = signed_batch::<T>(n);
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn attest_batch(n: Linear<1, { T::MaxValidators::get() }>) {
		let call = signed_batch::<T>(n);
		#[block]
		{
			cast(call);
		}
		assert_eq!(first_mark::<T>(), Some(Mark::Approved));
	}

	/// What a block's votes in one open round cost the database, all together.
	#[benchmark]
	fn vote_box() {
		fill_rounds::<T>(1, T::MaxProfiles::get(), Mark::Silent);
		#[block]
		{
			VoteBoxes::<T>::mutate_extant(ROUND - 1, |it| it.set(0, Mark::Approved));
		}
		assert_eq!(first_mark::<T>(), Some(Mark::Approved));
	}

	#[benchmark]
	fn set_parameters() -> Result<(), BenchmarkError> {
		// These take the series for ln(1 − δ) the most terms.
		let delta = Decimal::from_parts(Decimal::HALF.parts() - 1);
		let parameters = Parameters { delta, loss_reject: Decimal::ONE, ..Default::default() };
		let origin = admin::<T>()?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, parameters);
		assert_eq!(Pallet::<T>::settings().parameters, parameters);
		Ok(())
	}

	/// For a newcomer, who displaces a former validator.
	#[benchmark]
	fn set_prior() -> Result<(), BenchmarkError> {
		fill_seats::<T>(T::MaxProfiles::get(), Presence::Away(0));
		fill_priors::<T>(MAX_PENDING_PRIORS - 1);
		fill_dues::<T>(T::MaxProfiles::get());
		let (origin, newcomer) = (admin::<T>()?, validator::<T>(u32::MAX));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, newcomer.clone(), Decimal::HALF);
		assert!(Pallet::<T>::profile(&newcomer).is_some());
		Ok(())
	}

	#[benchmark]
	fn rejoin() {
		let who = last_validator::<T>(Some(Exclusion::Unreliable(0)));
		#[extrinsic_call]
		_(RawOrigin::Signed(who.clone()));
		assert!(!is_suspended::<T>(&who));
	}

	#[benchmark]
	fn suspend() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, last_validator::<T>(None));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone());
		assert!(is_suspended::<T>(&who));
		Ok(())
	}

	#[benchmark]
	fn reinstate() -> Result<(), BenchmarkError> {
		let (origin, who) = (admin::<T>()?, last_validator::<T>(Some(Exclusion::ByGovernance)));
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, who.clone());
		assert!(!is_suspended::<T>(&who));
		Ok(())
	}

	#[benchmark]
	fn set_unweighted() -> Result<(), BenchmarkError> {
		let origin = admin::<T>()?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, true);
		assert!(Pallet::<T>::settings().unweighted);
		Ok(())
	}

	#[benchmark]
	fn set_paused() -> Result<(), BenchmarkError> {
		fill_rounds::<T>(MAX_OPEN_ROUNDS, T::MaxProfiles::get(), Mark::Silent);
		let origin = admin::<T>()?;
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, true);
		assert_eq!(VoteBoxes::<T>::iter_keys().count(), 0);
		Ok(())
	}

	/// Back to the paper's scheme, and to another interval.
	#[benchmark]
	fn set_policy() -> Result<(), BenchmarkError> {
		fill_seats::<T>(T::MaxProfiles::get(), Presence::Voting);
		let (origin, mut policy) = (admin::<T>()?, fill_policy::<T>());
		(policy.scheme, policy.round_interval) = (Scheme::Multiplicative, 2);
		#[extrinsic_call]
		_(origin as T::RuntimeOrigin, policy);
		assert!(!Calibrations::<T>::exists());
		Ok(())
	}

	#[benchmark]
	fn authorize_auto_rejoin() {
		let (call, _) = signed_rejoin::<T>();
		#[block]
		{
			call.authorize(TransactionSource::InBlock).unwrap().unwrap();
		}
	}

	#[benchmark]
	fn auto_rejoin() {
		let (call, who) = signed_rejoin::<T>();
		#[block]
		{
			cast(call);
		}
		assert!(!is_suspended::<T>(&who));
	}

	#[benchmark]
	fn step_out() {
		let who = last_validator::<T>(None);
		fill_dues::<T>(T::MaxProfiles::get() - 1);
		#[extrinsic_call]
		_(RawOrigin::Signed(who));
		assert_eq!(Roster::<T>::load().excluded().count(), 1);
	}

	#[benchmark]
	fn step_in() {
		let who = last_validator::<T>(Some(Exclusion::SteppedOut));
		#[extrinsic_call]
		_(RawOrigin::Signed(who));
		assert_eq!(Roster::<T>::load().excluded().count(), 0);
	}

	/// With a committee drawn by stake.
	#[benchmark]
	fn open_round(n: Linear<1, { T::MaxProfiles::get() }>) {
		fill_seats::<T>(n, Presence::Voting);
		fill_rounds::<T>(MAX_OPEN_ROUNDS - 1, n, Mark::Silent);
		fill_dues::<T>(n);
		let committee_size = Some(n.div_ceil(2));
		NextRules::<T>::put(
			Rules::new(Parameters { committee_size, ..Default::default() }).unwrap(),
		);
		#[block]
		{
			Rounds::<T>::begin_block(ROUND);
		}
		assert_eq!(VoteBoxes::<T>::get(ROUND).unwrap().members().count() as u32, n.div_ceil(2));
	}

	/// Under the calibrated scheme. Every seat has a weight to compute, and all but the minimum are
	/// suspended.
	#[benchmark]
	fn tally_round(n: Linear<2, { T::MaxProfiles::get() }>) {
		fill_seats::<T>(n, Presence::Voting);
		fill_rounds::<T>(MAX_OPEN_ROUNDS, n, Mark::Equivocated);
		fill_priors::<T>(MAX_PENDING_PRIORS);
		fill_policy::<T>();
		#[block]
		{
			Rounds::<T>::tally_due(ROUND);
		}
		assert_eq!(RecordList::load::<T>().eligible().count(), 1);
	}

	#[benchmark]
	fn confirmed() {
		fill_approvals::<T>(MAX_OPEN_ROUNDS, T::MaxProfiles::get());
		let latest;
		#[block]
		{
			latest = Pallet::<T>::confirmed();
		}
		assert_eq!(latest, Some(ROUND - 1));
	}

	/// With one open round.
	#[benchmark]
	fn announce_confirmed(n: Linear<2, { T::MaxProfiles::get() }>) {
		fill_approvals::<T>(1, n);
		#[block]
		{
			Confirmations::<T>::announce();
		}
		assert_eq!(frame_system::Pallet::<T>::digest().logs.len(), 1);
	}

	#[benchmark]
	fn plan_session(n: Linear<1, { T::MaxValidators::get() }>) {
		fill_seats::<T>(T::MaxProfiles::get(), Presence::Voting);
		let elected: Vec<_> = (0..n).map(validator::<T>).collect();
		Election::<T>::plan_session::<crate::session::AssumeKeys>(Some(elected.clone()));
		edit_records::<T>(|record| record.exclusion = Some(Exclusion::ByGovernance));
		let planned;
		#[block]
		{
			planned = Election::<T>::plan_session::<crate::session::AssumeKeys>(Some(elected));
		}
		assert!(planned.is_some_and(|planned| !planned.is_empty()));
	}

	/// All are newcomers, and every former validator is forgotten.
	#[benchmark]
	fn change_session(n: Linear<1, { T::MaxValidators::get() }>) {
		let seats = T::MaxProfiles::get();
		fill_seats::<T>(seats, Presence::Away(0));
		(0..seats).for_each(|seat| fill_keys::<T>(seat as Seat, any_key::<T>(seat)));
		fill_priors::<T>(MAX_PENDING_PRIORS);
		fill_dues::<T>(seats);
		let incoming: Vec<_> =
			(seats..seats + n).map(|i| (validator::<T>(i), any_key::<T>(i))).collect();
		let each = || incoming.iter().map(|(who, key)| (who, key.clone()));
		#[block]
		{
			Pallet::<T>::on_new_session(true, each(), each());
		}
		assert_eq!(RecordList::load::<T>().eligible().count() as u32, n);
	}

	impl_benchmark_test_suite!(Pallet, crate::tests::mock::empty_state(), crate::tests::mock::Test);
}
