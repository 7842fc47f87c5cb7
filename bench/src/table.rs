//! The rows that set a result beside its target.

#[derive(Default)]
pub struct Table {
	missed: Vec<String>,
}

impl Table {
	pub fn row(&mut self, measure: &str, value: String, target: String, is_met: bool) {
		println!("{measure:<52}{value:>10}  {target:<14}{}", if is_met { "met" } else { "missed" });
		self.missed.extend((!is_met).then(|| measure.into()));
	}

	pub fn at_most(&mut self, measure: &str, value: f64, limit: f64) {
		self.row(measure, format!("{value:.2}"), format!("<= {limit}"), value <= limit);
	}

	pub fn at_least(&mut self, measure: &str, value: f64, limit: f64) {
		self.row(measure, format!("{value:.2}"), format!(">= {limit}"), value >= limit);
	}

	/// Fails if a target was missed.
	pub fn finish(self) -> anyhow::Result<()> {
		anyhow::ensure!(self.missed.is_empty(), "missed: {}", self.missed.join("; "));
		Ok(())
	}
}
