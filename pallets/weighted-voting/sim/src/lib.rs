//! Weighted voting off chain, on the same `weighted-voting-rules` as the pallet. Given the same
//! votes, a [`Simulation`] reaches the same profiles, outcomes and suspensions as a chain.
//!
//! The `weighted-voting-sim` binary builds on it: run it with `--help`.
//!
//! ```
//! use weighted_voting_rules::{Rules, Vote};
//! use weighted_voting_sim::Simulation;
//!
//! let mut chain = Simulation::new(Rules::default());
//! let [a, b, c] = ["0.99", "0.99", "0.6"].map(|profile| chain.join(profile.parse().unwrap()));
//! let outcome = chain.round(&[(a, Vote::Approve), (b, Vote::Approve), (c, Vote::Absent)]);
//! assert!(outcome.committed);
//! ```

#![warn(missing_docs)]

use weighted_voting_rules::{
	Calibration, Policy, Profile, Reputation, Rules, Scheme, Tally, Vote, VoteWeight,
};

/// A validator of one [`Simulation`]. Using it with another may panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValidatorId(usize);

/// The result of one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
	/// The committee's weight, and how much of it approved.
	pub tally: Tally,
	/// Whether that met the quota, with the turnout that the policy asks for.
	pub committed: bool,
}

#[derive(Clone, Debug)]
struct Validator {
	reputation: Reputation,
	calibration: Option<Calibration>,
	/// Kept because most validators stay at the cap, where the logarithm need not be taken again.
	weight: VoteWeight,
	suspended: bool,
}

impl Validator {
	fn spare(&mut self, rules: &Rules, scheme: Scheme) {
		scheme.spare(&mut self.reputation, &mut self.calibration);
		self.weight = rules.weight(self.reputation.profile);
	}
}

/// Validators and their profiles, round after round.
#[derive(Clone, Debug)]
pub struct Simulation {
	rules: Rules,
	policy: Policy,
	floored: bool,
	validators: Vec<Validator>,
	active: u32,
}

impl Simulation {
	/// A chain with no validators yet.
	pub fn new(rules: Rules) -> Self {
		Self::with_policy(rules, Policy::default())
	}

	/// The same with `policy`'s scheme and least turnout. It has no blocks, and nobody rejoins.
	pub fn with_policy(rules: Rules, policy: Policy) -> Self {
		Self { rules, policy, floored: false, validators: Vec::new(), active: 0 }
	}

	/// Suspends nobody, and holds at 1/2 what suspension goes by, as the paper's figures do.
	pub fn floored(self) -> Self {
		Self { floored: true, ..self }
	}

	/// Adds a validator, with a grace period of its own.
	pub fn join(&mut self, profile: Profile) -> ValidatorId {
		let (reputation, weight) = (Reputation::new(profile), self.rules.weight(profile));
		self.validators.push(Validator { reputation, calibration: None, weight, suspended: false });
		self.active += 1;
		ValidatorId(self.validators.len() - 1)
	}

	/// Tallies one committee, in which nobody may be twice, then updates and suspends its members.
	/// The votes of suspended validators are ignored.
	pub fn round(&mut self, votes: &[(ValidatorId, Vote)]) -> Outcome {
		let (rules, scheme) = (&self.rules, self.policy.scheme);
		let (mut tally, mut approvals, mut members) = (Tally::default(), 0, 0);
		let mut unreliable = Vec::new();
		for &(id, vote) in votes {
			let member = &mut self.validators[id.0];
			if member.suspended {
				continue;
			}
			tally.add(member.weight, vote);
			(approvals, members) = (approvals + u32::from(vote == Vote::Approve), members + 1);
			let before = member.reputation.profile;
			let is_unreliable =
				scheme.sit(rules, &mut member.reputation, &mut member.calibration, vote);
			let after = member.reputation.profile;
			if after != before {
				member.weight = rules.weight(after);
			}
			let standing = || scheme.standing(&member.reputation, member.calibration.as_ref());
			if self.floored && standing() < Profile::HALF {
				member.spare(rules, scheme);
			} else if is_unreliable {
				unreliable.push((after, id));
			}
		}

		let has_turnout = self.policy.has_turnout(approvals, members);
		let verdict = rules.judge(&mut unreliable, if has_turnout { self.active } else { 0 });
		verdict.spared.iter().for_each(|(_, id)| self.validators[id.0].spare(rules, scheme));
		verdict.suspended.iter().for_each(|(_, id)| self.validators[id.0].suspended = true);
		self.active -= verdict.suspended.len() as u32;
		Outcome { tally, committed: has_turnout && rules.commits(&tally) }
	}

	/// The validator's present profile.
	pub fn profile(&self, id: ValidatorId) -> Profile {
		self.validators[id.0].reputation.profile
	}

	/// Whether the validator has been suspended.
	pub fn is_suspended(&self, id: ValidatorId) -> bool {
		self.validators[id.0].suspended
	}
}
