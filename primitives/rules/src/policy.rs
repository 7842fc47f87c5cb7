//! What a chain may choose beyond the paper.

use crate::{quota::Ratio, scheme::Scheme};
use alloc::string::{String, ToString};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{de::Error as _, Deserialize, Deserializer, Serialize, Serializer};

const MAX_ROUND_INTERVAL: u32 = 100_000;

/// Choices that the paper does not have. By default a round needs over half of the elected, and a
/// running node ends its own suspension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
pub struct Policy {
	/// How votes move a profile.
	#[serde(deserialize_with = "read_scheme")]
	pub scheme: Scheme,
	/// A round commits only if more than this share of the elected validators approves, counted in
	/// heads. With a drawn committee, it is a share of the committee's size.
	#[serde(deserialize_with = "read_turnout", serialize_with = "write_turnout")]
	pub min_turnout: Option<Ratio>,
	/// A round opens in every block whose number this divides.
	#[serde(deserialize_with = "read_interval")]
	pub round_interval: u32,
	/// Whether a running node ends its validator's suspension after the cooldown.
	#[serde(deserialize_with = "read_auto_rejoin")]
	pub auto_rejoin: bool,
}

impl Default for Policy {
	fn default() -> Self {
		let min_turnout = Some(Ratio { numerator: 1, denominator: 2 });
		Self { min_turnout, auto_rejoin: true, ..Self::PAPER }
	}
}

/// The field of a [`Policy`] that is not valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum PolicyError {
	#[error("scheme must be `multiplicative` or `calibrated`")]
	Scheme,
	#[error("minTurnout must be a ratio below 1, such as `1/2`")]
	MinTurnout,
	#[error("roundInterval must be from 1 to {MAX_ROUND_INTERVAL}")]
	RoundInterval,
	#[error("autoRejoin must be true or false")]
	AutoRejoin,
}

impl Policy {
	/// The paper's Algorithms 1 and 2, and nothing else.
	pub const PAPER: Self = Self {
		scheme: Scheme::Multiplicative,
		min_turnout: None,
		round_interval: 1,
		auto_rejoin: false,
	};

	/// Names the first field that is out of range.
	pub fn check(&self) -> Result<(), PolicyError> {
		if self.min_turnout.is_some_and(|ratio| ratio.numerator >= ratio.denominator) {
			return Err(PolicyError::MinTurnout);
		}
		let is_in_range = (1..=MAX_ROUND_INTERVAL).contains(&self.round_interval);
		is_in_range.then_some(()).ok_or(PolicyError::RoundInterval)
	}

	/// Whether `approvals` of `members` are enough to commit, and to suspend anyone. Without the
	/// second, a minority would suspend the silent until it was the majority of what remained.
	pub fn has_turnout(&self, approvals: u32, members: u32) -> bool {
		self.min_turnout.is_none() || approvals >= self.least_heads(members)
	}

	/// The fewest of `members` who make the turnout. Suspensions leave as many, or nothing would commit.
	pub fn least_heads(&self, members: u32) -> u32 {
		self.min_turnout.map_or(0, |least| {
			let scaled = u64::from(members).saturating_mul(least.numerator.into());
			let share = scaled.checked_div(least.denominator.into()).unwrap_or(scaled);
			u32::try_from(share).unwrap_or(u32::MAX).saturating_add(1)
		})
	}
}

// Serde's own errors do not name the field.
fn read<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
	input: D,
	field: PolicyError,
) -> Result<T, D::Error> {
	T::deserialize(input).map_err(|_| D::Error::custom(field))
}

fn read_scheme<'de, D: Deserializer<'de>>(input: D) -> Result<Scheme, D::Error> {
	read(input, PolicyError::Scheme)
}

fn read_interval<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
	read(input, PolicyError::RoundInterval)
}

fn read_auto_rejoin<'de, D: Deserializer<'de>>(input: D) -> Result<bool, D::Error> {
	read(input, PolicyError::AutoRejoin)
}

fn read_turnout<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Ratio>, D::Error> {
	let text: Option<String> = read(input, PolicyError::MinTurnout)?;
	text.map(|text| text.parse()).transpose().map_err(|_| D::Error::custom(PolicyError::MinTurnout))
}

fn write_turnout<S: Serializer>(ratio: &Option<Ratio>, output: S) -> Result<S::Ok, S::Error> {
	ratio.map(|ratio| ratio.to_string()).serialize(output)
}
