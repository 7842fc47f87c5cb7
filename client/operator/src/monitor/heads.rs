//! What has changed since the monitor last looked, and so how much it must read.

use crate::types::Hash;

#[derive(Debug, PartialEq)]
pub enum Change {
	Nothing,
	/// The best block's state is the same, and need not be read again.
	FinalityAlone,
	BestBlock,
}

/// The best block's hash and the finalized height.
#[derive(Default)]
pub struct Heads(Option<(Hash, u32)>);

impl Heads {
	pub fn advance(&mut self, best: Hash, finalized: u32) -> Change {
		match self.0.replace((best, finalized)) {
			Some(before) if before == (best, finalized) => Change::Nothing,
			Some((before, _)) if before == best => Change::FinalityAlone,
			_ => Change::BestBlock,
		}
	}
}

#[cfg(test)]
mod tests {
	use super::{Change::*, *};

	#[test]
	fn only_a_new_best_block_is_read() {
		let mut heads = Heads::default();
		let changes = [(0, 0), (0, 0), (1, 0), (1, 1), (2, 2), (2, 2)]
			.map(|(best, finalized)| heads.advance(Hash::repeat_byte(best), finalized));
		assert_eq!(changes, [BestBlock, Nothing, BestBlock, FinalityAlone, BestBlock, Nothing]);
	}
}
