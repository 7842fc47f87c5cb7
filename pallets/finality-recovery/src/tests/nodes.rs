//! Validators' nodes for the mock runtime, with the real ledger and replies. GRANDPA never runs: a
//! test says what has been finalized.

use super::mock::*;
use crate::{
	announced_set_id,
	decision::{
		node::{Ledger, Position, Watch},
		Heartbeat,
	},
	heartbeat_payload, Call,
};
use sp_core::{Pair, H256};
use std::collections::BTreeMap;

pub fn signed_heartbeat(who: u64, heartbeat: Heartbeat<H256>) -> Call<Test> {
	let signature = pair(who).sign(&heartbeat_payload(&hash_of(0), &heartbeat));
	Call::heartbeat { key: key(who), heartbeat, signature }
}

pub struct Nodes {
	/// Those whose GRANDPA voter runs.
	pub live: Vec<u64>,
	/// Whether each block is finalized as soon as it is made.
	pub is_finalizing: bool,
	pub ledgers: BTreeMap<u64, Ledger<H256>>,
	finalized: u32,
	/// The set that their GRANDPA runs.
	pub set: (u64, Vec<u64>),
	watch: Watch,
}

impl Nodes {
	/// The nodes of validators 1 to 5, in the first set.
	pub fn five() -> Self {
		let five = vec![1, 2, 3, 4, 5];
		let (ledgers, watch) = Default::default();
		Self {
			set: (0, five.clone()),
			live: five,
			is_finalizing: true,
			ledgers,
			finalized: 0,
			watch,
		}
	}

	/// Runs `test` in block 40 of a healthy chain of five.
	pub fn on_chain(test: impl FnOnce(&mut Self)) {
		at_genesis(|| {
			let mut nodes = Self::five();
			assert_eq!(nodes.run(40), []);
			test(&mut nodes);
		});
	}

	/// Only `live` go on, and finality stops.
	pub fn stall(&mut self, live: &[u64]) {
		(self.live, self.is_finalizing) = (live.into(), false);
	}

	/// Runs blocks, and returns their signals.
	pub fn run(&mut self, blocks: u32) -> Vec<Signal> {
		(0..blocks).flat_map(|_| self.run_block()).collect()
	}

	/// The next signal, which must come within `blocks`.
	pub fn signal_within(&mut self, blocks: u32) -> Signal {
		(0..blocks).find_map(|_| self.run_block()).expect("a change is signalled")
	}

	fn run_block(&mut self) -> Option<Signal> {
		let signal = run(1).pop();
		let announced = announced_set_id(&System::digest());
		assert_eq!(announced, signal.as_ref().map(|_| self.set.0 + 1));
		if let Some((voters, _, hint)) = signal.clone() {
			if hint.is_some() || self.is_finalizing {
				self.set = (self.set.0 + 1, voters);
			}
		}
		if self.is_finalizing {
			self.finalized = now();
		}

		let agenda = Recovery::agenda();
		let mut position =
			Position::new((now(), hash_of(now())), hash_of(now() - 1), H256::zero(), H256::is_zero);
		(position.finalized, position.set_id) = (self.finalized, self.set.0);
		position.voters = self.set.1.iter().map(|who| key(*who)).collect();
		position.lag = self.watch.observe(now(), self.finalized, now().into(), &agenda.settings);
		for &who in &self.live {
			position.keys = [key(who)].into();
			let (latest, ledger) = (Recovery::heartbeats(vec![key(who)]), self.ledgers.entry(who));
			let is_here = |block: &H256| (0..now()).any(|number| hash_of(number) == *block);
			for (_, heartbeat) in position.reply(&agenda, &latest, ledger.or_default(), is_here) {
				assert_ok!(include(signed_heartbeat(who, heartbeat)));
			}
		}
		signal
	}
}
