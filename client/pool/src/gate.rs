//! Lets only a few votes at a time into the pool, none that is too late, and none while the pool moves.
//!
//! The SDK checks transactions in order of arrival. A node that has fallen behind
//! would spend all its time on votes that can no longer land, and others would wait behind them.
//!
//! Votes also arrive just as the pool moves to their block. A transaction that enters then can miss the new
//! block's queue, and so is not passed on until the network's next sweep, which comes every 2.9 s. That is a
//! block too late to confirm anything.

use pallet_weighted_voting::RoundIndex;
use tokio::sync::{RwLock, RwLockReadGuard, RwLockWriteGuard, Semaphore, SemaphorePermit};

/// Enough that a Wasm instance costs little for each of the votes that share it.
pub(crate) const PLACES: usize = 64;

/// The vote's round was closed before its turn came.
#[derive(Debug, PartialEq)]
pub(crate) struct TooLate;

/// Held for as long as a vote is entering.
pub(crate) type Turn<'a> = (Option<SemaphorePermit<'a>>, RwLockReadGuard<'a, ()>);

pub(crate) struct Gate {
	places: Semaphore,
	/// Votes that are entering share it, and a pool that is moving has it alone.
	stillness: RwLock<()>,
}

impl Gate {
	pub fn new() -> Self {
		Self { places: Semaphore::new(PLACES), stillness: RwLock::new(()) }
	}

	/// Waits for the turn of a vote in `round`, which lasts until the result is dropped. Any other
	/// transaction has no round, and waits for nothing.
	pub async fn pass(
		&self,
		round: Option<RoundIndex>,
		last_closed: impl FnOnce() -> Option<RoundIndex>,
	) -> Result<Option<Turn<'_>>, TooLate> {
		let Some(round) = round else { return Ok(None) };
		// Nothing closes the semaphore.
		let turn = (self.places.acquire().await.ok(), self.stillness.read().await);
		match last_closed() {
			Some(closed) if round <= closed => Err(TooLate),
			_ => Ok(Some(turn)),
		}
	}

	/// The turn of one of this node's own votes, which waits for no other.
	pub async fn pass_own(&self) -> Turn<'_> {
		(None, self.stillness.read().await)
	}

	/// Waits for the votes that are entering, and holds all others back until the result is dropped.
	pub async fn shut(&self) -> RwLockWriteGuard<'_, ()> {
		self.stillness.write().await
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

	#[test]
	fn the_pool_moves_after_the_votes_that_are_entering_and_before_all_others() {
		let gate = Gate::new();
		let pass = |round| gate.pass(round, || None);
		let entering = pass(Some(5)).now_or_never().unwrap();
		let (mut shut, mut next, mut own) =
			(pin!(gate.shut()), pin!(pass(Some(5))), pin!(gate.pass_own()));
		assert!(shut.as_mut().now_or_never().is_none());
		assert!(next.as_mut().now_or_never().is_none());

		drop(entering);
		let moving = shut.now_or_never().unwrap();
		assert!(next.as_mut().now_or_never().is_none() && own.as_mut().now_or_never().is_none());
		assert!(matches!(pass(None).now_or_never(), Some(Ok(None))));

		drop(moving);
		assert!(next.now_or_never().is_some() && own.now_or_never().is_some());
	}
}
