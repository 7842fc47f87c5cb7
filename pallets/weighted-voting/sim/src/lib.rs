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
	Calibration, Electorate, Policy, Profile, Reputation, Rules, Tally, Vote, VoteWeight,
};

/// A validator of one [`Simulation`]. Using it with another may panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ValidatorId(usize);

/// The result of one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
	/// The committee's weight, and how much of it approved.
	pub tally: Tally,
	/// Whether that met the quota, with the turnout that the policy asks for.
	pub committed: bool,
	/// Why not.
	pub rejection: Option<weighted_voting_rules::Rejection>,
}

#[derive(Clone, Debug)]
struct Validator {
	reputation: Reputation,
	calibration: Option<Calibration>,
	/// The profile last weighed, and its weight. Most validators stay at the cap, where the logarithm
	/// need not be taken again.
	weighed: (Profile, VoteWeight),
	suspended: bool,
}

#[derive(Clone, Debug, Default)]
struct Validators {
	all: Vec<Validator>,
	active: u32,
	/// How many the present round names, the suspended included.
	heads: u32,
	is_floored: bool,
}

impl Electorate for Validators {
	type Id = ValidatorId;

	#[inline]
	fn weigh(&mut self, rules: &Rules, id: ValidatorId, _: Vote) -> Option<VoteWeight> {
		let member = Some(&mut self.all[id.0]).filter(|member| !member.suspended)?;
		let profile = member.reputation.profile;
		if member.weighed.0 != profile {
			member.weighed = (profile, rules.weight(profile));
		}
		Some(member.weighed.1)
	}

	#[inline]
	fn reputation(
		&mut self,
		id: ValidatorId,
	) -> Option<(&mut Reputation, &mut Option<Calibration>)> {
		let member = &mut self.all[id.0];
		Some((&mut member.reputation, &mut member.calibration))
	}

	/// With none to do without, all are spared.
	fn active(&self) -> u32 {
		if self.is_floored {
			0
		} else {
			self.active
		}
	}

	fn heads(&self) -> u32 {
		self.heads
	}

	fn suspend(&mut self, id: ValidatorId) {
		self.all[id.0].suspended = true;
		self.active -= 1;
	}
}

/// Validators and their profiles, round after round.
#[derive(Clone, Debug)]
pub struct Simulation {
	rules: Rules,
	policy: Policy,
	validators: Validators,
}

impl Simulation {
	/// A chain with the default policy, and no validators yet.
	pub fn new(rules: Rules) -> Self {
		Self::with_policy(rules, Policy::default())
	}

	/// The same with `policy`'s scheme and least turnout. It has no blocks, and nobody rejoins.
	pub fn with_policy(rules: Rules, policy: Policy) -> Self {
		Self { rules, policy, validators: Validators::default() }
	}

	/// Suspends nobody, and holds at 1/2 what suspension goes by, as the paper's figures do.
	pub fn floored(mut self) -> Self {
		self.validators.is_floored = true;
		self
	}

	/// Adds a validator, with a grace period of its own.
	pub fn join(&mut self, profile: Profile) -> ValidatorId {
		let (reputation, weighed) =
			(Reputation::new(profile), (profile, self.rules.weight(profile)));
		self.validators.all.push(Validator {
			reputation,
			calibration: None,
			weighed,
			suspended: false,
		});
		self.validators.active += 1;
		ValidatorId(self.validators.all.len() - 1)
	}

	/// Tallies one committee, in which nobody may be twice, then updates and suspends its members.
	/// The votes of suspended validators are ignored, but the turnout is measured against all `votes`.
	pub fn round(&mut self, votes: &[(ValidatorId, Vote)]) -> Outcome {
		self.validators.heads = votes.len() as u32;
		let (tally, rejection) =
			self.rules.hold_round(&self.policy, &mut self.validators, votes.iter().copied());
		if self.validators.is_floored {
			// The rules spare only those who are past their grace.
			for (id, _) in votes {
				let Validator { reputation, calibration, suspended, .. } =
					&mut self.validators.all[id.0];
				let standing = self.policy.scheme.standing(reputation, calibration.as_ref());
				if !*suspended && standing < Profile::HALF {
					self.policy.scheme.spare(reputation, calibration);
				}
			}
		}
		Outcome { tally, committed: rejection.is_none(), rejection }
	}

	/// The validator's present profile.
	pub fn profile(&self, id: ValidatorId) -> Profile {
		self.validators.all[id.0].reputation.profile
	}

	/// Whether the validator has been suspended.
	pub fn is_suspended(&self, id: ValidatorId) -> bool {
		self.validators.all[id.0].suspended
	}
}
