//! How often one committee decides correctly, and who has power in it.

use crate::{
	heads::has_majority,
	report::{float, progress},
};
use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;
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

	/// The exact chances, and no powers, of a game whose members all weigh the same.
	pub fn by_count(&self) -> Analysis {
		// That each number of members vote correctly.
		let mut chances = vec![1.0];
		for p in &self.profiles {
			chances.push(0.0);
			let mut fewer = 0.0;
			chances
				.iter_mut()
				.for_each(|it| *it = *it * (1.0 - p) + std::mem::replace(&mut fewer, *it) * p);
		}
		let mut analysis = self.nothing();
		for (heads, chance) in chances.into_iter().enumerate() {
			self.score(&mut analysis, (self.weights[0] * heads as i128, heads), chance);
		}
		analysis
	}

	pub fn sampled(&self, Sampling { samples, seed }: Sampling) -> Analysis {
		let (mut rng, mut analysis, size) =
			(Pcg64Mcg::seed_from_u64(seed), self.nothing(), self.weights.len());
		let (mut order, mut is_in) = (Vec::from_iter(0..size), vec![false; size]);
		let bounds = Vec::from_iter(self.profiles.iter().map(|p| (p * f64::from(u32::MAX)) as u32));
		let heaviest = self.weights.iter().copied().max().unwrap_or(0);
		// A branch on a random draw would be mispredicted.
		let add = |(sum, heads): Coalition, weight: i128, is_in: bool| {
			(sum + (weight & -i128::from(is_in)), heads + usize::from(is_in))
		};
		for _ in progress(samples.into()).wrap_iter(0..samples) {
			let (mut correct, mut inside) = ((0, 0), (0, 0));
			for ((weight, bound), is_in) in self.weights.iter().zip(&bounds).zip(&mut is_in) {
				let draw = rng.next_u64();
				*is_in = draw >> 63 == 1;
				(correct, inside) =
					(add(correct, *weight, (draw as u32) < *bound), add(inside, *weight, *is_in));
			}
			self.score(&mut analysis, correct, 1.0);

			// In most coalitions nobody swings.
			if self.commits(add(inside, heaviest, true))
				&& !self.commits((inside.0 - heaviest, inside.1.saturating_sub(1)))
				|| inside.1 == 0
			{
				for (member, is_in) in is_in.iter().enumerate() {
					let others = if *is_in {
						(inside.0 - self.weights[member], inside.1 - 1)
					} else {
						inside
					};
					analysis.banzhaf[member] += f64::from(self.swings(member, others));
				}
			}

			// An order is drawn only as far as the vote that decides.
			let mut before = (0, 0);
			for place in 0..size {
				order.swap(
					place,
					place + ((u128::from(rng.next_u64()) * (size - place) as u128) >> 64) as usize,
				);
				if self.swings(order[place], before) {
					analysis.shapley[order[place]] += 1.0;
					break;
				}
				before = add(before, self.weights[order[place]], true);
			}
		}
		let Analysis { approval, rejection, banzhaf, shapley } = &mut analysis;
		for count in [approval, rejection].into_iter().chain(banzhaf).chain(shapley) {
			*count /= f64::from(samples);
		}
		analysis
	}
}
