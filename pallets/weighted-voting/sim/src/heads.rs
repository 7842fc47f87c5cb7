//! What weights have to beat: a plain majority of heads, which needs no profiles.

/// Whether `approvals` are over half of the `members`.
pub fn has_majority(approvals: usize, members: usize) -> bool {
	2 * approvals > members
}
