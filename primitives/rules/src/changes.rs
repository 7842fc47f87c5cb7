//! Changes that name some values and keep the rest, so that no two of them undo each other.

use crate::{Decimal, Parameters, Policy, Quota, Ratio, Scheme};
use codec::{Decode, DecodeWithMemTracking, Encode};
use core::str::FromStr;
use scale_info::TypeInfo;

/// A value, or `none`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct OrNone<T>(pub Option<T>);

impl<T: FromStr> FromStr for OrNone<T> {
	type Err = T::Err;

	fn from_str(text: &str) -> Result<Self, T::Err> {
		(text != "none").then(|| text.parse()).transpose().map(Self)
	}
}

#[cfg(feature = "clap")]
fn turnout(text: &str) -> Result<OrNone<Ratio>, crate::PolicyError> {
	text.parse().map_err(|_| crate::PolicyError::MinTurnout)
}

/// The [`Parameters`] to change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, TypeInfo)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Parameters", allow_negative_numbers = true))]
pub struct ParameterChanges {
	/// α: the prior probability that a proposal is invalid.
	#[cfg_attr(feature = "clap", arg(long))]
	pub alpha: Option<Decimal>,
	/// ℓa: the loss from accepting an invalid block.
	#[cfg_attr(feature = "clap", arg(long))]
	pub loss_accept: Option<Decimal>,
	/// ℓr: the loss from rejecting a valid block.
	#[cfg_attr(feature = "clap", arg(long))]
	pub loss_reject: Option<Decimal>,
	/// δ: the step of the multiplicative update.
	#[cfg_attr(feature = "clap", arg(long))]
	pub delta: Option<Decimal>,
	/// ε: profiles are capped at 1 − ε.
	#[cfg_attr(feature = "clap", arg(long))]
	pub epsilon: Option<Decimal>,
	/// `optimal`, a ratio such as `2/3`, or `optimal>=2/3`.
	#[cfg_attr(feature = "clap", arg(long))]
	pub quota: Option<Quota>,
	/// The rounds a validator sits before it can be suspended.
	#[cfg_attr(feature = "clap", arg(long))]
	pub grace_period: Option<u32>,
	/// No member weighs less than this.
	#[cfg_attr(feature = "clap", arg(long))]
	pub min_weight: Option<Decimal>,
	/// Suspension never leaves fewer validators than this.
	#[cfg_attr(feature = "clap", arg(long))]
	pub min_validators: Option<u32>,
	/// The seats drawn each round, or `none` for everyone to sit.
	#[cfg_attr(feature = "clap", arg(long))]
	pub committee_size: Option<OrNone<u32>>,
}

impl ParameterChanges {
	/// `base`, with these changes.
	pub fn over(&self, base: Parameters) -> Parameters {
		Parameters {
			alpha: self.alpha.unwrap_or(base.alpha),
			loss_accept: self.loss_accept.unwrap_or(base.loss_accept),
			loss_reject: self.loss_reject.unwrap_or(base.loss_reject),
			delta: self.delta.unwrap_or(base.delta),
			epsilon: self.epsilon.unwrap_or(base.epsilon),
			quota: self.quota.unwrap_or(base.quota),
			grace_period: self.grace_period.unwrap_or(base.grace_period),
			min_weight: self.min_weight.unwrap_or(base.min_weight),
			min_validators: self.min_validators.unwrap_or(base.min_validators),
			committee_size: self.committee_size.map_or(base.committee_size, |size| size.0),
		}
	}
}

/// The fields of a [`Policy`] to change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, TypeInfo)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None, next_help_heading = "Policy"))]
pub struct PolicyChanges {
	/// How votes move a profile: `multiplicative` or `calibrated`.
	#[cfg_attr(feature = "clap", arg(long))]
	pub scheme: Option<Scheme>,
	/// A round commits only if more than this share of the elected validators approves, such as `1/2`; or `none`.
	#[cfg_attr(feature = "clap", arg(long, value_parser = turnout))]
	pub min_turnout: Option<OrNone<Ratio>>,
	/// A round opens in every block whose number this divides.
	#[cfg_attr(feature = "clap", arg(long))]
	pub round_interval: Option<u32>,
	/// Whether a running node ends its validator's suspension after the cooldown.
	#[cfg_attr(feature = "clap", arg(long))]
	pub auto_rejoin: Option<bool>,
}

impl PolicyChanges {
	/// `base`, with these changes.
	pub fn over(&self, base: Policy) -> Policy {
		Policy {
			scheme: self.scheme.unwrap_or(base.scheme),
			min_turnout: self.min_turnout.map_or(base.min_turnout, |ratio| ratio.0),
			round_interval: self.round_interval.unwrap_or(base.round_interval),
			auto_rejoin: self.auto_rejoin.unwrap_or(base.auto_rejoin),
		}
	}
}
