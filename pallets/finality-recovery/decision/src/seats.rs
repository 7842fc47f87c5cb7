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

/// One of the session's validators.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate<K> {
	/// Its GRANDPA key.
	pub key: K,
	/// For how long it has been taking part or, if negative, has not.
	pub streak: i32,
	/// Whether it was left out of the voter set, and must earn its way back.
	pub benched: bool,
}

/// How many of `voters` equal voters GRANDPA needs to finalize a block: over two thirds.
pub const fn quorum(voters: usize) -> usize {
	voters.saturating_sub(voters.saturating_sub(1) / 3)
}
