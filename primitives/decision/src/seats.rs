//! Who sits in a voter set.

use crate::Height;
use alloc::vec::Vec;
use codec::{Decode, Encode};
use scale_info::TypeInfo;

/// A standard change that some nodes may have enacted. Its set id is the next one.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
pub struct Successor<K> {
	/// The block that signalled it, and whose finalization enacts it.
	pub at: Height,
	/// Its voters.
	pub voters: Vec<K>,
}

/// How many of `voters` equal voters GRANDPA needs to finalize a block: over two thirds.
pub const fn quorum(voters: usize) -> usize {
	voters.saturating_sub(voters.saturating_sub(1) / 3)
}
