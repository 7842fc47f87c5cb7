//! The fast logarithm behind every weight, with 64 binary places and no division.
//!
//! x = 2ᵏ·m with m in [1, 2). The top 8 bits of m pick a factor c ≈ 1/m from a table, so that
//! r = cm − 1 is at most about 2⁻⁸, and ln x = k ln 2 − ln c + ln(1 + r) needs seven terms. The
//! error stays under 10⁻¹⁸, less than the smallest step between two weights.

use crate::{decimal::UNIT, precise};

const ROWS: usize = 256;
const EXTRA_PLACES: u32 = precise::PLACES - 64;

/// For m from 1 + row/256: c × 2⁶³, rounded up so that r ≥ 0, and −ln c × 2⁶⁴.
// Evaluated by the compiler, where an overflow or a bad index fails the build.
#[allow(clippy::arithmetic_side_effects, clippy::indexing_slicing)]
static TABLE: [(u64, u64); ROWS] = {
	let mut table = [(0, 0); ROWS];
	let mut row = 0;
	while row < ROWS {
		let factor = ((ROWS as u128) << 63).div_ceil((ROWS + row) as u128);
		table[row] =
			(factor as u64, (precise::ln_near_one(1 << 63, factor) >> EXTRA_PLACES) as u64);
		row += 1;
	}
	table
};

const RECIPROCALS: [u64; 6] =
	[u64::MAX / 7, u64::MAX / 6, u64::MAX / 5, u64::MAX / 4, u64::MAX / 3, u64::MAX / 2];

#[inline]
fn widening_mul(a: u64, b: u64) -> u128 {
	u128::from(a).wrapping_mul(b.into())
}

/// `value` × `fraction` / 2⁶⁴, rounded to the nearest.
#[inline]
pub(crate) fn fraction_of(value: u64, fraction: u64) -> u64 {
	(widening_mul(value, fraction).wrapping_add(1 << 63) >> 64) as u64
}

/// k and ln m, for x ≥ 1.
#[inline]
fn ln(x: u64) -> (u32, u128) {
	let k = x.checked_ilog2().unwrap_or(0);
	let m = x << (63 ^ k);
	let (factor, ln_row) = TABLE.get(usize::from((m >> 55) as u8)).copied().unwrap_or_default();
	// The product has 126 places; the cast drops its leading 1.
	let r = (widening_mul(m, factor) >> 62) as u64;
	let series = RECIPROCALS.iter().fold(0, |inner, c| fraction_of(r, c.wrapping_sub(inner)));
	(k, u128::from(ln_row).wrapping_add(r.wrapping_sub(fraction_of(r, series)).into()))
}

/// ln(p/(1 − p)) in decimal parts, or 0 for p ≤ 1/2.
#[inline]
pub(crate) fn logit(p: u64) -> u128 {
	let rest = UNIT.saturating_sub(p);
	if p <= rest {
		return 0;
	}
	let ((k_p, ln_p), (k_rest, ln_rest)) = (ln(p), ln(rest.max(1)));
	let doublings = (precise::LN_2 >> 8).wrapping_mul(k_p.wrapping_sub(k_rest).into());
	let total = (doublings >> (EXTRA_PLACES - 8)).wrapping_add(ln_p).saturating_sub(ln_rest);
	widening_mul((total >> 64) as u64, UNIT).wrapping_add(fraction_of(UNIT, total as u64).into())
}
