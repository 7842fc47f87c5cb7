//! Lets subscribers share the work of a block.

use std::{
	collections::VecDeque,
	sync::{Arc, Mutex, PoisonError},
};

/// Subscribers that keep up ask for the latest one or two.
const KEPT: usize = 4;

/// The latest few values that were computed. Its clones share them.
#[derive(Clone, Default)]
pub(crate) struct Recent<Value>(Arc<Mutex<VecDeque<Entry<Value>>>>);

type Entry<Value> = (Vec<u8>, Value);

impl<Value: Clone> Recent<Value> {
	/// Those who ask at the same time wait for the first. A failure is not kept.
	pub fn get_or_compute<E>(
		&self,
		key: Vec<u8>,
		compute: impl FnOnce() -> Result<Value, E>,
	) -> Result<Value, E> {
		let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
		if let Some((_, value)) = entries.iter().find(|(known, _)| *known == key) {
			return Ok(value.clone());
		}
		let value = compute()?;
		entries.push_front((key, value.clone()));
		entries.truncate(KEPT);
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
