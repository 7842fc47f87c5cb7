//! Committees drawn by stake.

use std::collections::BTreeSet;
use weighted_voting_rules::draw_committee;

const DRAWS: u32 = 20_000;

/// Every count must be within 4.5 standard deviations of its binomial mean.
fn assert_chances(stakes: &[u128], seats: u32, chances: &[f64]) {
	let mut counts = vec![0u32; stakes.len()];
	for draw in 0..DRAWS {
		let mut seed = [0; 32];
		seed[..4].copy_from_slice(&draw.to_le_bytes());
		let members = draw_committee(stakes.iter().copied().enumerate().collect(), seats, seed);
		assert_eq!(members.len(), stakes.len().min(seats as usize));
		assert_eq!(BTreeSet::from_iter(&members).len(), members.len(), "members are distinct");
		members.into_iter().for_each(|member| counts[member] += 1);
	}
	for (count, chance) in counts.into_iter().zip(chances) {
		let mean = f64::from(DRAWS) * chance;
		let limit = 4.5 * (mean * (1.0 - chance)).sqrt();
		assert!((f64::from(count) - mean).abs() <= limit, "{count} seats, expected {mean}");
	}
}

#[test]
fn chances_are_proportional_to_stake() {
	assert_chances(&[1, 2, 3, 4, 5, 5], 3, &[0.15, 0.3, 0.45, 0.6, 0.75, 0.75]);
}

#[test]
fn chances_are_capped_and_the_excess_goes_to_the_rest() {
	// 1000 is capped at once, and 50 only among those that remain.
	assert_chances(&[10, 1000, 10, 50, 20], 3, &[0.25, 1.0, 0.25, 1.0, 0.5]);
}

#[test]
fn extreme_stakes_still_fill_the_committee() {
	assert_chances(&[u128::MAX, u128::MAX, u128::MAX / 2], 2, &[0.8, 0.8, 0.4]);
	assert_chances(&[0, 0, 0, 0], 2, &[0.5; 4]);
}

#[test]
fn too_few_candidates_all_sit() {
	assert_chances(&[1, 100], 5, &[1.0, 1.0]);
}
