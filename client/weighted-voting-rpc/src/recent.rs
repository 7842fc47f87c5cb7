//! Lets subscribers share the work of a block.

use schnellru::{ByLength, LruMap};
use std::sync::{Arc, Mutex, PoisonError};

/// Subscribers that keep up ask for the latest one or two.
const KEPT: u32 = 4;

/// The values that were last asked for. Its clones share them.
#[derive(Clone)]
pub(crate) struct Recent<Value>(Arc<Mutex<LruMap<Vec<u8>, Value>>>);

impl<Value> Default for Recent<Value> {
	fn default() -> Self {
		Self(Arc::new(Mutex::new(LruMap::new(ByLength::new(KEPT)))))
	}
}

impl<Value: Clone> Recent<Value> {
	/// Those who ask at the same time wait for the first. A failure is not kept.
	pub fn get_or_compute<E>(
		&self,
		key: Vec<u8>,
		compute: impl FnOnce() -> Result<Value, E>,
	) -> Result<Value, E> {
		let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
		if let Some(value) = entries.get(&key) {
			return Ok(value.clone());
		}
		let value = compute()?;
		entries.insert(key, value.clone());
		Ok(value)
	}
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn a_hundred_subscribers_compute_a_block_once_and_old_blocks_are_dropped() {
		let (recent, mut computed) = (Recent::default(), Vec::new());
		assert_eq!(recent.get_or_compute(vec![0], || Err("no state")), Err("no state"));
		for block in [0, 1, 2, 3, 4, 1, 0] {
			for subscriber in vec![recent.clone(); 100] {
				let compute = || {
					computed.push(block);
					Ok::<_, ()>(block * 10)
				};
				assert_eq!(subscriber.get_or_compute(vec![block], compute), Ok(block * 10));
			}
		}
		assert_eq!(computed, [0, 1, 2, 3, 4, 0]);
	}
}
