//! Doing nothing: GRANDPA on the elected validators, as the SDK has it.

use crate::{
	recovery::{Effect, Local, Recovery},
	tree::{Id, Key, Seats, Tree},
};
use finality_recovery_decision::Height;

/// A chain that signals each rotation at once, and whose governance never steps in.
#[derive(Clone, Copy, Debug)]
pub struct Stock;

impl Recovery for Stock {
	const VOTE_DEPTH: Height = 2;

	type Client = ();
	type Message = ();
	type State = ();

	fn review(&self, (height, _): (Height, Id), seats: &mut Seats, (): &mut ()) -> Effect {
		let elected: Vec<_> = seats.validators.iter().map(|(key, _)| *key).collect();
		if elected == seats.voters {
			return Effect::Nothing;
		}
		let signal = seats.signal(height + 1, elected, None);
		seats.confirm();
		Effect::Signal(signal)
	}

	fn include(&self, _: (&Tree<()>, Id), _: &Seats, (): &mut (), _: (Key, &())) {}

	fn waiting(&self, (): &()) -> String {
		"a quorum".into()
	}

	fn tick(&self, (): &mut (), _: &Local<()>) -> Option<()> {
		None
	}
}
