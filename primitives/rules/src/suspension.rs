//! The grace period, suspension, and the minimum number of validators.

use crate::{profile::Profile, rules::Rules, tally::Vote};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// All that the rules remember of one validator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Reputation {
	/// Its profile.
	pub profile: Profile,
	/// The rounds it has sat, which the grace period is counted in.
	pub rounds_sat: u32,
}

impl Reputation {
	/// A validator that has not sat yet.
	pub const fn new(profile: Profile) -> Self {
		Self { profile, rounds_sat: 0 }
	}
}

/// The fate of a round's unreliable members, each with its profile.
#[derive(Debug, PartialEq, Eq)]
pub struct Verdict<'a, Id> {
	/// These are suspended.
	pub suspended: &'a [(Profile, Id)],
	/// These stay, because of the minimum, and are put back to 1/2. Left to sink, they would need
	/// as long to recover as the outage lasted, and from 0 they never would.
	pub spared: &'a [(Profile, Id)],
}

impl Rules {
	/// Whether the validator is still safe from suspension.
	#[inline]
	pub fn in_grace(&self, reputation: &Reputation) -> bool {
		reputation.rounds_sat < self.parameters().grace_period
	}

	/// Records one round that the validator sat in. Returns whether it is now unreliable: below
	/// 1/2 and past its grace period.
	#[inline]
	pub fn sit(&self, reputation: &mut Reputation, vote: Vote) -> bool {
		if !self.is_weighted() {
			return false;
		}
		reputation.profile = self.update(reputation.profile, vote);
		reputation.rounds_sat = reputation.rounds_sat.saturating_add(1);
		reputation.profile < Profile::HALF && !self.in_grace(reputation)
	}

	/// Suspends the `unreliable`, lowest profile first and then lowest `Id`, for as long as more
	/// than `min_validators` would remain of `active` validators.
	pub fn judge<'a, Id: Ord>(
		&self,
		unreliable: &'a mut [(Profile, Id)],
		active: u32,
	) -> Verdict<'a, Id> {
		unreliable.sort_unstable();
		let room = active.saturating_sub(self.parameters().min_validators) as usize;
		let (suspended, spared) = unreliable.split_at_checked(room).unwrap_or((unreliable, &[]));
		Verdict { suspended, spared }
	}
}
