//! One thing that is wrong with a chain.

#[derive(Clone, Debug, serde::Serialize)]
pub struct Problem {
	/// For scripts.
	pub kind: &'static str,
	pub what: String,
	/// What happens next, or has to be done.
	pub next: String,
}

impl std::fmt::Display for Problem {
	fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
		write!(f, "{} {}", self.what, self.next)
	}
}
