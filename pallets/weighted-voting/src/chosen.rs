//! What governance has chosen, as every other part reads it.

use crate::{
	rules::{Policy, Rules},
	Config, CurrentPolicy, NextRules, Paused, Unweighted,
};
use core::marker::PhantomData;

/// The owner of the parameters, the policy and the two switches.
pub(crate) struct Chosen<T>(PhantomData<T>);

impl<T: Config> Chosen<T> {
	/// The rules as last set, whether or not rounds are weighted.
	pub fn rules() -> Rules {
		NextRules::<T>::get()
	}

	pub fn next_round_rules() -> Rules {
		match Self::is_unweighted() {
			true => Self::rules().unweighted(),
			false => Self::rules(),
		}
	}

	pub fn min_validators() -> u32 {
		Self::rules().parameters().min_validators
	}

	/// The fewest of the `elected` that exclusions leave.
	pub fn minimum(elected: u32) -> u32 {
		Self::min_validators().max(Self::policy().least_heads(elected))
	}

	pub fn policy() -> Policy {
		CurrentPolicy::<T>::get()
	}

	pub fn is_unweighted() -> bool {
		Unweighted::<T>::get()
	}

	pub fn is_paused() -> bool {
		Paused::<T>::get()
	}

	pub fn set_rules(rules: Rules) {
		NextRules::<T>::put(rules);
	}

	/// Returns the policy that was in force.
	pub fn replace_policy(policy: Policy) -> Policy {
		CurrentPolicy::<T>::mutate(|current| core::mem::replace(current, policy))
	}

	pub fn set_policy_if_unset(policy: Policy) {
		if !CurrentPolicy::<T>::exists() {
			CurrentPolicy::<T>::put(policy);
		}
	}

	pub fn set_unweighted(unweighted: bool) {
		Unweighted::<T>::put(unweighted);
	}

	pub fn set_paused(paused: bool) {
		Paused::<T>::put(paused);
	}
}
