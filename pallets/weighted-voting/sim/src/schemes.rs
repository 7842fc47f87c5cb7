//! Ways to turn a validator's votes into a profile. The first two exist on chain. The paper names
//! the others without formulas, so their constants are ours, and are all tied to δ.

use crate::{heads::has_majority, report::float};
use weighted_voting_rules::{
	self as rules, Calibration, Decimal, Policy, Profile, Reputation, Rules, Tally, Vote,
};

/// One validator's state under an update scheme.
pub trait Scheme {
	/// `vote` is `Approve` for any correct vote, and `Conflict` for approving an invalid block.
	fn observe(&mut self, rules: &Rules, vote: Vote);
	fn profile(&self, rules: &Rules) -> Profile;
}

type Start = fn(Profile) -> Box<dyn Scheme>;

const SCHEMES: [(&str, Start); 5] = [
	("multiplicative", |profile| Box::new(Multiplicative(profile))),
	("calibrated", |profile| Box::new(Calibrated(Reputation::new(profile), None))),
	("share", |profile| Box::new(Share { share: float(profile), rounds: PRIOR_ROUNDS })),
	("short-long", |profile| Box::new(ShortLong { short: float(profile), long: float(profile) })),
	("sigmoid", |profile| Box::new(Sigmoid(float(profile.weight())))),
];

/// The starting profile counts as this many rounds of [`Share`].
const PRIOR_ROUNDS: f64 = 10.0;

/// How much faster the short term of [`ShortLong`] moves than the long.
const SHORT_TERM_SPEED: f64 = 50.0;

fn capped(rules: &Rules, value: f64) -> Profile {
	let profile = Profile::new(Decimal::from_parts((value * 1e18) as i128));
	profile.map_or(rules.cap(), |profile| profile.min(rules.cap()))
}

fn score(vote: Vote) -> f64 {
	f64::from(vote == Vote::Approve)
}

/// Algorithm 2, floored at 1/2 as in the paper's figures.
struct Multiplicative(Profile);

impl Scheme for Multiplicative {
	fn observe(&mut self, rules: &Rules, vote: Vote) {
		self.0 = rules.update(self.0, vote).max(Profile::HALF);
	}

	fn profile(&self, _: &Rules) -> Profile {
		self.0
	}
}

struct Calibrated(Reputation, Option<Calibration>);

impl Scheme for Calibrated {
	fn observe(&mut self, rules: &Rules, vote: Vote) {
		rules::Scheme::Calibrated.sit(rules, &mut self.0, &mut self.1, vote);
	}

	fn profile(&self, _: &Rules) -> Profile {
		self.0.profile
	}
}

/// The share of all its votes that were correct.
struct Share {
	share: f64,
	rounds: f64,
}

impl Scheme for Share {
	fn observe(&mut self, _: &Rules, vote: Vote) {
		self.rounds += 1.0;
		self.share += (score(vote) - self.share) / self.rounds;
	}

	fn profile(&self, rules: &Rules) -> Profile {
		capped(rules, self.share)
	}
}

/// The lower of two moving averages, at rates δ and 50δ. An outage shows at once, and a good long
/// record is regained as quickly.
struct ShortLong {
	short: f64,
	long: f64,
}

impl Scheme for ShortLong {
	fn observe(&mut self, rules: &Rules, vote: Vote) {
		let rate = float(rules.parameters().delta);
		self.long += (score(vote) - self.long) * rate;
		self.short += (score(vote) - self.short) * (rate * SHORT_TERM_SPEED).min(1.0);
	}

	fn profile(&self, rules: &Rules) -> Profile {
		capped(rules, self.short.min(self.long))
	}
}

/// The logistic function of a score that rises by 2δ with each correct vote, which matches the
/// multiplicative scheme's first step, and returns to 0 on a violation. Silence is no violation.
struct Sigmoid(f64);

impl Scheme for Sigmoid {
	fn observe(&mut self, rules: &Rules, vote: Vote) {
		match vote {
			Vote::Approve => self.0 += 2.0 * float(rules.parameters().delta),
			Vote::Absent => {}
			Vote::Conflict => self.0 = 0.0,
		}
	}

	fn profile(&self, rules: &Rules) -> Profile {
		capped(rules, 1.0 / (1.0 + (-self.0).exp()))
	}
}

/// What is compared: a scheme or all, on these terms.
#[derive(Clone, Copy)]
pub struct Contest {
	pub rules: Rules,
	/// Its least turnout holds for every scheme.
	pub policy: Policy,
	pub only: Option<rules::Scheme>,
	pub profile: Profile,
}

/// How a contender decides.
enum Rule {
	Weights {
		rules: Box<Rules>,
		policy: Policy,
		start: (Start, Profile),
		validators: Vec<Box<dyn Scheme>>,
	},
	Heads,
}

/// A decision rule with its validators' states, and its score so far. Nobody is suspended.
pub struct Contender {
	pub name: &'static str,
	rule: Rule,
	pub score: Score,
}

impl Contest {
	/// The schemes, a majority of heads, and the unweighted 2/3 rule.
	pub fn contenders(&self) -> Vec<Contender> {
		let weights = |start, rules, policy| Rule::Weights {
			rules: Box::new(rules),
			policy,
			start: (start, self.profile),
			validators: Vec::new(),
		};
		let is_chosen = |name: &str| self.only.is_none_or(|only| only.to_string() == name);
		let schemes = SCHEMES.into_iter().filter(|(name, _)| is_chosen(name));
		let schemes = schemes.map(|(name, start)| (name, weights(start, self.rules, self.policy)));
		let unweighted = weights(SCHEMES[0].1, self.rules.unweighted(), Policy::PAPER);
		let all = schemes.chain([("majority", Rule::Heads), ("unweighted", unweighted)]);
		all.map(|(name, rule)| Contender { name, rule, score: Score::default() }).collect()
	}
}

impl Contender {
	/// `votes` are by index of validator, and as [`Scheme::observe`] takes them.
	pub fn round(&mut self, is_valid: bool, votes: &[(usize, Vote)]) {
		let approvals = votes.iter().filter(|(_, vote)| supports(is_valid, *vote)).count();
		let Rule::Weights { rules, policy, start, validators } = &mut self.rule else {
			return self.score.add(is_valid, has_majority(approvals, votes.len()));
		};
		let mut tally = Tally::default();
		for &(index, vote) in votes {
			while validators.len() <= index {
				validators.push((start.0)(start.1));
			}
			let state = &mut validators[index];
			let cast = if supports(is_valid, vote) { Vote::Approve } else { Vote::Absent };
			tally.add(rules.weight(state.profile(rules)), cast);
			state.observe(rules, vote);
		}
		let has_turnout = policy.has_turnout(approvals as u32, votes.len() as u32);
		self.score.add(is_valid, has_turnout && rules.commits(&tally));
	}
}

/// Whether a vote, as [`Scheme::observe`] takes it, was for the proposal.
pub fn supports(is_valid: bool, vote: Vote) -> bool {
	vote == if is_valid { Vote::Approve } else { Vote::Conflict }
}

#[derive(Clone, Copy, Default)]
pub struct Score {
	pub rounds: u64,
	pub valid_rejected: u64,
	pub invalid_accepted: u64,
}

impl Score {
	pub fn add(&mut self, is_valid: bool, committed: bool) {
		self.rounds += 1;
		self.valid_rejected += u64::from(is_valid && !committed);
		self.invalid_accepted += u64::from(!is_valid && committed);
	}

	/// The mean payoff of a round: 1 for a correct decision, −ℓr or −ℓa for a wrong one.
	pub fn welfare(&self, rules: &Rules) -> f64 {
		let parameters = rules.parameters();
		let lost = self.valid_rejected as f64 * (1.0 + float(parameters.loss_reject))
			+ self.invalid_accepted as f64 * (1.0 + float(parameters.loss_accept));
		1.0 - lost / self.rounds as f64
	}
}
