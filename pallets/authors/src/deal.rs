//! The order in which validators author while some are passed over.

use alloc::vec::Vec;

/// A validator's place in the session.
pub(crate) type Index = u16;

/// The live get this many slots for each one of the silent, so that 97% of slots have a block.
const LIVE_TO_SILENT: usize = 31;

/// A list of at most `limit` places. Each of the `live` has the same number of them, and each of the
/// `silent` has one, since the chain would halt for good if it had none and the others died.
///
/// It is empty if the session's own order does as well.
pub(crate) fn deal(live: &[Index], silent: &[Index], limit: usize) -> Vec<Index> {
	let wanted = silent.len().saturating_mul(LIVE_TO_SILENT).div_ceil(live.len().max(1));
	let copies =
		limit.saturating_sub(silent.len()).checked_div(live.len()).unwrap_or(0).min(wanted);
	if copies <= 1 {
		return Vec::new();
	}
	// The silent are spread out, so that the chain never waits for several in a row.
	let (mut turns, mut left) = (live.iter().cycle(), copies.saturating_mul(live.len()));
	let mut order = Vec::with_capacity(left.saturating_add(silent.len()));
	for (stretches, &passed_over) in (1..=silent.len()).rev().zip(silent) {
		let stretch = left.div_ceil(stretches);
		order.extend(turns.by_ref().take(stretch));
		order.push(passed_over);
		left = left.saturating_sub(stretch);
	}
	order
}

#[cfg(test)]
mod tests {
	use super::*;

	fn deal_of(live: Index, silent: Index) -> Vec<Index> {
		deal(&Vec::from_iter(0..live), &Vec::from_iter(live..live + silent), 1_000)
	}

	#[test]
	fn the_live_share_evenly_and_each_of_the_silent_keeps_a_slot() {
		for (live, silent) in (2..60).flat_map(|live| (1..live.min(30)).map(move |it| (live, it))) {
			let order = deal_of(live, silent);
			if order.is_empty() {
				assert!(live >= 31 * silent, "{live} and {silent}");
				continue;
			}
			let slots_of = |who| order.iter().filter(|it| **it == who).count();
			assert!((0..live).all(|who| slots_of(who) == slots_of(0)));
			assert!((live..live + silent).all(|who| slots_of(who) == 1));
			// No stretch of 40 slots has over two of the silent.
			let twice = order.repeat(3);
			assert!(twice.windows(40).all(|it| it.iter().filter(|who| **who >= live).count() <= 2));
		}
	}

	#[test]
	fn the_limit_lowers_the_gain_and_drops_nobody() {
		// Sixteen turns each for 60, and two for 400. Twice 600 would not fit.
		let lengths = [(60, 40), (400, 200), (600, 300), (5, 0), (0, 5)];
		assert_eq!(
			lengths.map(|(live, silent)| deal_of(live, silent).len()),
			[1_000, 1_000, 0, 0, 0]
		);
	}
}
