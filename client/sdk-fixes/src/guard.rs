//! Keeps the SDK's transaction pool from ending the process.
//!
//! `sc-transaction-pool` 48 panics on a transaction that comes while it has no active view, unless it had no
//! view at all just before. Finality can leave it so for a moment, and here votes arrive all the time.

use futures::future::poll_fn;
use sp_panic_handler::AbortGuard;
use std::{
	future::Future,
	panic::{catch_unwind, AssertUnwindSafe},
	pin::pin,
	task::Poll,
};

/// Words of that panic's message.
const NO_VIEW: &str = "the size of view_store submission result";

/// `None` if the pool had no view for it, which is as good as a success: the pool holds no lock when it
/// panics, and has stored the transaction for its next view. Any other panic takes its usual course.
pub async fn survive<T>(submission: impl Future<Output = T>) -> Option<T> {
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
		let source =
			crate::sources::read("sc-transaction-pool", "fork_aware_txpool/fork_aware_txpool.rs");
		let message =
			source.split('"').find(|it| it.contains(NO_VIEW)).expect("the SDK has that panic");
		// A node's hook, which ends the process.
		let before = std::panic::take_hook();
		sp_panic_handler::set("", "");
		let outcomes = [vec![7], vec![]].map(|it| block_on(survive(submit(it, message))));
		std::panic::set_hook(before);
		assert_eq!(outcomes, [Some(7), None]);

		assert!(catch_unwind(|| block_on(survive(submit(vec![], "another fault")))).is_err());
	}
}
