//! Checking and adopting what governance, a chain spec and a runtime ask for.

use crate::{
	chosen::Chosen,
	clock::{self, Schedule},
	rounds::Rounds,
	rules::{Decimal, ParameterError, Parameters, Policy, PolicyError, Rules},
	validators::{Priors, Profiles, Roster},
	Config, Error, Event, Pallet, WeightInfo,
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
			PolicyError::RoundInterval | PolicyError::Scheme | PolicyError::AutoRejoin => {
				Self::InvalidRoundInterval
			}
		}
	}
}

/// Checks a choice, stores it, and carries it through to the rounds and the validators.
pub(crate) struct Governance<T>(PhantomData<T>);

impl<T: Config> Governance<T> {
	pub fn adopt_parameters(parameters: Parameters) -> Result<(), Error<T>> {
		let most = T::MaxValidators::get();
		ensure!(parameters.min_validators <= most, Error::InvalidMinValidators);
		ensure!(parameters.committee_size <= Some(most), Error::InvalidCommitteeSize);
		Chosen::<T>::set_rules(Rules::new(parameters)?);
		Ok(())
	}

	pub fn schedule_prior(validator: T::AccountId, value: Decimal) -> DispatchResult {
		let profile = Chosen::<T>::rules().prior(value).ok_or(Error::<T>::InvalidPrior)?;
		let mut roster = Roster::<T>::load();
		let seat = roster.find(&validator).or_else(|| roster.admit(&validator));
		let seat = seat.ok_or(Error::<T>::TooManyProfiles)?;
		let record = roster.record_mut(seat).ok_or(Error::<T>::UnknownValidator)?;
		ensure!(!record.is_suspended(), Error::<T>::AlreadySuspended);
		record.expect_return::<T>();
		roster.save();
		Priors::<T>::schedule(seat, profile)?;
		Pallet::<T>::deposit_event(Event::PriorSet { validator, profile });
		Ok(())
	}

	pub fn switch_paused(paused: bool) {
		if paused {
			Rounds::<T>::drop_open();
		}
		Chosen::<T>::set_paused(paused);
	}

	/// Puts `policy` in force, and takes the profiles over to its scheme.
	pub fn adopt_policy(policy: Policy) -> Result<(), PolicyError> {
		policy.check()?;
		let before = Chosen::<T>::replace_policy(policy);
		if policy.round_interval != before.round_interval {
			Schedule::change::<T>(clock::now::<T>(), policy.round_interval);
		}
		if policy.scheme != before.scheme {
			Profiles::load::<T>(before.scheme).retire::<T>(&Chosen::<T>::rules());
		}
		Ok(())
	}

	/// Builds genesis, whether the session pallet's is built before or after.
	pub fn initialize(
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
	pub fn assert_largest_committee_fits() {
		let limits = T::BlockWeights::get();
		let operational = limits.get(DispatchClass::Operational);
		let (validators, profiles) = (T::MaxValidators::get(), T::MaxProfiles::get());
		let votes = T::WeightInfo::authorize_vote()
			.saturating_add(T::WeightInfo::vote())
			.saturating_add(operational.base_extrinsic)
			.saturating_mul(validators.into());
		let hooks = Rounds::<T>::weight(profiles)
			.saturating_add(T::WeightInfo::plan_session(validators))
			.saturating_add(T::WeightInfo::change_session(validators));
		assert!(
			votes.all_lte(operational.max_total.unwrap_or(limits.max_block))
				&& votes.saturating_add(hooks).all_lte(limits.max_block),
			"a committee of MaxValidators does not fit a block: votes {votes}, hooks {hooks}",
		);
	}
}
