//! Profiles and the weights that follow from them.

use crate::{
	decimal::{Decimal, UNIT},
	logit::logit,
	text::{serde_as_text, ParseError},
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use scale_info::TypeInfo;
use sp_arithmetic::Perquintill;

/// How reliably a validator votes: the paper's pᵢ, from 0 to 1 − 10⁻¹⁵.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Profile(Perquintill);

impl Profile {
	/// Where a validator starts, and below which it is suspended.
	pub const HALF: Self = Self::from_parts(UNIT / 2);
	/// 1 − 10⁻¹⁵, the cap at the smallest ε.
	pub const MAX: Self = Self::from_parts(UNIT - 1_000);

	/// `None` unless `value` is from 0 to [`Self::MAX`].
	pub fn new(value: Decimal) -> Option<Self> {
		let parts = u64::try_from(value.parts()).ok()?;
		(parts <= Self::MAX.parts()).then(|| Self::from_parts(parts))
	}

	/// The optimal weight wᵢ = ln(pᵢ/(1 − pᵢ)), or 0 at and below 1/2.
	#[inline]
	pub fn weight(self) -> VoteWeight {
		VoteWeight(logit(self.parts()))
	}

	pub(crate) const fn from_parts(parts: u64) -> Self {
		Self(Perquintill::from_parts(parts))
	}

	pub(crate) const fn parts(self) -> u64 {
		self.0.deconstruct()
	}
}

impl From<Profile> for Decimal {
	fn from(profile: Profile) -> Self {
		Self::from_parts(profile.parts().into())
	}
}

impl fmt::Display for Profile {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		fmt::Display::fmt(&Decimal::from(*self), f)
	}
}

impl FromStr for Profile {
	type Err = ParseError;

	fn from_str(text: &str) -> Result<Self, ParseError> {
		Self::new(text.parse()?).ok_or(ParseError::NotProfile)
	}
}

serde_as_text!(Profile);

/// The weight of one vote or of several, with 18 decimal places. Never negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(into = "Decimal", try_from = "Decimal")]
pub struct VoteWeight(pub(crate) u128);

impl TryFrom<Decimal> for VoteWeight {
	type Error = core::num::TryFromIntError;

	fn try_from(value: Decimal) -> Result<Self, Self::Error> {
		value.parts().try_into().map(Self)
	}
}

impl VoteWeight {
	/// No say.
	pub const ZERO: Self = Self(0);
	/// Everyone's weight in an unweighted vote.
	pub const ONE: Self = Self(UNIT as u128);

	/// `None` if `value` is negative.
	pub fn new(value: Decimal) -> Option<Self> {
		value.parts().try_into().ok().map(Self)
	}

	/// The weight of `count` such votes.
	pub fn times(self, count: u32) -> Self {
		Self(self.0.saturating_mul(count.into()))
	}
}

impl From<VoteWeight> for Decimal {
	fn from(weight: VoteWeight) -> Self {
		Self::from_parts(weight.0.try_into().unwrap_or(i128::MAX))
	}
}

impl fmt::Display for VoteWeight {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		fmt::Display::fmt(&Decimal::from(*self), f)
	}
}
