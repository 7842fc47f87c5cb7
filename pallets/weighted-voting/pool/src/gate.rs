//! Lets only a few votes at a time into the pool's queue of checks, and none that is too late.
//!
//! The SDK checks transactions in order of arrival, each in a Wasm instance of its own. A node that has
//! fallen behind would spend all its time on votes that can no longer land, and others would wait behind them.

use pallet_weighted_voting::RoundIndex;
use tokio::sync::{Semaphore, SemaphorePermit};

/// Enough to keep the pool's two threads busy.
const PLACES: usize = 8;

/// The vote's round was closed before its turn came.
#[derive(Debug, PartialEq)]
pub(crate) struct TooLate;

pub(crate) struct Gate(Semaphore);

impl Gate {
	pub fn new() -> Self {
		Self(Semaphore::new(PLACES))
	}

	/// Waits for the turn of a vote in `round`, which lasts until the result is dropped. Any other
	/// transaction has no round, and waits for nothing.
	pub async fn pass(
		&self,
		round: Option<RoundIndex>,
		last_closed: impl FnOnce() -> Option<RoundIndex>,
	) -> Result<Option<SemaphorePermit<'_>>, TooLate> {
		let Some(round) = round else { return Ok(None) };
		// Nothing closes the semaphore.
		let turn = self.0.acquire().await.ok();
		match last_closed() {
			Some(closed) if round <= closed => Err(TooLate),
			_ => Ok(turn),
		}
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use futures::FutureExt;
	use std::{cell::Cell, pin::pin};

	#[test]
	fn others_overtake_waiting_votes_and_a_vote_is_judged_when_its_turn_comes() {
		let (gate, closed) = (Gate::new(), Cell::new(4));
		let pass = |round| gate.pass(round, || Some(closed.get()));
		let turns: Vec<_> = (0..PLACES).map(|_| pass(Some(5)).now_or_never().unwrap()).collect();
		assert!(turns.iter().all(Result::is_ok));

		let (mut late, mut timely) = (pin!(pass(Some(5))), pin!(pass(Some(6))));
		assert!(late.as_mut().now_or_never().is_none() && timely.as_mut().now_or_never().is_none());
		assert!(matches!(pass(None).now_or_never(), Some(Ok(None))));

		closed.set(5);
		drop(turns);
		assert_eq!(late.now_or_never().unwrap().err(), Some(TooLate));
		assert!(matches!(timely.now_or_never(), Some(Ok(Some(_)))));
	}
}
