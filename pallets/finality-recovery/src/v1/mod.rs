//! Version 1 of the protocol, which a chain runs until a majority of its voters sends heartbeats.

mod reports;
mod review;

pub use reports::report_payload;

use alloc::vec::Vec;

/// Where version 1 of the protocol learns who has been voting. The pallet's benchmarks include the
/// cost of both methods. A chain whose nodes all send heartbeats can use `()`.
pub trait VotingRecord<AccountId> {
	/// For each validator, how many of its latest rounds in a row it approved or, if negative, did
	/// not. Anyone left out counts as 0.
	fn streaks() -> Vec<(AccountId, i32)>;

	/// Whether the latest tallied round was committed.
	fn is_committing() -> bool;

	/// Makes `validators` known and the vote committing, at the highest cost to read.
	#[cfg(feature = "runtime-benchmarks")]
	fn prepare_benchmark(_validators: &[AccountId]) {}
}

impl<AccountId> VotingRecord<AccountId> for () {
	fn streaks() -> Vec<(AccountId, i32)> {
		Vec::new()
	}

	fn is_committing() -> bool {
		true
	}
}
