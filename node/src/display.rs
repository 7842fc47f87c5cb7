//! How values are shown to people.

pub const LOG_TARGET: &str = "weighted-voting";

/// For showing only.
pub fn to_float(value: impl Into<pallet_weighted_voting::rules::Decimal>) -> f64 {
	value.into().parts() as f64 / 1e18
}
