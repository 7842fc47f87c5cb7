//! The claims that are kept: opening, resolving and forgetting them.

use crate::{
	hearing, judges,
	rules::{claims::Answer, Profile, Rules, Tally},
	Balance, Cases, ClaimId, Config, Error, Event, HoldReason, Kept, Pallet, Rulings, Verdict,
	WeightInfo, MIN_PERIOD,
};
use frame_support::{
	pallet_prelude::*,
	traits::{fungible::MutateHold, tokens::Precision::BestEffort, Defensive},
};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::{SaturatedConversion, Saturating};

#[derive(Default, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(crate) struct Extent {
	/// The oldest claim, unless none is kept.
	pub first: ClaimId,
	pub next: ClaimId,
	/// How many are accounts'.
	pub by_accounts: u32,
}

#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
#[scale_info(skip_type_params(T))]
#[codec(mel_bound())]
pub(crate) struct Case<T: Config> {
	pub claim: T::Claim,
	pub opened: u32,
	/// `None` for a pallet's claim.
	pub deposit: Option<(T::AccountId, Balance<T>)>,
	pub truth: Option<bool>,
}

#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
#[scale_info(skip_type_params(T))]
#[codec(mel_bound())]
pub(crate) struct Ruling<T: Config> {
	pub verdict: Verdict,
	pub tally: Tally,
	pub rules: Rules,
	pub elected: u32,
	/// Each judge's answer, and the profile that it was counted with.
	pub answers: WeakBoundedVec<(T::AccountId, Answer, Profile), T::MaxValidators>,
}

pub(crate) fn now<T: Config>() -> u32 {
	frame_system::Pallet::<T>::block_number().saturated_into()
}

impl<T: Config> Pallet<T> {
	/// Has the validators judge `claim`. Its verdict comes by block `deadline`, or up to [`MAX_OPEN`](crate::MAX_OPEN)
	/// blocks later if others are due too. The caller must charge [`WeightInfo::submit`].
	pub fn open(claim: T::Claim, deadline: BlockNumberFor<T>) -> Result<ClaimId, DispatchError> {
		open::<T>(claim, deadline.saturated_into::<u32>().saturating_sub(now::<T>()), None)
	}

	/// Moves the profiles of claim `id`'s judges by its `truth`. That must come from outside: a verdict that is
	/// taken for the truth teaches nothing. The caller must charge [`WeightInfo::resolve_claim`].
	pub fn resolve(id: ClaimId, truth: bool) -> DispatchResult {
		let case = Cases::<T>::get(id).ok_or(Error::<T>::UnknownClaim)?;
		ensure!(case.truth.is_none(), Error::<T>::AlreadyResolved);
		let ruling = Rulings::<T>::get(id).ok_or(Error::<T>::StillOpen)?;
		judges::learn::<T>(
			id,
			ruling.answers.into_iter().map(|(who, answer, _)| (who, answer)),
			truth,
		);
		Cases::<T>::insert(id, Case { truth: Some(truth), ..case });
		Self::deposit_event(Event::Resolved { id, truth });
		Ok(())
	}
}

/// It changes nothing if it fails.
#[frame_support::transactional]
pub(crate) fn open<T: Config>(
	claim: T::Claim,
	period: u32,
	by: Option<T::AccountId>,
) -> Result<ClaimId, DispatchError> {
	ensure!((MIN_PERIOD..=T::KeepFor::get() / 2).contains(&period), Error::<T>::InvalidDeadline);
	let Extent { first, next: id, by_accounts } = Kept::<T>::get();
	let by_accounts = by_accounts.saturating_add(by.is_some().into());
	let has_room = id.saturating_sub(first) < T::MaxClaims::get()
		&& (by.is_none() || by_accounts <= T::MaxClaims::get() / 2);
	let next = id.checked_add(1).filter(|_| has_room).ok_or(Error::<T>::TooManyKept)?;
	hearing::begin::<T>(id, &claim, period, by.is_some())?;

	// It grows, so that nobody can cheaply take every place for as long as claims are kept.
	let deposit = by.map(|who| (who, T::Deposit::get().saturating_mul(by_accounts.into())));
	if let Some((who, amount)) = &deposit {
		T::Currency::hold(&HoldReason::Claim.into(), who, *amount)?;
	}
	Kept::<T>::put(Extent { first, next, by_accounts });
	Cases::<T>::insert(id, Case { claim: claim.clone(), opened: now::<T>(), deposit, truth: None });
	Pallet::<T>::deposit_event(Event::Opened { id, claim });
	Ok(id)
}

/// Forgets the oldest claim if its time is over, and returns the weight of that.
pub(crate) fn forget_one<T: Config>(now: u32) -> Weight {
	let mut kept = Kept::<T>::get();
	// A chain that starts from another's state has claims from its future.
	let is_over = |case: &Case<T>| {
		now.abs_diff(case.opened) >= T::KeepFor::get() && Rulings::<T>::contains_key(kept.first)
	};
	let Some(case) = Cases::<T>::get(kept.first).filter(is_over) else {
		return T::DbWeight::get().reads(3);
	};
	if let Some((who, amount)) = case.deposit {
		let _ =
			T::Currency::release(&HoldReason::Claim.into(), &who, amount, BestEffort).defensive();
		kept.by_accounts.saturating_dec();
	}
	Cases::<T>::remove(kept.first);
	Rulings::<T>::remove(kept.first);
	kept.first.saturating_inc();
	Kept::<T>::put(kept);
	<T as Config>::WeightInfo::forget()
}
