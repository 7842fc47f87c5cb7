//! What must hold at any valid parameters.

use proptest::{prelude::*, test_runner::RngSeed};
use weighted_voting_rules::*;

const UNIT: i128 = 10i128.pow(18);

/// From `low` to `high` parts, with the ends and every magnitude well represented.
fn decimal(low: i128, high: i128) -> impl Strategy<Value = Decimal> {
	let offset = (0..=high - low, 0..80u32).prop_map(|(offset, shift)| offset >> shift);
	prop_oneof![
		low..=high,
		offset.clone().prop_map(move |offset| low + offset),
		offset.prop_map(move |offset| high - offset),
	]
	.prop_map(Decimal::from_parts)
}

fn profile() -> impl Strategy<Value = Profile> {
	prop_oneof![decimal(0, UNIT - 1_000), decimal(UNIT / 2, UNIT - 1_000)]
		.prop_map(|value| Profile::new(value).unwrap())
}

fn vote() -> impl Strategy<Value = Vote> {
	prop_oneof![Just(Vote::Approve), Just(Vote::Absent), Just(Vote::Conflict)]
}

fn quota() -> impl Strategy<Value = Quota> {
	let ratio = (1..=u32::MAX).prop_flat_map(|denominator| {
		(denominator.div_ceil(2)..=denominator)
			.prop_map(move |numerator| Ratio { numerator, denominator })
	});
	prop_oneof![
		Just(Quota::Optimal),
		ratio.clone().prop_map(Quota::Fixed),
		ratio.prop_map(Quota::OptimalAtLeast),
	]
}

prop_compose! {
	fn rules()(
		alpha in decimal(1, UNIT - 1),
		loss_accept in decimal(1, 1_000_000 * UNIT),
		loss_reject in decimal(1, 1_000_000 * UNIT),
		delta in decimal(1, UNIT - 1),
		epsilon in decimal(1_000, UNIT / 2 - 1),
		min_weight in decimal(0, 100 * UNIT),
		quota in quota(),
	) -> Rules {
		let rest = Parameters::default();
		Rules::new(Parameters { alpha, loss_accept, loss_reject, delta, epsilon, min_weight, quota, ..rest })
			.unwrap()
	}
}

fn float(value: impl Into<Decimal>) -> f64 {
	value.into().parts() as f64 / 1e18
}

/// ln(1 − x), without the cancellation of either end.
fn ln_complement(x: Decimal) -> f64 {
	if x < Decimal::HALF {
		(-float(x)).ln_1p()
	} else {
		float(Decimal::from_parts(UNIT - x.parts())).ln()
	}
}

fn tally(rules: &Rules, votes: &[(Profile, Vote)]) -> Tally {
	let mut tally = Tally::default();
	votes.iter().for_each(|&(profile, vote)| tally.add(rules.weight(profile), vote));
	tally
}

proptest! {
	#![proptest_config(ProptestConfig {
		cases: 2_000,
		rng_seed: RngSeed::Fixed(1),
		failure_persistence: None,
		..Default::default()
	})]

	#[test]
	fn weight_rises_with_profile(low in decimal(UNIT / 2, UNIT - 1_001), step in decimal(1, UNIT)) {
		let high = Decimal::from_parts((low.parts() + step.parts()).min(UNIT - 1_000));
		prop_assert!(Profile::new(low).unwrap().weight() < Profile::new(high).unwrap().weight());
	}

	#[test]
	fn weight_agrees_with_floating_point(profile in profile()) {
		let expected = (float(profile).ln() - ln_complement(profile.into())).max(0.0);
		prop_assert!((float(profile.weight()) - expected).abs() < 1e-13);
	}

	#[test]
	fn one_more_approval_never_undoes_a_commit(
		rules in rules(),
		mut votes in prop::collection::vec((profile(), vote()), 1..20),
		convert: prop::sample::Index,
	) {
		let before = rules.commits(&tally(&rules, &votes));
		convert.get_mut(&mut votes).1 = Vote::Approve;
		prop_assert!(!before || rules.commits(&tally(&rules, &votes)));
	}

	#[test]
	fn updates_neither_overflow_nor_stray(rules in rules(), profile in profile(), vote in vote()) {
		let Parameters { delta, loss_accept, loss_reject, .. } = *rules.parameters();
		let factor = match vote {
			Vote::Approve => 1.0 + float(delta),
			Vote::Absent => (float(loss_reject) * ln_complement(delta)).exp(),
			Vote::Conflict => (float(loss_accept) * ln_complement(delta)).exp(),
		};
		let next = rules.update(profile, vote);
		prop_assert!(next <= rules.cap());
		prop_assert!((float(next) - (float(profile) * factor).min(float(rules.cap()))).abs() < 1e-13);
	}

	#[test]
	fn a_million_members_commit_exactly_when_they_reach_the_quota(
		rules in rules(),
		profile in profile(),
		approving in 1..=1_000_000u32,
	) {
		let mut tally = Tally::default();
		tally.add(rules.weight(profile).times(approving), Vote::Approve);
		tally.add(rules.weight(profile).times(1_000_000 - approving), Vote::Absent);
		let share = f64::from(approving) / 1e6;
		match rules.quota(tally.total()).map(float) {
			None => prop_assert!(!rules.commits(&tally)),
			Some(quota) if (share - quota).abs() < 1e-12 => {},
			Some(quota) => prop_assert_eq!(rules.commits(&tally), share > quota),
		}
	}

	#[test]
	fn decimals_survive_being_written(parts in -i128::MAX..=i128::MAX) {
		let value = Decimal::from_parts(parts);
		prop_assert_eq!(value.to_string().parse(), Ok(value));
	}
}

#[test]
fn weight_rises_across_every_seam_of_the_logarithms_table() {
	for shift in 2..52 {
		for seam in (256..512).map(|row| row << shift) {
			for parts in [seam - 1, seam, UNIT - seam - 1, UNIT - seam] {
				let weight = |parts| Profile::new(Decimal::from_parts(parts)).unwrap().weight();
				if (UNIT / 2..UNIT - 1_000).contains(&parts) {
					assert!(weight(parts) < weight(parts + 1), "at {parts}");
				}
			}
		}
	}
}
