//! Lets subscribers share the work of a block, and keeps that off the threads that answer other calls.

use crate::error::Error;
use futures::{channel::oneshot, FutureExt};
use sc_rpc::SubscriptionTaskExecutor;
use schnellru::{ByLength, LruMap};
use std::sync::{Arc, Mutex, PoisonError};
use tokio::sync::OnceCell;

/// Subscribers that keep up ask for the latest one or two.
const KEPT: u32 = 4;

/// The values that were last asked for.
pub(crate) struct Recent<Value> {
	cells: Mutex<LruMap<Vec<u8>, Arc<OnceCell<Value>>>>,
	executor: SubscriptionTaskExecutor,
}

impl<Value: Clone + Send + 'static> Recent<Value> {
	pub fn new(executor: SubscriptionTaskExecutor) -> Self {
		Self { cells: Mutex::new(LruMap::new(ByLength::new(KEPT))), executor }
	}

	/// Those who ask for one `key` at the same time wait for the first. A failure is not kept.
	pub async fn get_or_compute(
		&self,
		key: Vec<u8>,
		compute: impl FnOnce() -> Result<Value, Error> + Send + 'static,
	) -> Result<Value, Error> {
		let cell = {
			let mut cells = self.cells.lock().unwrap_or_else(PoisonError::into_inner);
			cells.get_or_insert(key, Arc::default).cloned().unwrap_or_default()
		};
		let fill = async || {
			let (reply, value) = oneshot::channel();
			let task = async { drop(reply.send(compute())) };
			self.executor.spawn_blocking("weighted-voting-subscription", Some("rpc"), task.boxed());
			value.await.map_err(|_| Error::Stopping)?
		};
		cell.get_or_try_init(fill).await.cloned()
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use futures::future::{join, join_all};
	use std::sync::mpsc::channel;

	fn recent() -> Recent<u8> {
		Recent::new(Arc::new(sp_core::testing::TaskExecutor::new()))
	}

	#[tokio::test]
	async fn a_hundred_subscribers_compute_a_block_once_and_old_blocks_are_dropped() {
		let (recent, (log, computed)) = (recent(), channel());
		assert!(recent.get_or_compute(vec![0], || Err(Error::MalformedHash)).await.is_err());
		for block in [0, 1, 2, 3, 4, 1, 0] {
			let ask = |log: std::sync::mpsc::Sender<u8>| {
				recent.get_or_compute(vec![block], move || {
					log.send(block).unwrap();
					Ok(block * 10)
				})
			};
			let answers = join_all(vec![log.clone(); 100].into_iter().map(ask)).await;
			assert!(answers.into_iter().all(|it| it.unwrap() == block * 10));
		}
		assert_eq!(Vec::from_iter(computed.try_iter()), [0, 1, 2, 3, 4, 0]);
	}

	/// The test has one thread, so a computation that held it, or held a lock, would never end.
	#[tokio::test]
	async fn a_long_computation_holds_up_no_other_call() {
		let (recent, (release, released)) = (recent(), channel());
		let long = recent.get_or_compute(vec![0], move || Ok(released.recv().unwrap()));
		let other = async {
			let answer = recent.get_or_compute(vec![1], || Ok(7)).await;
			release.send(answer.unwrap()).unwrap();
		};
		assert_eq!(join(long, other).await.0.unwrap(), 7);
	}
}
