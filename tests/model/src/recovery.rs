//! Where a protocol of recovery meets the modelled chain and nodes.

use crate::{
	grandpa::Voter,
	lies::Lie,
	tree::{Id, Key, Seats, Signal, Tree},
};
use finality_recovery_decision::{
	node::{Admission, Rank},
	Height, SetId, Slot,
};

/// What a node knows of itself.
pub struct Local<'a, State> {
	pub tree: &'a Tree<State>,
	pub key: Key,
	pub slot: Slot,
	pub best: Id,
	pub finalized: Id,
	pub set_id: SetId,
	pub voter: &'a Voter,
}

/// What a block's review has done.
pub enum Effect {
	Nothing,
	Signal(Signal),
	/// It has asked for pledges to a handover to these voters. Ballots began after this block.
	Call(Vec<Key>, Id),
}

/// A protocol. The defaults are what a stock node does.
pub trait Recovery: Clone {
	/// How far behind its best block a voter stays.
	const VOTE_DEPTH: Height;

	/// The pallet's own storage.
	type State: Clone + Default;
	/// A transaction.
	type Message: Clone;
	/// A node's own data.
	type Client: Clone + Default;

	/// Runs the pallet's hook in the block after `parent`.
	fn review(&self, parent: (Height, Id), seats: &mut Seats, state: &mut Self::State) -> Effect;

	/// Applies a message to the block after `parent`, if it is valid there.
	fn include(
		&self,
		parent: (&Tree<Self::State>, Id),
		seats: &Seats,
		state: &mut Self::State,
		message: (Key, &Self::Message),
	);

	/// Why the chain is waiting.
	fn waiting(&self, state: &Self::State) -> String;

	/// Runs the node's side once a slot.
	fn tick(&self, client: &mut Self::Client, local: &Local<Self::State>) -> Option<Self::Message>;

	/// Whether a precommit gets signed.
	fn precommit(&self, _: &mut Self::Client, _: SetId, _round: u64, _: (Height, Id)) -> bool {
		true
	}

	/// The latest block to which a node would precommit late.
	fn vouches_for(&self, local: &Local<Self::State>) -> Id {
		local.finalized
	}

	/// What becomes of a block's signal, on a node that runs set `set_id`.
	fn admit(
		&self,
		_: &mut Self::Client,
		_: (Height, Id),
		_: &Signal,
		_set_id: SetId,
	) -> Admission {
		Admission::Show
	}

	/// How much the node prefers a block's fork, ahead of its length. That fork has a block confirmed or
	/// final at this height.
	fn rank(&self, _: &Self::Client, _: &Tree<Self::State>, _: Id, _: Height) -> Rank {
		Rank::default()
	}

	/// A block to fetch, though it may be nobody's best.
	fn wanted(&self, _: &Self::Client) -> Option<Id> {
		None
	}

	/// Drops what is not on disk, and starts with a `mark` that no node has had.
	fn start(&self, _: &mut Self::Client, _mark: Id) {}

	/// Whether a node would take part in a handover.
	fn can_promise(&self, _: &Self::Client) -> bool {
		true
	}

	/// Whether a node has promised to a ballot that ends set `set_id`.
	fn has_promised(&self, _: &Self::Client, _set_id: SetId) -> bool {
		false
	}

	/// Applies governance's order for a handover.
	fn order(&self, _: &mut Self::State) {}

	/// Makes a node a liar for good.
	fn corrupt(&self, _: &mut Self::Client, _: Lie) {}
}
