//! The choice of quota rule.

use crate::{
	decimal::{Decimal, UNIT},
	precise::scale,
	tally::Tally,
	text::{serde_as_text, ParseError},
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use scale_info::TypeInfo;

/// An exact share of the total weight, so that 4 of 6 equal weights meet 2/3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Ratio {
	/// The number above the line.
	pub numerator: u32,
	/// The number below the line.
	pub denominator: u32,
}

impl Ratio {
	/// The quota of most proof-of-stake protocols.
	pub const TWO_THIRDS: Self = Self { numerator: 2, denominator: 3 };

	/// Whether it is in [1/2, 1], the paper's range for a majority rule.
	pub(crate) fn is_majority(self) -> bool {
		let Self { numerator, denominator } = self;
		denominator > 0 && (denominator.div_ceil(2)..=denominator).contains(&numerator)
	}

	pub(crate) fn is_met(self, tally: &Tally) -> bool {
		tally.approving().0.saturating_mul(self.denominator.into())
			>= tally.total().0.saturating_mul(self.numerator.into())
	}

	pub(crate) fn share(self) -> Decimal {
		Decimal::from_parts(
			scale(self.numerator.into(), UNIT.into(), self.denominator.into()) as i128
		)
	}
}

impl fmt::Display for Ratio {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		write!(f, "{}/{}", self.numerator, self.denominator)
	}
}

impl FromStr for Ratio {
	type Err = ParseError;

	fn from_str(text: &str) -> Result<Self, ParseError> {
		let (numerator, denominator) = text.split_once('/').ok_or(ParseError::NotQuota)?;
		let number = |text: &str| text.trim().parse().map_err(|_| ParseError::NotQuota);
		Ok(Self { numerator: number(numerator)?, denominator: number(denominator)? })
	}
}

/// What share of a committee's weight must approve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Quota {
	/// The share that maximizes expected welfare (Theorem 1). Written `optimal`.
	#[codec(index = 0)]
	Optimal,
	/// A constant share. Written `2/3`.
	#[codec(index = 1)]
	Fixed(Ratio),
	/// The larger of the two. Written `optimal>=2/3`.
	#[codec(index = 2)]
	OptimalAtLeast(Ratio),
}

impl fmt::Display for Quota {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		match self {
			Self::Optimal => f.write_str("optimal"),
			Self::Fixed(ratio) => write!(f, "{ratio}"),
			Self::OptimalAtLeast(ratio) => write!(f, "optimal>={ratio}"),
		}
	}
}

impl FromStr for Quota {
	type Err = ParseError;

	fn from_str(text: &str) -> Result<Self, ParseError> {
		match text.trim().strip_prefix("optimal").map(str::trim_start) {
			None => text.parse().map(Self::Fixed),
			Some("") => Ok(Self::Optimal),
			Some(least) => least
				.strip_prefix(">=")
				.ok_or(ParseError::NotQuota)?
				.parse()
				.map(Self::OptimalAtLeast),
		}
	}
}

serde_as_text!(Quota);
