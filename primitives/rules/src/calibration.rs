//! The calibrated scheme, whose profile is the chance of a correct vote in the next round.
//!
//! Validators fail in runs, so the best sign of the next vote is the streak that the last ones form.
//! A validator has one rate for each of five kinds of streak: how often it has voted correctly after
//! such a streak before. Its profile is the rate of the streak that it is on. That can collapse in
//! two rounds, so suspension goes by a separate and much slower average.

use crate::{profile::Profile, rules::Rules, suspension::Reputation, tally::Vote};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// Rates are in billionths, which keeps every product within 64 bits.
const ONE: u32 = 1_000_000_000;

/// From this length on, a streak is steady: of a validator that is up, or of one that is down.
const STEADY: i8 = 8;

/// A rate starts out as if it had seen this many votes.
const PRIOR_VOTES: u32 = 4;

/// A rate is a plain mean up to this many votes, and then a moving average over 256.
const MAX_VOTES: u8 = 252;

/// A miss takes 1/1,024 of the standing, and an approval gives back as much of what is lacking. So
/// 710 misses in a row suspend, and 230 do not.
const STANDING_SHIFT: u32 = 10;

/// A conflict takes 1/32, as much as 32 misses.
const CONFLICT_SHIFT: u32 = 5;

/// What the calibrated scheme remembers of one validator, beside its [`Reputation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Calibration {
	/// After 8 or more misses, 2 to 7, one miss, 1 to 7 approvals, and 8 or more.
	rates: [u32; 5],
	/// How many votes each rate has seen.
	seen: [u8; 5],
	/// Approvals in a row, or misses if negative.
	streak: i8,
	/// The long-run share of correct votes, from a clean start.
	standing: u32,
}

fn to_profile(rate: u32) -> Profile {
	Profile::from_parts(u64::from(rate).saturating_mul(ONE.into()))
}

/// Moves a `rate` toward one more vote, and counts that as `seen`.
#[inline]
fn learn(rate: &mut u32, seen: &mut u8, vote: Vote) {
	*seen = seen.saturating_add(1).min(MAX_VOTES);
	let votes = PRIOR_VOTES.saturating_add((*seen).into());
	let step = |gap: u32| gap.checked_div(votes).unwrap_or(0);
	*rate = match vote {
		Vote::Approve => rate.saturating_add(step(ONE.saturating_sub(*rate))),
		_ => rate.saturating_sub(step(*rate)),
	};
}

impl Calibration {
	/// A validator that is up, and votes correctly with the chance `profile`. Until it has missed
	/// votes of its own, each longer run of misses is taken to be likelier to go on.
	pub(crate) fn new(profile: Profile) -> Self {
		let rate = profile.parts().checked_div(ONE.into()).unwrap_or(0) as u32;
		let rates = [rate / 32, rate / 4, rate.saturating_sub(rate / 4), rate, rate];
		Self { rates, seen: [0; 5], streak: STEADY, standing: ONE }
	}

	/// The rate of the present streak, and its count of votes.
	#[inline]
	fn present(&mut self) -> (&mut u32, &mut u8) {
		let ([down, failing, slipped, returned, up], seen) = (&mut self.rates, &mut self.seen);
		match self.streak {
			STEADY.. => (up, &mut seen[4]),
			0.. => (returned, &mut seen[3]),
			-1 => (slipped, &mut seen[2]),
			-7.. => (failing, &mut seen[1]),
			_ => (down, &mut seen[0]),
		}
	}

	/// Learns from one vote, and returns the chance that the next is correct. A conflict counts as
	/// a long run of misses.
	#[inline]
	pub(crate) fn observe(&mut self, rules: &Rules, vote: Vote) -> Profile {
		let (rate, seen) = self.present();
		learn(rate, seen, vote);
		let Self { streak, standing, .. } = *self;
		(self.streak, self.standing) = match vote {
			Vote::Approve => (
				streak.clamp(0, STEADY - 1).saturating_add(1),
				standing.saturating_add(ONE.saturating_sub(standing) >> STANDING_SHIFT),
			),
			Vote::Absent => (
				streak.clamp(1 - STEADY, 0).saturating_sub(1),
				standing.saturating_sub(standing >> STANDING_SHIFT),
			),
			Vote::Conflict => (-STEADY, standing.saturating_sub(standing >> CONFLICT_SHIFT)),
		};
		to_profile(*self.present().0).min(rules.cap())
	}

	/// Lets every rate learn from an approval, which is more than any one vote can do. Returns the highest.
	pub(crate) fn raise_all(&mut self) -> Profile {
		for (rate, seen) in self.rates.iter_mut().zip(&mut self.seen) {
			learn(rate, seen, Vote::Approve);
		}
		to_profile(self.rates.into_iter().fold(0, u32::max))
	}

	/// The long-run share of correct votes, from a clean start. Below 1/2 it suspends.
	#[inline]
	pub fn standing(&self) -> Profile {
		to_profile(self.standing).min(Profile::MAX)
	}

	pub(crate) fn spare(&mut self) {
		self.standing = self.standing.max(ONE / 2);
	}

	/// Readies the validator for the multiplicative scheme, in which a low profile suspends. It gets
	/// the profile that it has while it is up, or else 1/2 and a new grace period.
	pub fn hand_back(self, rules: &Rules, reputation: &mut Reputation) {
		if reputation.rounds_sat == 0 {
			return;
		}
		let [.., up] = self.rates;
		reputation.profile = reputation.profile.max(to_profile(up).min(rules.cap()));
		if reputation.profile <= Profile::HALF {
			*reputation = Reputation::new(Profile::HALF);
		}
	}
}
