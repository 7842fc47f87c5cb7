//! The rows that set a result beside its target.

pub fn row(measure: &str, value: String, target: String, is_met: bool) {
	println!("{measure:<52}{value:>10}  {target:<14}{}", if is_met { "met" } else { "missed" });
}

pub fn at_most(measure: &str, value: f64, limit: f64) {
	row(measure, format!("{value:.2}"), format!("<= {limit}"), value <= limit);
}

pub fn at_least(measure: &str, value: f64, limit: f64) {
	row(measure, format!("{value:.2}"), format!(">= {limit}"), value >= limit);
}
