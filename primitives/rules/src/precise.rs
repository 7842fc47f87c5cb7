//! Slow logarithms and powers with 120 binary places. They run when parameters are set, and at
//! compile time for the table of [`crate::logit`], so their error never shows in 18 decimals.

use crate::decimal::UNIT;
use sp_arithmetic::{helpers_128bit::multiply_by_rational_with_rounding, Rounding};

pub(crate) const PLACES: u32 = 120;
pub(crate) const ONE: u128 = 1 << PLACES;
pub(crate) const LN_2: u128 = ln_near_one(2, 1);

/// `a × b / c`, saturating.
pub(crate) const fn scale(a: u128, b: u128, c: u128) -> u128 {
	match multiply_by_rational_with_rounding(a, b, c, Rounding::NearestPrefDown) {
		Some(result) => result,
		None => u128::MAX,
	}
}

/// The product of two numbers that are at most 1.
const fn mul(a: u128, b: u128) -> u128 {
	const HALF: u32 = PLACES / 2;
	const LOW: u128 = (1 << HALF) - 1;
	let (a_high, a_low, b_high, b_low) = (a >> HALF, a & LOW, b >> HALF, b & LOW);
	let cross = a_high.wrapping_mul(b_low).wrapping_add(a_low.wrapping_mul(b_high));
	a_high.wrapping_mul(b_high).wrapping_add(cross >> HALF)
}

const fn div(a: u128, b: u128) -> u128 {
	match a.checked_div(b) {
		Some(quotient) => quotient,
		None => 0,
	}
}

/// ln(a/b) for b ≤ a ≤ 2b, as 2(z + z³/3 + z⁵/5 + …) with z = (a − b)/(a + b) ≤ 1/3.
pub(crate) const fn ln_near_one(a: u128, b: u128) -> u128 {
	let mut power = scale(a.saturating_sub(b), ONE, a.saturating_add(b));
	let square = mul(power, power);
	let (mut sum, mut order) = (0u128, 1u128);
	while power > 0 {
		sum = sum.saturating_add(div(power, order));
		power = mul(power, square);
		order = order.saturating_add(2);
	}
	sum.saturating_mul(2)
}

/// ln(a/b) for 0 < b ≤ a.
pub(crate) fn ln(a: u128, b: u128) -> u128 {
	let doublings = div(a, b).checked_ilog2().unwrap_or(0);
	LN_2.saturating_mul(doublings.into()).saturating_add(ln_near_one(a, b << doublings))
}

/// ln(a/b) of either sign, in decimal parts.
pub(crate) fn signed_ln(a: u128, b: u128) -> i128 {
	let size = scale(ln(a.max(b), a.min(b)), UNIT.into(), ONE) as i128;
	if a < b {
		size.saturating_neg()
	} else {
		size
	}
}

/// e⁻ˣ, as 2⁻ᵏ(1 − r + r²/2 − …) with x = k ln 2 + r.
pub(crate) fn exp_neg(x: u128) -> u128 {
	let (halvings, rest) = (x / LN_2, x % LN_2);
	let (mut sum, mut term, mut order) = (ONE, ONE, 1u128);
	while term > 0 {
		term = div(mul(term, rest), order);
		sum = if order % 2 == 1 { sum.saturating_sub(term) } else { sum.saturating_add(term) };
		order = order.saturating_add(1);
	}
	sum.checked_shr(halvings as u32).unwrap_or(0)
}
