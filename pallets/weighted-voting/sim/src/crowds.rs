//! Seeded judges of claims, of which half are true.

use crate::input::Claim;
use rand::{seq::index::sample, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CLAIMS: usize = 5_000;

pub struct Crowd {
	pub name: &'static str,
	pub summary: &'static str,
	judges: usize,
	/// How many are drawn for each claim.
	panel: usize,
	/// A judge's chance of being right, given the claim's number and a draw from 0 to 1 that all judges share.
	skill: fn(judge: usize, claim: usize, luck: f64) -> f64,
}

pub const CROWDS: [Crowd; 6] = [
	Crowd {
		name: "equal",
		summary: "9 are right 75% of the time",
		judges: 9,
		panel: 9,
		skill: |_, _, _| 0.75,
	},
	Crowd {
		name: "unequal",
		summary: "3 are right 90% of the time, and 6 are 55%",
		judges: 9,
		panel: 9,
		skill: |judge, _, _| if judge < 3 { 0.9 } else { 0.55 },
	},
	Crowd {
		name: "turncoats",
		summary: "5 of 9 lie in every other 500 claims",
		judges: 9,
		panel: 9,
		skill: |judge, claim, _| if judge < 5 && claim / 500 % 2 == 1 { 0.0 } else { 0.95 },
	},
	Crowd {
		name: "shared",
		summary: "5 of 9 share a source that is wrong 30% of the time",
		judges: 9,
		panel: 9,
		skill: |judge, _, luck| if judge < 5 { f64::from(luck > 0.3) } else { 0.9 },
	},
	Crowd {
		name: "hard",
		summary: "20 of 25 mostly fail at the same 30% of claims",
		judges: 25,
		panel: 25,
		skill: |judge, _, luck| if judge >= 5 && luck < 0.3 { 0.3 } else { 0.85 },
	},
	Crowd {
		name: "three",
		summary: "3 of 100 are drawn, who are right 45% to 98% of the time",
		judges: 100,
		panel: 3,
		skill: |judge, _, _| 0.45 + judge as f64 / 186.0,
	},
];

impl Crowd {
	pub fn claims(&self, seed: u64) -> Vec<Claim> {
		let mut rng = ChaCha8Rng::seed_from_u64(seed);
		// Apart from the audits, which have the same seed.
		rng.set_stream(1);
		let claim = |number| {
			let (truth, luck, panel) =
				(rng.gen(), rng.gen(), sample(&mut rng, self.judges, self.panel));
			let answer =
				|judge| (judge, (rng.gen_bool((self.skill)(judge, number, luck)) == truth).into());
			Claim {
				name: String::new(),
				truth: Some(truth),
				answers: panel.into_iter().map(answer).collect(),
			}
		};
		(0..CLAIMS).map(claim).collect()
	}
}
