//! Runs claims through the pallet's rules, beside counts of heads.

use crate::{heads::has_majority, input::Claim};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weighted_voting_rules::{
	claims::{Answer, Court, Verdict},
	Tally,
};

/// The rules that are compared, as JSON and as a table name them.
pub const RULES: [(&str, &str); 3] =
	[("weighted", "weights"), ("majority", "a majority"), ("twoThirds", "two thirds")];

pub struct Outcome {
	pub verdict: Verdict,
	pub tally: Tally,
	/// Whether each of [`RULES`] accepts the claim.
	pub accepts: [bool; 3],
	pub truth: Option<bool>,
	/// Whether the truth was told, after the verdict.
	pub is_audited: bool,
}

/// The share `audit` of the truths is told. Heads are counted among those who answered, as weights are.
pub fn hold(court: Court, claims: &[Claim], audit: f64, seed: u64) -> Vec<Outcome> {
	let judges = claims.iter().flat_map(|it| &it.answers).map(|it| it.0 + 1).max().unwrap_or(0);
	let (mut records, mut rng) = (vec![court.newcomer(); judges], ChaCha8Rng::seed_from_u64(seed));
	let hear = |Claim { answers, truth, .. }: &Claim| {
		let weighed = answers.iter().map(|(judge, answer)| (*answer, records[*judge].profile));
		let (verdict, tally) = court.decide(weighed, answers.len() as u32);
		let [yes, no] = [Answer::Approve, Answer::Reject]
			.map(|kind| answers.iter().filter(|it| it.1 == kind).count());
		let is_audited = rng.gen_bool(audit) && truth.is_some();
		if is_audited {
			answers.iter().for_each(|(judge, answer)| {
				court.learn(&mut records[*judge], *answer, *truth == Some(true))
			});
		}
		let accepts =
			[verdict == Verdict::Accepted, has_majority(yes, yes + no), yes > 0 && yes >= 2 * no];
		Outcome { verdict, tally, accepts, truth: *truth, is_audited }
	};
	claims.iter().map(hear).collect()
}

/// Of the claims whose truth is known.
#[derive(Default)]
pub struct Errors {
	pub claims: u32,
	pub undecided: u32,
	/// For each of [`RULES`]: false claims that it accepted, and true ones that it did not.
	pub by_rule: [[u32; 2]; 3],
	/// Claims on which only the weights were right, and on which only a majority was.
	pub paired: [u32; 2],
}

impl Errors {
	pub fn of(outcomes: &[Outcome]) -> Self {
		let mut sum = Self::default();
		for (outcome, truth) in outcomes.iter().filter_map(|it| Some((it, it.truth?))) {
			let is_wrong = outcome.accepts.map(|it| it != truth);
			sum.claims += 1;
			sum.undecided += u32::from(outcome.verdict == Verdict::Undecided);
			for (counts, is_wrong) in sum.by_rule.iter_mut().zip(is_wrong) {
				counts[usize::from(truth)] += u32::from(is_wrong);
			}
			sum.paired[usize::from(is_wrong[0])] += u32::from(is_wrong[0] != is_wrong[1]);
		}
		sum
	}

	/// By how much the weights lower a majority's rate of errors, with 95% confidence (Agresti and Min, 2005).
	pub fn gain(&self) -> [f64; 2] {
		let ([won, lost], count) = (self.paired.map(f64::from), f64::from(self.claims) + 2.0);
		let spread = 1.96 * (won + lost + 1.0 - (won - lost).powi(2) / count).sqrt();
		[-spread, spread].map(|it| ((won - lost + it) / count).clamp(-1.0, 1.0))
	}
}
