//! What the SDK's pool gets wrong about a node's own transactions, and about passing any on.

#[cfg(test)]
mod tests;

use crate::survive;
use futures::{channel::mpsc, executor::block_on, StreamExt};
use sc_transaction_pool_api::{
	LocalTransactionPool, TransactionFor, TransactionPool, TransactionSource,
};
use sp_runtime::traits::Block;
use std::{future::Future, sync::Arc};

/// The notifications that may wait for a listener. The channel takes memory only as it fills.
const BACKLOG: usize = 1 << 16;

/// A pool to which the node's own transactions go as those of peers do.
///
/// The fork-aware pool's `submit_local` stops at the first view that accepts, which may be an orphan's, and
/// reports a success even if none does. This one goes to every view, and tells the truth.
pub struct EveryView<Pool>(pub Arc<Pool>);

impl<Pool: TransactionPool> LocalTransactionPool for EveryView<Pool> {
	type Block = Pool::Block;
	type Error = Pool::Error;
	type Hash = Pool::Hash;

	fn submit_local(
		&self,
		at: <Pool::Block as Block>::Hash,
		transaction: TransactionFor<Pool>,
	) -> Result<Pool::Hash, Pool::Error> {
		let hash = self.0.hash_of(&transaction);
		let submission = survive(self.0.submit_one(at, TransactionSource::Local, transaction));
		// The caller may be one of tokio's tasks, whose budget nothing here would renew.
		block_on(tokio::task::unconstrained(submission)).unwrap_or(Ok(hash))
	}
}

/// A stream of a pool's new transactions that never ends early, a way to add to it, and the task that feeds it.
///
/// The pool drops a listener for good once 1,024 notifications wait. `subscribe` then gives a new stream, or
/// `None` if the pool is gone. What was missed between the two goes out with the network's next sweep.
pub fn lasting<Hash>(
	mut subscribe: impl FnMut() -> Option<mpsc::Receiver<Hash>>,
) -> (mpsc::Receiver<Hash>, mpsc::Sender<Hash>, impl Future<Output = ()>) {
	let (mut sender, receiver) = mpsc::channel(BACKLOG);
	let mut stream = subscribe();
	(receiver, sender.clone(), async move {
		while let Some(hashes) = &mut stream {
			match hashes.next().await.map(|hash| sender.try_send(hash)) {
				Some(Err(error)) if error.is_disconnected() => return,
				Some(_) => {}
				None => stream = subscribe(),
			}
		}
	})
}
