//! The SDK's transaction pool, kept from ending the process.
//!
//! `sc-transaction-pool` 48 panics on a transaction that comes while it has no active view, unless it had no
//! view at all just before. Finality can leave it so for a moment, and here votes arrive all the time.

use futures::future::poll_fn;
use sc_transaction_pool_api::{
	ChainEvent, ImportNotificationStream, LocalTransactionFor, LocalTransactionPool,
	MaintainedTransactionPool, PoolStatus, ReadyTransactions, TransactionFor, TransactionPool,
	TransactionSource, TransactionStatusStreamFor, TxInvalidityReportMap,
};
use sp_panic_handler::AbortGuard;
use sp_runtime::traits::Block as BlockT;
use std::{
	collections::HashMap,
	future::Future,
	panic::{catch_unwind, AssertUnwindSafe},
	pin::{pin, Pin},
	sync::Arc,
	task::Poll,
	time::Duration,
};

/// Words of that panic's message.
const NO_VIEW: &str = "the size of view_store submission result";

type At<P> = <<P as TransactionPool>::Block as BlockT>::Hash;
type Ready<P> =
	Box<dyn ReadyTransactions<Item = Arc<<P as TransactionPool>::InPoolTransaction>> + Send>;

/// Takes such a submission for a success. The pool holds no lock when it panics, and has stored the
/// transaction for its next view, just as it does when it has no view at all.
pub struct Guarded<P>(pub P);

/// `None` if the pool had no view for it. Any other panic takes its usual course.
async fn survive<T>(submission: impl Future<Output = T>) -> Option<T> {
	let mut submission = pin!(submission);
	poll_fn(|context| {
		let guard = AbortGuard::force_unwind();
		let outcome = catch_unwind(AssertUnwindSafe(|| submission.as_mut().poll(context)));
		drop(guard);
		match outcome {
			Ok(progress) => progress.map(Some),
			Err(cause) => match cause.downcast_ref::<String>() {
				Some(message) if message.contains(NO_VIEW) => Poll::Ready(None),
				_ => panic!("the transaction pool has panicked"),
			},
		}
	})
	.await
}

#[async_trait::async_trait]
impl<P: TransactionPool> TransactionPool for Guarded<P> {
	type Block = P::Block;
	type Error = P::Error;
	type Hash = P::Hash;
	type InPoolTransaction = P::InPoolTransaction;

	async fn submit_at(
		&self,
		at: At<P>,
		source: TransactionSource,
		transactions: Vec<TransactionFor<P>>,
	) -> Result<Vec<Result<P::Hash, P::Error>>, P::Error> {
		let hashes: Vec<_> = transactions.iter().map(|it| self.hash_of(it)).collect();
		let outcome = survive(self.0.submit_at(at, source, transactions)).await;
		outcome.unwrap_or_else(|| Ok(hashes.into_iter().map(Ok).collect()))
	}

	async fn submit_one(
		&self,
		at: At<P>,
		source: TransactionSource,
		transaction: TransactionFor<P>,
	) -> Result<P::Hash, P::Error> {
		let hash = self.hash_of(&transaction);
		survive(self.0.submit_one(at, source, transaction)).await.unwrap_or(Ok(hash))
	}

	async fn submit_and_watch(
		&self,
		at: At<P>,
		source: TransactionSource,
		transaction: TransactionFor<P>,
	) -> Result<Pin<Box<TransactionStatusStreamFor<P>>>, P::Error> {
		self.0.submit_and_watch(at, source, transaction).await
	}

	async fn ready_at(&self, at: At<P>) -> Ready<P> {
		self.0.ready_at(at).await
	}

	async fn ready_at_with_timeout(&self, at: At<P>, timeout: Duration) -> Ready<P> {
		self.0.ready_at_with_timeout(at, timeout).await
	}

	async fn report_invalid(
		&self,
		at: Option<At<P>>,
		errors: TxInvalidityReportMap<P::Hash>,
	) -> Vec<Arc<P::InPoolTransaction>> {
		self.0.report_invalid(at, errors).await
	}

	fn ready(&self) -> Ready<P> {
		self.0.ready()
	}

	fn futures(&self) -> Vec<P::InPoolTransaction> {
		self.0.futures()
	}

	fn status(&self) -> PoolStatus {
		self.0.status()
	}

	fn import_notification_stream(&self) -> ImportNotificationStream<P::Hash> {
		self.0.import_notification_stream()
	}

	fn on_broadcasted(&self, propagations: HashMap<P::Hash, Vec<String>>) {
		self.0.on_broadcasted(propagations)
	}

	fn hash_of(&self, transaction: &TransactionFor<P>) -> P::Hash {
		self.0.hash_of(transaction)
	}

	fn ready_transaction(&self, hash: &P::Hash) -> Option<Arc<P::InPoolTransaction>> {
		self.0.ready_transaction(hash)
	}
}

#[async_trait::async_trait]
impl<P: MaintainedTransactionPool> MaintainedTransactionPool for Guarded<P> {
	async fn maintain(&self, event: ChainEvent<P::Block>) {
		self.0.maintain(event).await
	}
}

impl<P: LocalTransactionPool> LocalTransactionPool for Guarded<P> {
	type Block = P::Block;
	type Error = P::Error;
	type Hash = P::Hash;

	fn submit_local(
		&self,
		at: <P::Block as BlockT>::Hash,
		transaction: LocalTransactionFor<P>,
	) -> Result<P::Hash, P::Error> {
		self.0.submit_local(at, transaction)
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use futures::executor::block_on;

	/// Fails in its second poll, in the way that the pool does.
	async fn submit(results: Vec<u8>, assumption: &str) -> u8 {
		tokio::task::yield_now().await;
		results.into_iter().next().expect(assumption)
	}

	#[test]
	fn the_node_outlives_a_submission_to_a_pool_with_no_view() {
		let message = "The number of Ok results in mempool is exactly the same as the size of \
			view_store submission result. qed.";
		// A node's hook, which ends the process.
		let before = std::panic::take_hook();
		sp_panic_handler::set("", "");
		let outcomes = [vec![7], vec![]].map(|it| block_on(survive(submit(it, message))));
		std::panic::set_hook(before);
		assert_eq!(outcomes, [Some(7), None]);

		assert!(catch_unwind(|| block_on(survive(submit(vec![], "another fault")))).is_err());
	}
}
