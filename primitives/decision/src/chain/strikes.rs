//! Keeps one validator from making the set change again and again.

use crate::{Height, Settings};
use alloc::{collections::BTreeMap, vec::Vec};
use codec::{Decode, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

/// A wait doubles this many times at most. All strikes are dropped once in the longest wait, so a
/// validator causes about as many changes in that time.
const DOUBLINGS: u32 = 8;

/// Who has caused a change of voters, by falling silent or by a promise that nobody else has made. `L`
/// is a list of keys.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub(super) struct Strikes<L> {
	/// A key for each strike, the latest first, so that a bounded list loses the oldest.
	pub keys: L,
	/// The block in which all are dropped.
	pub until: Height,
}

impl<K: Ord + Clone> Strikes<Vec<K>> {
	pub fn add(strikes: &mut Option<Self>, keys: Vec<K>, now: Height, settings: &Settings) {
		if !keys.is_empty() {
			let longest = settings.return_after.max(settings.change_interval);
			let until = now.saturating_add(longest.saturating_mul(1 << DOUBLINGS));
			strikes.get_or_insert(Self { keys: Vec::new(), until }).keys.splice(..0, keys);
		}
	}

	/// The factor by which a key's waits are longer: 1 up to its first strike, and then 2, 4 and so on.
	pub fn factors(strikes: &Option<Self>) -> impl Fn(&K) -> Height + '_ {
		let mut counts = BTreeMap::new();
		for key in strikes.iter().flat_map(|strikes| &strikes.keys) {
			counts.entry(key).and_modify(|it: &mut u32| *it = it.saturating_add(1)).or_insert(0);
		}
		move |key| 2u32.saturating_pow(counts.get(key).map_or(0, |count| DOUBLINGS.min(*count)))
	}
}
