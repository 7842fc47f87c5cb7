//! Drawing a committee in proportion to stake.

use alloc::vec::Vec;
use rand_chacha::{
	rand_core::{RngCore, SeedableRng},
	ChaCha8Rng,
};

/// Stakes are scaled to this many bits, so that stake × seats summed over 2²⁰ candidates fits.
const STAKE_BITS: u32 = 80;

/// Draws `seats` distinct members from `candidates`, which are `(id, stake)`, in no set order.
///
/// A candidate's chance is proportional to its stake, capped at 1. Those at the cap are seated
/// first; the rest are shuffled and sampled systematically (Madow's method), which gives these
/// chances exactly, where drawing one at a time would favour small stakes. A stake of 0 counts as
/// the smallest there is, so the committee is short only if the candidates are too few.
pub fn draw_committee<Id: Copy + Ord>(
	mut candidates: Vec<(Id, u128)>,
	seats: u32,
	seed: [u8; 32],
) -> Vec<Id> {
	let largest = candidates.iter().map(|&(_, stake)| stake).max().unwrap_or(0);
	let excess = (u128::BITS - STAKE_BITS).saturating_sub(largest.leading_zeros());
	let mut total = 0u128;
	for (_, stake) in &mut candidates {
		*stake = (*stake >> excess).max(1);
		total = total.saturating_add(*stake);
	}
	candidates.sort_unstable_by_key(|&(id, stake)| (stake, id));

	let mut members = Vec::with_capacity(candidates.len().min(seats as usize));
	let mut seats = u128::from(seats);
	while let Some((id, stake)) =
		candidates.pop_if(|(_, stake)| stake.saturating_mul(seats) >= total)
	{
		members.push(id);
		total = total.saturating_sub(stake);
		seats = seats.saturating_sub(1);
	}

	let mut rng = ChaCha8Rng::from_seed(seed);
	let random = u128::from(rng.next_u64()) << 64 | u128::from(rng.next_u64());
	let mut point = random.checked_rem(total).unwrap_or(0);
	let mut covered = 0u128;
	while let Some(pick) = rng.next_u64().checked_rem(candidates.len() as u64) {
		let (id, stake) = candidates.swap_remove(pick as usize);
		covered = covered.saturating_add(stake.saturating_mul(seats));
		if covered > point {
			members.push(id);
			point = point.saturating_add(total);
		}
	}
	members
}
