//! The native logit beside `substrate-fixed`'s logarithm.

use crate::median::{medians, REPEATS};
use std::{hint::black_box, time::Instant};
use substrate_fixed::{transcendental::ln, types::I64F64};
use weighted_voting_rules::{Decimal, Profile};

const UNIT: i128 = 10i128.pow(18);
const SAMPLES: u32 = 20_000;

pub struct Comparison {
	pub ours_nanos: f64,
	pub theirs_nanos: f64,
	/// The largest distance from the logit in `f64`, whose own error is about 1e-14.
	pub error: f64,
}

fn nanos_each<T: Copy, R>(inputs: &[T], work: impl Fn(T) -> R) -> f64 {
	let start = Instant::now();
	inputs.iter().for_each(|input| drop(black_box(work(black_box(*input)))));
	start.elapsed().as_nanos() as f64 / inputs.len() as f64
}

pub fn compare() -> Comparison {
	// 1 − p is spread evenly in magnitude, from 1/2 down to 1e-15.
	let rest = |index: u32| (5e17 * 2e-15f64.powf(f64::from(index) / f64::from(SAMPLES))) as i128;
	let rests: Vec<_> = (0..SAMPLES).map(rest).collect();
	let odds = |rest: &i128| (UNIT - rest) as f64 / *rest as f64;
	let profiles: Vec<_> =
		rests.iter().filter_map(|rest| Profile::new(Decimal::from_parts(UNIT - rest))).collect();
	// The rival is handed the odds, so its division is not counted.
	let fixed: Vec<_> = rests.iter().map(|rest| I64F64::from_num(odds(rest))).collect();

	let error = |(profile, rest): (&Profile, &i128)| {
		(Decimal::from(profile.weight()).parts() as f64 / 1e18 - odds(rest).ln()).abs()
	};
	let both =
		|_| [nanos_each(&profiles, Profile::weight), nanos_each(&fixed, ln::<I64F64, I64F64>)];
	let [ours_nanos, theirs_nanos] = medians((0..REPEATS).map(both).collect());
	Comparison {
		ours_nanos,
		theirs_nanos,
		error: profiles.iter().zip(&rests).map(error).fold(0.0, f64::max),
	}
}
