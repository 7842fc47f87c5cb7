//! Who sits in a voter set.

use crate::{Height, Settings};
use alloc::{collections::BTreeSet, vec::Vec};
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

/// The candidates, less the long silent and those that have not earned their return.
pub(crate) fn deserving<'a, K: Ord>(
	settings: &Settings,
	candidates: &'a [Candidate<K>],
	in_force: &BTreeSet<&K>,
) -> Vec<&'a Candidate<K>> {
	let Settings { leave_after, return_after, min_voters, .. } = *settings;
	let mut chosen: Vec<_> = candidates
		.iter()
		.filter(|candidate| {
			!candidate.benched || i64::from(candidate.streak) >= return_after.into()
		})
		.collect();

	// Without a responsive quorum the change would never be finalized. This also keeps a minority
	// that censors the others from removing them.
	let responsive = candidates
		.iter()
		.filter(|candidate| candidate.streak > 0 && in_force.contains(&candidate.key));
	if responsive.count() >= quorum(in_force.len()) {
		let is_silent = |candidate: &mut &Candidate<K>| {
			candidate.streak < 0 && candidate.streak.unsigned_abs() >= leave_after
		};
		chosen.sort_by_key(|candidate| core::cmp::Reverse(candidate.streak));
		while chosen.len() > min_voters as usize && chosen.pop_if(is_silent).is_some() {}
	}
	chosen
}
