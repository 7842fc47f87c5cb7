//! How often one committee decides correctly, and who has power in it.

use crate::{
	heads::has_majority,
	report::{float, progress},
};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weighted_voting_rules::{Decimal, Policy, Profile, Rules, Tally, Vote, VoteWeight};

/// Up to this size all 2ⁿ ways to vote are listed.
pub const MAX_EXACT: usize = 20;

#[derive(Clone, Copy)]
pub struct Sampling {
	pub samples: u32,
	pub seed: u64,
}

impl Sampling {
	/// By Hoeffding's inequality, each sampled figure is this close with 95% confidence.
	pub fn error(self) -> f64 {
		((2.0f64 / 0.05).ln() / (2.0 * f64::from(self.samples))).sqrt()
	}
}

pub struct Analysis {
	/// π₁: the probability of approving a valid block.
	pub approval: f64,
	/// π₋₁: the probability of rejecting an invalid one.
	pub rejection: f64,
	/// The share of the others' ways to vote in which a member decides the outcome.
	pub banzhaf: Vec<f64>,
	/// The share of the orders of voting in which a member casts the deciding vote.
	pub shapley: Vec<f64>,
}

impl Analysis {
	/// The expected payoff of a round: 1 for a correct decision, −ℓr or −ℓa for a wrong one. This is
	/// the paper's Eₜ with the constant terms that it omits.
	pub fn welfare(&self, rules: &Rules) -> f64 {
		let parameters = rules.parameters();
		let payoff = |correct: f64, loss| correct - (1.0 - correct) * float(loss);
		let alpha = float(parameters.alpha);
		(1.0 - alpha) * payoff(self.approval, parameters.loss_reject)
			+ alpha * payoff(self.rejection, parameters.loss_accept)
	}
}

/// A committee as a weighted voting game.
pub struct Game {
	profiles: Vec<f64>,
	weights: Vec<i128>,
	pub total: VoteWeight,
	/// The least approving weight that commits; above the total if none does.
	needed: i128,
	/// The fewest approving members that commit.
	heads: usize,
}

/// The weight of some members, and their number.
type Coalition = (i128, usize);

impl Game {
	/// With the weights that `rules` gives these profiles.
	pub fn new(rules: &Rules, profiles: &[Profile]) -> Self {
		let weights: Vec<_> = profiles.iter().map(|profile| rules.weight(*profile)).collect();
		Self::with_weights(rules, profiles, &weights)
	}

	pub fn with_weights(rules: &Rules, profiles: &[Profile], weights: &[VoteWeight]) -> Self {
		let weights: Vec<_> = weights.iter().map(|weight| Decimal::from(*weight).parts()).collect();
		let total = weights.iter().sum();
		let weight = |parts| VoteWeight::new(Decimal::from_parts(parts)).unwrap_or_default();
		// More approving weight never undoes a commit, so the rule can be searched for its threshold.
		let (mut needed, mut enough) = (0, total + 1);
		while needed < enough {
			let middle = i128::midpoint(needed, enough);
			let mut tally = Tally::default();
			tally.add(weight(middle), Vote::Approve);
			tally.add(weight(total - middle), Vote::Absent);
			if rules.commits(&tally) {
				enough = middle;
			} else {
				needed = middle + 1;
			}
		}
		Self {
			profiles: profiles.iter().copied().map(float).collect(),
			weights,
			total: weight(total),
			needed,
			heads: 0,
		}
	}

	/// The same game, in which a commit needs `policy`'s turnout too.
	pub fn with_turnout(self, policy: &Policy) -> Self {
		let size = self.weights.len() as u32;
		Self { heads: (0..=size).take_while(|it| !policy.has_turnout(*it, size)).count(), ..self }
	}

	/// The same committee, deciding by a majority of heads.
	pub fn by_heads(&self) -> Self {
		let size = self.weights.len();
		let heads = (0..=size).take_while(|it| !has_majority(*it, size)).count();
		let (profiles, weights) = (self.profiles.clone(), vec![0; size]);
		Self { profiles, weights, total: VoteWeight::ZERO, needed: 0, heads }
	}

	/// Each member's weight.
	pub fn weights(&self) -> Vec<f64> {
		self.weights.iter().map(|parts| float(Decimal::from_parts(*parts))).collect()
	}

	fn nothing(&self) -> Analysis {
		let zeros = vec![0.0; self.weights.len()];
		Analysis { approval: 0.0, rejection: 0.0, banzhaf: zeros.clone(), shapley: zeros }
	}

	fn commits(&self, (weight, heads): Coalition) -> bool {
		weight >= self.needed && heads >= self.heads
	}

	/// Whether `member` decides the outcome when these `others` approve.
	fn swings(&self, member: usize, others: Coalition) -> bool {
		!self.commits(others) && self.commits((others.0 + self.weights[member], others.1 + 1))
	}

	/// Adds the case in which these members vote correctly.
	fn score(&self, analysis: &mut Analysis, correct: Coalition, chance: f64) {
		if self.commits(correct) {
			analysis.approval += chance;
		}
		let wrong = (Decimal::from(self.total).parts() - correct.0, self.weights.len() - correct.1);
		if !self.commits(wrong) {
			analysis.rejection += chance;
		}
	}

	/// For at most [`MAX_EXACT`] members.
	pub fn exact(&self) -> Analysis {
		let size = self.weights.len();
		// The share of orders in which a given k members, and no others, come before another one.
		let mut orders = vec![1.0 / size as f64];
		(1..size).for_each(|k| orders.push(orders[k - 1] * k as f64 / (size - k) as f64));

		let mut analysis = self.nothing();
		for coalition in 0..1u32 << size {
			let is_in = |member: &usize| coalition >> member & 1 == 1;
			let weight = (0..size).filter(is_in).map(|member| self.weights[member]).sum();
			let heads = coalition.count_ones() as usize;
			let chances = self.profiles.iter().enumerate();
			let chance =
				chances.map(|(member, p)| if is_in(&member) { *p } else { 1.0 - p }).product();
			self.score(&mut analysis, (weight, heads), chance);
			for member in
				(0..size).filter(|member| !is_in(member) && self.swings(*member, (weight, heads)))
			{
				analysis.banzhaf[member] += 1.0 / f64::from(1 << (size - 1));
				analysis.shapley[member] += orders[heads];
			}
		}
		analysis
	}

	pub fn sampled(&self, Sampling { samples, seed }: Sampling) -> Analysis {
		let mut rng = ChaCha8Rng::seed_from_u64(seed);
		let mut analysis = self.nothing();
		let mut order: Vec<_> = (0..self.weights.len()).collect();
		let mut is_in = vec![false; self.weights.len()];
		for _ in progress(samples.into()).wrap_iter(0..samples) {
			let members = self.weights.iter().zip(&self.profiles);
			let add = |(sum, heads): Coalition, weight: &i128| (sum + weight, heads + 1);
			let correct = members.filter(|(_, p)| rng.gen::<f64>() < **p).map(|(weight, _)| weight);
			self.score(&mut analysis, correct.fold((0, 0), add), 1.0);

			is_in.fill_with(|| rng.gen());
			let inside = self.weights.iter().zip(&is_in).filter(|(_, is_in)| **is_in);
			let (weight, heads) = inside.map(|(weight, _)| weight).fold((0, 0), add);
			for (member, is_in) in is_in.iter().enumerate() {
				let others = match is_in {
					true => (weight - self.weights[member], heads - 1),
					false => (weight, heads),
				};
				analysis.banzhaf[member] += f64::from(self.swings(member, others));
			}

			order.shuffle(&mut rng);
			let mut before = (0, 0);
			for &member in &order {
				analysis.shapley[member] += f64::from(self.swings(member, before));
				before = add(before, &self.weights[member]);
			}
		}
		let Analysis { approval, rejection, banzhaf, shapley } = &mut analysis;
		for count in [approval, rejection].into_iter().chain(banzhaf).chain(shapley) {
			*count /= f64::from(samples);
		}
		analysis
	}
}
