//! What a validator can weigh in a round whose turn has not come.

use crate::{Calibration, Profile, Reputation, Rules, Scheme, Vote, VoteWeight};

/// Bounds on one validator's weight, through rounds that are still open.
///
/// A profile moves by its own validator's votes alone, so the bounds need nothing of the others. Start
/// from what is stored, and call [`sit`](Self::sit) for each open round of the validator, oldest first.
#[derive(Clone, Copy, Debug)]
pub struct Prospect {
	scheme: Scheme,
	/// Where the worst votes lead. `None` once the validator may be off the committees.
	worst: Option<(Reputation, Option<Calibration>)>,
	/// Whether no vote so far was in doubt.
	is_exact: bool,
	/// No votes lead to a higher profile.
	most: Profile,
	/// No votes lead to higher rates than these: its own, and those of a fresh start after a suspension.
	best_rates: [Calibration; 2],
}

impl Prospect {
	/// A validator as it is now. One that `is_barred` is off the open rounds, but may come back.
	pub fn new(
		scheme: Scheme,
		reputation: Reputation,
		calibration: Option<Calibration>,
		is_barred: bool,
	) -> Self {
		let own = calibration.filter(|_| reputation.rounds_sat > 0);
		let own = own.unwrap_or_else(|| Calibration::new(reputation.profile));
		Self {
			scheme,
			worst: (!is_barred).then_some((reputation, calibration)),
			is_exact: true,
			// Sparing and rejoining both raise a profile to 1/2.
			most: reputation.profile.max(Profile::HALF),
			best_rates: [own, Calibration::new(Profile::HALF)],
		}
	}

	/// Goes through one round. Unless the validator `has_approved` it, it may yet vote in any way.
	pub fn sit(&mut self, rules: &Rules, has_approved: bool) {
		if !rules.is_weighted() {
			return;
		}
		let best = match self.scheme {
			Scheme::Multiplicative => rules.update(self.most, Vote::Approve),
			Scheme::Calibrated => {
				let [own, fresh] = &mut self.best_rates;
				own.raise_all().max(fresh.raise_all()).min(rules.cap())
			}
		};
		self.most = self.most.max(best);

		self.is_exact &= has_approved;
		self.worst = self.worst.and_then(|(mut reputation, mut calibration)| {
			let after = |vote| rules.update(reputation.profile, vote);
			let vote = match self.scheme {
				_ if has_approved => Vote::Approve,
				Scheme::Multiplicative if after(Vote::Absent) < after(Vote::Conflict) => {
					Vote::Absent
				}
				_ => Vote::Conflict,
			};
			let is_unreliable = self.scheme.sit(rules, &mut reputation, &mut calibration, vote);
			(!is_unreliable).then_some((reputation, calibration))
		});
	}

	/// The least that it can weigh in the next round, or `None` if it may not be counted at all.
	pub fn least_weight(&self, rules: &Rules) -> Option<VoteWeight> {
		let (reputation, _) = self.worst?;
		// A worse vote need not give a lower calibrated profile, so a vote in doubt leaves no bound.
		let is_bound = self.is_exact || self.scheme == Scheme::Multiplicative;
		Some(rules.weight(if is_bound { reputation.profile } else { Profile::HALF }))
	}

	/// The most that it can weigh in the next round, even if it votes twice.
	pub fn most_weight(&self, rules: &Rules) -> VoteWeight {
		rules.weight(self.most)
	}
}
