//! Seeded committees of 15 that face invalid proposals, with probability α, as well as valid ones.

use crate::{
	report::float,
	schemes::{supports, Contest, Score},
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weighted_voting_rules::Vote;

const MEMBERS: usize = 15;

#[derive(Clone, Copy)]
struct Habit {
	/// The chance that it votes at all.
	online: f64,
	/// The chance that it then judges the proposal correctly.
	accuracy: f64,
}

const GOOD: Habit = Habit { online: 0.99, accuracy: 0.99 };

pub struct Scenario {
	pub name: &'static str,
	pub summary: &'static str,
	/// A member's habit, by the share of the run that has passed.
	habit: fn(usize, f64) -> Habit,
}

pub const SCENARIOS: [Scenario; 5] = [
	Scenario {
		name: "mixed",
		summary: "3 judge 99% of proposals correctly, and 12 judge 70%",
		habit: |member, _| if member < 3 { GOOD } else { Habit { accuracy: 0.7, ..GOOD } },
	},
	Scenario {
		name: "sleepers",
		summary: "10 vote, always correctly, in only 1% of rounds",
		habit: |member, _| if member < 5 { GOOD } else { Habit { online: 0.01, accuracy: 1.0 } },
	},
	Scenario {
		name: "outage",
		summary: "9 are offline for the middle tenth of the run",
		habit: |member, time| match time {
			0.45..0.55 if member >= 6 => Habit { online: 0.0, ..GOOD },
			_ => GOOD,
		},
	},
	Scenario {
		name: "turncoats",
		summary: "9 vote wrongly on purpose in the second half",
		habit: |member, time| match time {
			0.5.. if member >= 6 => Habit { accuracy: 0.01, ..GOOD },
			_ => GOOD,
		},
	},
	Scenario {
		name: "bursts",
		summary: "9 are reliable, but absent together for the last 4% of each fortieth of the run",
		habit: |member, time| match (40.0 * time).fract() {
			0.96.. if member >= 6 => Habit { online: 0.0, ..GOOD },
			_ => GOOD,
		},
	},
];

impl Habit {
	/// As [`crate::schemes::Scheme::observe`] takes it. Rejecting a valid block looks like silence.
	fn vote(self, is_valid: bool, rng: &mut impl Rng) -> Vote {
		match (rng.gen_bool(self.online), rng.gen_bool(self.accuracy)) {
			(true, true) => Vote::Approve,
			(true, false) if !is_valid => Vote::Conflict,
			_ => Vote::Absent,
		}
	}

	/// The log-likelihood ratio of a valid proposal to an invalid one, given what it did.
	fn evidence(self, supported: bool) -> f64 {
		let (valid, invalid) = (self.online * self.accuracy, self.online * (1.0 - self.accuracy));
		if supported { valid / invalid } else { (1.0 - valid) / (1.0 - invalid) }.ln()
	}
}

impl Scenario {
	/// Each contender's score on the same votes. The last is the best rule possible: one that is
	/// told every member's true habit in every round.
	pub fn play(&self, contest: &Contest, rounds: u32, seed: u64) -> Vec<(&'static str, Score)> {
		let parameters = contest.rules.parameters();
		let alpha = float(parameters.alpha);
		let stakes = (1.0 + float(parameters.loss_accept)) / (1.0 + float(parameters.loss_reject));
		let threshold = (stakes * alpha / (1.0 - alpha)).ln();

		let mut rng = ChaCha8Rng::seed_from_u64(seed);
		let mut contenders = contest.contenders();
		let mut ideal = Score::default();
		for round in 0..rounds {
			let is_valid = !rng.gen_bool(alpha);
			let mut evidence = 0.0;
			let votes: [_; MEMBERS] = std::array::from_fn(|member| {
				let habit = (self.habit)(member, f64::from(round) / f64::from(rounds));
				let vote = habit.vote(is_valid, &mut rng);
				evidence += habit.evidence(supports(is_valid, vote));
				(member, vote)
			});
			contenders.iter_mut().for_each(|contender| contender.round(is_valid, &votes));
			ideal.add(is_valid, evidence >= threshold);
		}
		let scores = contenders.iter().map(|contender| (contender.name, contender.score));
		scores.chain([("true rates", ideal)]).collect()
	}
}
