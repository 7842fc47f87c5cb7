//! The choice of how votes move a profile.

use crate::{
	calibration::Calibration,
	profile::Profile,
	rules::Rules,
	suspension::Reputation,
	tally::Vote,
	text::{serde_as_text, ParseError},
};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::{fmt, str::FromStr};
use scale_info::TypeInfo;

/// How votes move a profile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Scheme {
	/// The paper's Algorithm 2: see [`Rules::update`].
	#[default]
	#[codec(index = 0)]
	Multiplicative,
	/// The profile is the chance of a correct vote: see [`Calibration`]. δ plays no part.
	#[codec(index = 1)]
	Calibrated,
}

impl Scheme {
	/// Records one round that the validator sat in, and returns whether it is now unreliable.
	/// `calibration` starts as `None`, and starts again from the profile with a new `reputation`.
	#[inline]
	pub fn sit(
		self,
		rules: &Rules,
		reputation: &mut Reputation,
		calibration: &mut Option<Calibration>,
		vote: Vote,
	) -> bool {
		if self == Self::Multiplicative || !rules.is_weighted() {
			return rules.sit(reputation, vote);
		}
		if reputation.rounds_sat == 0 {
			*calibration = None;
		}
		let calibration = calibration.get_or_insert_with(|| Calibration::new(reputation.profile));
		reputation.profile = calibration.observe(rules, vote);
		reputation.rounds_sat = reputation.rounds_sat.saturating_add(1);
		calibration.standing() < Profile::HALF && !rules.in_grace(reputation)
	}

	/// How many times in a row a validator has to cast `vote` before it is unreliable, if that is at most
	/// `limit`.
	pub fn rounds_to_suspension(
		self,
		rules: &Rules,
		(mut reputation, mut calibration): (Reputation, Option<Calibration>),
		vote: Vote,
		limit: u32,
	) -> Option<u32> {
		(1..=limit).find(|_| self.sit(rules, &mut reputation, &mut calibration, vote))
	}

	/// Puts what suspension goes by back to 1/2, for one that [`Rules::judge`] has spared.
	pub fn spare(self, reputation: &mut Reputation, calibration: &mut Option<Calibration>) {
		match self {
			Self::Multiplicative => reputation.profile = Profile::HALF,
			Self::Calibrated => calibration.iter_mut().for_each(Calibration::spare),
		}
	}

	/// What suspension goes by: a validator past its grace is suspended when this falls below 1/2.
	pub fn standing(self, reputation: &Reputation, calibration: Option<&Calibration>) -> Profile {
		match (self, calibration.filter(|_| reputation.rounds_sat > 0)) {
			(Self::Multiplicative, _) => reputation.profile,
			(Self::Calibrated, known) => known.map_or(Profile::MAX, Calibration::standing),
		}
	}
}

impl fmt::Display for Scheme {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		f.write_str(match self {
			Self::Multiplicative => "multiplicative",
			Self::Calibrated => "calibrated",
		})
	}
}

impl FromStr for Scheme {
	type Err = ParseError;

	fn from_str(text: &str) -> Result<Self, ParseError> {
		match text {
			"multiplicative" => Ok(Self::Multiplicative),
			"calibrated" => Ok(Self::Calibrated),
			_ => Err(ParseError::NotScheme),
		}
	}
}

serde_as_text!(Scheme);
