//! Checking and adopting what governance, a chain spec and a runtime ask for.

use crate::{
	profiles::Profiles,
	roster::Roster,
	rules::{Decimal, ParameterError, Parameters, Policy, PolicyError, Rules},
	schedule::Schedule,
	Config, CurrentPolicy, Error, NextRules, Pallet, Paused, Unweighted, WeightInfo,
};
use alloc::{collections::BTreeSet, format, string::String};
use frame_support::pallet_prelude::*;

impl<T> From<ParameterError> for Error<T> {
	fn from(error: ParameterError) -> Self {
		match error {
			ParameterError::Alpha => Self::InvalidAlpha,
			ParameterError::LossAccept => Self::InvalidLossAccept,
			ParameterError::LossReject => Self::InvalidLossReject,
			ParameterError::Delta => Self::InvalidDelta,
			ParameterError::Epsilon => Self::InvalidEpsilon,
			ParameterError::Quota => Self::InvalidQuota,
			ParameterError::MinWeight => Self::InvalidMinWeight,
			ParameterError::MinValidators => Self::InvalidMinValidators,
			ParameterError::CommitteeSize => Self::InvalidCommitteeSize,
		}
	}
}

impl<T> From<PolicyError> for Error<T> {
	fn from(error: PolicyError) -> Self {
		match error {
			PolicyError::MinTurnout => Self::InvalidMinTurnout,
			// The other fields have no invalid value that decodes.
			_ => Self::InvalidRoundInterval,
		}
	}
}

impl<T: Config> Pallet<T> {
	pub(crate) fn adopt_parameters(parameters: Parameters) -> Result<(), Error<T>> {
		let most = T::MaxValidators::get();
		ensure!(parameters.min_validators <= most, Error::InvalidMinValidators);
		ensure!(parameters.committee_size <= Some(most), Error::InvalidCommitteeSize);
		NextRules::<T>::put(Rules::new(parameters)?);
		Ok(())
	}

	pub(crate) fn switch_unweighted(unweighted: bool) {
		Unweighted::<T>::put(unweighted);
	}

	pub(crate) fn switch_paused(paused: bool) {
		if paused {
			Self::drop_open_rounds();
		}
		Paused::<T>::put(paused);
	}

	/// Puts `policy` in force, and takes the profiles over to its scheme.
	pub(crate) fn adopt_policy(policy: Policy) -> Result<(), PolicyError> {
		policy.check()?;
		let before = CurrentPolicy::<T>::mutate(|current| core::mem::replace(current, policy));
		if policy.round_interval != before.round_interval {
			Schedule::change::<T>(Self::now(), policy.round_interval);
		}
		if policy.scheme != before.scheme {
			Profiles::load::<T>(before.scheme).retire::<T>(&NextRules::<T>::get());
		}
		Ok(())
	}

	/// Builds genesis, whether the session pallet's is built before or after.
	pub(crate) fn initialize(
		parameters: Parameters,
		priors: &[(T::AccountId, Decimal)],
	) -> Result<(), String> {
		let most = T::MaxValidators::get();
		let rules = Rules::new(parameters).map_err(|error| format!("{error}"))?;
		Self::adopt_parameters(parameters).map_err(|error| match error {
			Error::InvalidMinValidators => format!("minValidators must be at most {most}"),
			_ => format!("committeeSize must be at most {most}"),
		})?;

		let mut roster = Roster::<T>::load();
		let mut seen = BTreeSet::new();
		for (index, (account, value)) in priors.iter().enumerate() {
			ensure!(seen.insert(account), format!("priors[{index}] repeats an account"));
			let profile = rules.prior(*value).ok_or_else(|| {
				format!("priors[{index}] is {value}, not from 0.5 to 1 - epsilon")
			})?;
			let record = roster
				.find(account)
				.or_else(|| roster.admit(account))
				.and_then(|seat| roster.record_mut(seat))
				.ok_or_else(|| format!("priors has over {} accounts", T::MaxProfiles::get()))?;
			record.reputation.profile = profile;
		}
		roster.save();
		Ok(())
	}

	/// A block must hold the hooks of a session change and a whole round's votes.
	pub(crate) fn assert_largest_committee_fits() {
		let limits = T::BlockWeights::get();
		let operational = limits.get(DispatchClass::Operational);
		let (validators, profiles) = (T::MaxValidators::get(), T::MaxProfiles::get());
		let votes = T::WeightInfo::authorize_vote()
			.saturating_add(T::WeightInfo::vote())
			.saturating_add(operational.base_extrinsic)
			.saturating_mul(validators.into());
		let hooks = Self::round_weight(profiles)
			.saturating_add(T::WeightInfo::plan_session(validators))
			.saturating_add(T::WeightInfo::change_session(validators));
		assert!(
			votes.all_lte(operational.max_total.unwrap_or(limits.max_block))
				&& votes.saturating_add(hooks).all_lte(limits.max_block),
			"a committee of MaxValidators does not fit a block: votes {votes}, hooks {hooks}",
		);
	}
}
