//! Checked parameters: the weighted majority rule and the multiplicative update.

use crate::{
	decimal::{Decimal, UNIT},
	logit::{fraction_of, logit},
	parameters::{ParameterError, Parameters},
	precise::{self, scale},
	profile::{Profile, VoteWeight},
	quota::{Quota, Ratio},
	tally::{Tally, Vote},
};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

const WIDE_UNIT: u128 = UNIT as u128;

/// Valid [`Parameters`], with everything that follows from them computed in advance.
///
/// Decoding does not check again, so decode only what was encoded from this type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Rules {
	parameters: Parameters,
	/// Whether votes are weighted. See [`Self::unweighted`].
	weighted: bool,
	/// −ln((1 − α)/α) − ln((1 + ℓr)/(1 + ℓa)).
	threshold: Decimal,
	/// δ, over 2⁶⁴.
	gain: u64,
	/// 1 − (1 − δ)^ℓr, over 2⁶⁴.
	absence_loss: u64,
	/// 1 − (1 − δ)^ℓa, over 2⁶⁴.
	conflict_loss: u64,
}

impl Default for Rules {
	fn default() -> Self {
		Self::derive(Parameters::default())
	}
}

impl Rules {
	/// Checks `parameters`, and names the first that is out of range.
	pub fn new(parameters: Parameters) -> Result<Self, ParameterError> {
		parameters.check().map(|()| Self::derive(parameters))
	}

	fn derive(parameters: Parameters) -> Self {
		let [alpha, loss_accept, loss_reject, delta] =
			[parameters.alpha, parameters.loss_accept, parameters.loss_reject, parameters.delta]
				.map(|value| value.parts().unsigned_abs());
		let as_fraction = |value, one| scale(value, 1 << 64, one).try_into().unwrap_or(u64::MAX);
		let decay = precise::ln(WIDE_UNIT, WIDE_UNIT.saturating_sub(delta));
		let loss = |exponent| {
			let kept = precise::exp_neg(scale(decay, exponent, WIDE_UNIT));
			as_fraction(precise::ONE.saturating_sub(kept), precise::ONE)
		};
		// The prior goes through the same logarithm as the weights, so that it can tie with one.
		let threshold = precise::signed_ln(
			loss_accept.saturating_add(WIDE_UNIT),
			loss_reject.saturating_add(WIDE_UNIT),
		)
		.saturating_add_unsigned(logit(alpha as u64))
		.saturating_sub_unsigned(logit(UNIT.saturating_sub(alpha as u64)));
		Self {
			parameters,
			weighted: true,
			threshold: Decimal::from_parts(threshold),
			gain: as_fraction(delta, WIDE_UNIT),
			absence_loss: loss(loss_reject),
			conflict_loss: loss(loss_accept),
		}
	}

	/// The rule that weighted voting replaces: every member weighs 1 and 2/3 must approve.
	/// Profiles stand still and nobody is suspended, so the way back loses nothing.
	pub fn unweighted(mut self) -> Self {
		self.weighted = false;
		self.parameters.quota = Quota::Fixed(Ratio::TWO_THIRDS);
		self
	}

	/// False after [`Self::unweighted`].
	pub const fn is_weighted(&self) -> bool {
		self.weighted
	}

	/// The parameters in force.
	pub const fn parameters(&self) -> &Parameters {
		&self.parameters
	}

	/// The highest profile: 1 − ε.
	#[inline]
	pub fn cap(&self) -> Profile {
		Profile::from_parts(UNIT.saturating_sub(self.parameters.epsilon.parts() as u64))
	}

	/// `value` as a starting profile, or `None` unless it is from 1/2 to the cap.
	pub fn prior(&self, value: Decimal) -> Option<Profile> {
		Profile::new(value).filter(|profile| (Profile::HALF..=self.cap()).contains(profile))
	}

	/// What a member's vote counts for: [`Profile::weight`], or the minimum weight if that is more.
	#[inline]
	pub fn weight(&self, profile: Profile) -> VoteWeight {
		if !self.weighted {
			return VoteWeight::ONE;
		}
		profile.weight().max(VoteWeight(self.parameters.min_weight.parts().unsigned_abs()))
	}

	/// The weighted majority rule, Σwᵢxᵢ ≥ (2q − 1)w. A tie commits; no approving weight never does.
	///
	/// Under the optimal quota the right side is −ln((1 − α)/α) − ln((1 + ℓr)/(1 + ℓa)).
	#[inline]
	pub fn commits(&self, tally: &Tally) -> bool {
		let optimal_is_met = || tally.margin() >= self.threshold.parts();
		tally.approving() > VoteWeight::ZERO
			&& match self.parameters.quota {
				Quota::Optimal => optimal_is_met(),
				Quota::Fixed(ratio) => ratio.is_met(tally),
				Quota::OptimalAtLeast(ratio) => optimal_is_met() && ratio.is_met(tally),
			}
	}

	/// The share of `total` that must approve, or `None` if there is no weight to share.
	///
	/// The optimal quota is ½[1 − (ln((1 − α)/α) + ln((1 + ℓr)/(1 + ℓa)))/w]. It may lie outside
	/// [0, 1]: above 1, even a unanimous committee is too unreliable to be believed.
	pub fn quota(&self, total: VoteWeight) -> Option<Decimal> {
		let total = Decimal::from(total).parts();
		let shift =
			self.threshold.parts().saturating_mul(Decimal::HALF.parts()).checked_div(total)?;
		let optimal = Decimal::from_parts(shift.saturating_add(Decimal::HALF.parts()));
		Some(match self.parameters.quota {
			Quota::Optimal => optimal,
			Quota::Fixed(ratio) => ratio.share(),
			Quota::OptimalAtLeast(ratio) => optimal.max(ratio.share()),
		})
	}

	/// Algorithm 2: ×(1 + δ) for an approval, ×(1 − δ)^ℓr for silence and ×(1 − δ)^ℓa for a
	/// conflicting vote, capped at 1 − ε.
	#[inline]
	pub fn update(&self, profile: Profile, vote: Vote) -> Profile {
		if !self.weighted {
			return profile;
		}
		let p = profile.parts();
		let next = match vote {
			Vote::Approve => p.saturating_add(fraction_of(p, self.gain)),
			Vote::Absent => p.saturating_sub(fraction_of(p, self.absence_loss)),
			Vote::Conflict => p.saturating_sub(fraction_of(p, self.conflict_loss)),
		};
		Profile::from_parts(next.min(self.cap().parts()))
	}
}
