//! How repeated times become one.

/// Each time is the median of this many, taken in turn with those that it is compared with, so that
/// noise hits all alike.
pub const REPEATS: usize = 31;

/// The median of each column.
pub fn medians<const N: usize>(mut rows: Vec<[f64; N]>) -> [f64; N] {
	std::array::from_fn(|column| {
		rows.sort_by(|one, other| one[column].total_cmp(&other[column]));
		rows[rows.len() / 2][column]
	})
}
