//! Exact decimal numbers.

use crate::text::{serde_as_text, ParseError};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use scale_info::TypeInfo;

/// 10^18: the parts in one.
pub(crate) const UNIT: u64 = 1_000_000_000_000_000_000;
const PLACES: i64 = 18;

/// A signed number with 18 decimal places, written `0.001` or `1e-3` and encoded as its parts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Decimal(i128);

impl Decimal {
	/// 0.
	pub const ZERO: Self = Self(0);
	/// 1/2.
	pub const HALF: Self = Self(UNIT as i128 / 2);
	/// 1.
	pub const ONE: Self = Self(UNIT as i128);

	/// `parts` × 10⁻¹⁸.
	pub const fn from_parts(parts: i128) -> Self {
		Self(parts)
	}

	/// A whole number.
	pub const fn from_integer(value: i64) -> Self {
		Self((value as i128).saturating_mul(UNIT as i128))
	}

	/// The number × 10¹⁸.
	pub const fn parts(self) -> i128 {
		self.0
	}
}

impl fmt::Display for Decimal {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		const WIDE_UNIT: u128 = UNIT as u128;
		let sign = if self.0 < 0 { "-" } else { "" };
		let size = self.0.unsigned_abs();
		write!(f, "{sign}{}.{:018}", size / WIDE_UNIT, size % WIDE_UNIT)
	}
}

impl fmt::Debug for Decimal {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		fmt::Display::fmt(self, f)
	}
}

impl FromStr for Decimal {
	type Err = ParseError;

	fn from_str(text: &str) -> Result<Self, ParseError> {
		let text = text.trim();
		let (sign, text) = match text.strip_prefix('-') {
			Some(rest) => (-1, rest),
			None => (1, text.strip_prefix('+').unwrap_or(text)),
		};
		let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
		let exponent: i32 = exponent.parse().map_err(|_| ParseError::NotDecimal)?;
		let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
		if whole.is_empty() && fraction.is_empty() {
			return Err(ParseError::NotDecimal);
		}

		// The power of ten, in parts, of the digit before the first.
		let mut place = PLACES.saturating_add(exponent.into()).saturating_add(whole.len() as i64);
		let mut parts = 0i128;
		for character in whole.chars().chain(fraction.chars()) {
			place = place.saturating_sub(1);
			let digit = character.to_digit(10).ok_or(ParseError::NotDecimal)?;
			if digit != 0 {
				let power = u32::try_from(place).map_err(|_| ParseError::TooPrecise)?;
				parts = 10i128
					.checked_pow(power)
					.and_then(|scale| scale.checked_mul(digit.into())?.checked_add(parts))
					.ok_or(ParseError::TooLarge)?;
			}
		}
		Ok(Self(parts.saturating_mul(sign)))
	}
}

serde_as_text!(Decimal);
