//! What a chain may choose, and the valid range of each choice.

use crate::{decimal::Decimal, quota::Quota};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

const MAX_LOSS: Decimal = Decimal::from_integer(1_000_000);
const MIN_EPSILON: Decimal = Decimal::from_parts(1_000);
const MAX_MIN_WEIGHT: Decimal = Decimal::from_integer(100);

/// Unchecked parameters. [`Rules::new`](crate::Rules::new) checks them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
pub struct Parameters {
	/// α: the prior probability that a proposal is invalid. Default 1/2.
	pub alpha: Decimal,
	/// ℓa: the loss from accepting an invalid block. Default 12.
	pub loss_accept: Decimal,
	/// ℓr: the loss from rejecting a valid block. Default 0.01.
	pub loss_reject: Decimal,
	/// δ: the step of the multiplicative update. Default 0.001.
	pub delta: Decimal,
	/// ε: profiles are capped at 1 − ε. Default 10⁻⁵.
	pub epsilon: Decimal,
	/// The quota rule. Default optimal.
	pub quota: Quota,
	/// g: the rounds a validator must have sat before it can be suspended. Default 100.
	pub grace_period: u32,
	/// No member weighs less than this. Default 0.
	pub min_weight: Decimal,
	/// Suspension never leaves fewer validators than this. Default 1.
	pub min_validators: u32,
	/// The seats drawn by stake each round. Default `None`: everyone sits.
	pub committee_size: Option<u32>,
}

impl Default for Parameters {
	fn default() -> Self {
		Self {
			alpha: Decimal::HALF,
			loss_accept: Decimal::from_integer(12),
			loss_reject: Decimal::from_parts(10i128.pow(16)),
			delta: Decimal::from_parts(10i128.pow(15)),
			epsilon: Decimal::from_parts(10i128.pow(13)),
			quota: Quota::Optimal,
			grace_period: 100,
			min_weight: Decimal::ZERO,
			min_validators: 1,
			committee_size: None,
		}
	}
}

/// The parameter that is out of range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum ParameterError {
	#[error("alpha must be above 0 and below 1")]
	Alpha,
	#[error("lossAccept must be above 0 and at most 1000000")]
	LossAccept,
	#[error("lossReject must be above 0 and at most 1000000")]
	LossReject,
	#[error("delta must be above 0 and below 1")]
	Delta,
	#[error("epsilon must be at least 1e-15 and below 0.5")]
	Epsilon,
	#[error("quota must have a ratio from 1/2 to 1")]
	Quota,
	#[error("minWeight must be from 0 to 100")]
	MinWeight,
	#[error("minValidators must be at least 1")]
	MinValidators,
	#[error("committeeSize must be at least 1")]
	CommitteeSize,
}

impl Parameters {
	pub(crate) fn check(&self) -> Result<(), ParameterError> {
		let is_probability = |value| Decimal::ZERO < value && value < Decimal::ONE;
		let is_loss = |value| Decimal::ZERO < value && value <= MAX_LOSS;
		let quota_is_valid = match self.quota {
			Quota::Optimal => true,
			Quota::Fixed(ratio) | Quota::OptimalAtLeast(ratio) => ratio.is_majority(),
		};
		[
			(is_probability(self.alpha), ParameterError::Alpha),
			(is_loss(self.loss_accept), ParameterError::LossAccept),
			(is_loss(self.loss_reject), ParameterError::LossReject),
			(is_probability(self.delta), ParameterError::Delta),
			((MIN_EPSILON..Decimal::HALF).contains(&self.epsilon), ParameterError::Epsilon),
			(quota_is_valid, ParameterError::Quota),
			(
				(Decimal::ZERO..=MAX_MIN_WEIGHT).contains(&self.min_weight),
				ParameterError::MinWeight,
			),
			(self.min_validators > 0, ParameterError::MinValidators),
			(self.committee_size != Some(0), ParameterError::CommitteeSize),
		]
		.into_iter()
		.try_for_each(|(is_valid, error)| is_valid.then_some(()).ok_or(error))
	}
}
