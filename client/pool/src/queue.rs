//! What a block's author is offered: the pool's ready transactions, with batches in place of votes.

use sc_transaction_pool_api::{InPoolTransaction, ReadyTransactions};
use std::{
	collections::{HashSet, VecDeque},
	sync::Arc,
};

/// A transaction, and the votes that it stands for if it is a batch.
pub(crate) type Offer<T> = (Arc<T>, Vec<Arc<T>>);

pub(crate) struct Queue<T> {
	offers: VecDeque<Offer<T>>,
	/// What the latest offer stands for. If the block refuses a batch, its votes are offered alone.
	fallback: Vec<Arc<T>>,
	/// The tags of what the block has refused. Whatever requires one would be refused too.
	missing: HashSet<Vec<u8>>,
}

impl<T> Queue<T> {
	pub fn new(offers: impl IntoIterator<Item = Offer<T>>) -> Self {
		Self { offers: offers.into_iter().collect(), fallback: Vec::new(), missing: HashSet::new() }
	}
}

impl<T: InPoolTransaction> Iterator for Queue<T> {
	type Item = Arc<T>;

	fn next(&mut self) -> Option<Arc<T>> {
		loop {
			let offer;
			(offer, self.fallback) = self.offers.pop_front()?;
			if !offer.requires().iter().any(|tag| self.missing.contains(tag)) {
				return Some(offer);
			}
			self.missing.extend(offer.provides().iter().cloned());
		}
	}
}

impl<T: InPoolTransaction> ReadyTransactions for Queue<T> {
	/// An author reports the transaction that it was last offered.
	fn report_invalid(&mut self, refused: &Arc<T>) {
		self.missing.extend(refused.provides().iter().cloned());
		for vote in self.fallback.drain(..).rev() {
			self.offers.push_front((vote, Vec::new()));
		}
	}
}

#[cfg(test)]
mod tests {
	use super::*;

	/// Its name, which is also the tag that it provides, and the tags that it requires.
	struct Named([Vec<u8>; 1], Vec<Vec<u8>>);

	impl InPoolTransaction for Named {
		type Hash = Vec<u8>;
		type Transaction = ();

		fn data(&self) -> &() {
			&()
		}
		fn hash(&self) -> &Vec<u8> {
			&self.0[0]
		}
		fn priority(&self) -> &u64 {
			&0
		}
		fn longevity(&self) -> &u64 {
			&0
		}
		fn requires(&self) -> &[Vec<u8>] {
			&self.1
		}
		fn provides(&self) -> &[Vec<u8>] {
			&self.0
		}
		fn is_propagable(&self) -> bool {
			true
		}
	}

	/// What is offered to a block that refuses these. `B` is a batch of `x` and `y`, and 1 to 3 are the
	/// transfers of one sender.
	fn offered(refused: &str) -> String {
		let named = |name, after: &[u8]| {
			Arc::new(Named([vec![name]], after.iter().map(|tag| vec![*tag]).collect()))
		};
		let batch = (named(b'B', b""), vec![named(b'x', b""), named(b'y', b"")]);
		let rest = [named(b'1', b""), named(b'2', b"1"), named(b'3', b"2"), named(b'z', b"")];
		let mut queue = Queue::new([batch].into_iter().chain(rest.map(|it| (it, Vec::new()))));
		let mut names = String::new();
		while let Some(offer) = queue.next() {
			names.push(offer.hash()[0].into());
			if refused.as_bytes().contains(&offer.hash()[0]) {
				queue.report_invalid(&offer);
			}
		}
		names
	}

	#[test]
	fn a_refused_batch_falls_apart_and_a_refused_transfer_holds_back_its_successors() {
		assert_eq!(["", "B", "Bx", "1"].map(offered), ["B123z", "Bxy123z", "Bxy123z", "B1z"]);
	}
}
