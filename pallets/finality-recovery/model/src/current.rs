//! The protocol, wired up as the pallet and the client wire it up.

use crate::{
	recovery::{Effect, Local, Recovery},
	tree::{Id, Key, Seats, Signal, Tree},
};
use finality_recovery_decision::{
	chain::{review, Agenda, Memory, Presence, Step, View},
	node::{Admission, Forks, Ledger, Standing, Watch},
	Heartbeat, Height, SetId,
};
use std::collections::BTreeMap;

/// The blocks in which a heartbeat can be included.
const LIFETIME: Height = 8;

/// A safeguard to take out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
	/// A voter goes on precommitting after its promise.
	PromisesDoNotBind,
	/// A promise does not name the voter's last precommit.
	LocksAreHidden,
	/// A promise does not name the voter's pledge to an earlier ballot.
	PledgesAreHidden,
	/// A restart loses the ledger.
	LedgerIsLost,
	/// A node follows the longest fork, even one that lacks the handover it has enacted.
	LongestForkWins,
	/// GRANDPA sees every signal, on every fork.
	EverySignalCounts,
}

/// Today's protocol, with a flaw or none.
#[derive(Clone, Copy, Debug)]
pub struct Current(pub Option<Flaw>);

#[derive(Clone, Default)]
pub struct Storage {
	memory: Memory<Vec<Key>, Id>,
	presence: BTreeMap<Key, Presence<Id>>,
	/// The last block without an open ballot, for the check alone.
	idle: Id,
}

#[derive(Default)]
pub struct Client {
	ledger: Ledger<Id>,
	forks: Forks<Id>,
	handovers: Vec<(SetId, (Height, Id))>,
	watch: Watch,
}

fn view((height, parent): (Height, Id), seats: &Seats) -> View<Key, Id> {
	let mut view = View::new(height + 1, parent, seats.settings);
	(view.set_id, view.voters) = (seats.set_id, seats.voters.clone());
	(view.successor, view.validators) = (seats.successor.clone(), seats.validators.clone());
	(view.last_change, view.last_forced) = (seats.last_change, seats.last_forced);
	view
}

fn agenda(tree: &Tree<Storage>, id: Id) -> Agenda<Key, Id> {
	Agenda::new(view(tree.point(id), &tree[id].seats), Some(tree[id].state.memory.clone()))
}

impl Current {
	fn has(&self, flaw: Flaw) -> bool {
		self.0 == Some(flaw)
	}
}

impl Recovery for Current {
	type Client = Client;
	type Message = Heartbeat<Id>;
	type State = Storage;

	fn review(&self, parent: (Height, Id), seats: &mut Seats, state: &mut Storage) -> Effect {
		let mut view = view(parent, seats);
		let successors = seats.successor.iter().flat_map(|next| &next.voters);
		let validators = seats.validators.iter().map(|(key, _)| key);
		for key in seats.voters.iter().chain(successors).chain(validators) {
			let presence = state.presence.remove(key).unwrap_or(Presence::new(view.now));
			view.presence.entry(*key).or_insert(presence);
		}
		if Agenda::new(self::view(parent, seats), Some(state.memory.clone())).ballot.is_none() {
			state.idle = parent.1;
		}
		let (step, now) = (review(&view, &mut state.memory), view.now);
		state.presence = std::mem::take(&mut view.presence);
		match step {
			Step::Confirm => {
				seats.confirm();
				Effect::Nothing
			}
			Step::Standard(voters) => Effect::Signal(seats.signal(now, voters, None)),
			Step::Force { voters, hint, .. } => {
				Effect::Signal(seats.signal(now, voters, Some(hint)))
			}
			Step::Call(_) => {
				let open =
					Agenda::new(view, Some(state.memory.clone())).ballot.expect("it is open");
				Effect::Call(open.voters, state.idle)
			}
			_ => Effect::Nothing,
		}
	}

	fn include(
		&self,
		(tree, parent): (&Tree<Storage>, Id),
		seats: &Seats,
		state: &mut Storage,
		(key, heartbeat): (Key, &Heartbeat<Id>),
	) {
		let Some(presence) = state.presence.get_mut(&key) else { return };
		let now = tree[parent].height + 1;
		if (heartbeat.at..=heartbeat.at + LIFETIME).contains(&now)
			&& presence.heartbeat().is_none_or(|last| last.at < heartbeat.at)
			&& tree.contains(parent, heartbeat.parent)
		{
			presence.record(*heartbeat, seats.set_id, &seats.settings);
		}
	}

	fn waiting(&self, state: &Storage) -> String {
		format!("{:?}", state.memory)
	}

	fn tick(&self, client: &mut Client, local: &Local<Storage>) -> Option<Heartbeat<Id>> {
		let (tree, best) = (local.tree, &local.tree[local.best]);
		let agenda = agenda(tree, local.best);
		let mut position = Standing::new(tree.point(local.best), best.parent);
		position.finalized = tree[local.finalized].height;
		position.lag =
			client.watch.observe(best.height, position.finalized, local.slot, &agenda.settings);
		(position.set_id, position.keys) = (local.set_id, [local.key].into());
		position.voters = local.voters.iter().copied().collect();
		client.forks.follow(&agenda, position.finalized, local.set_id, local.slot);

		let latest = best.state.presence.get(&local.key).and_then(Presence::heartbeat);
		let latest: Vec<_> = latest.map(|it| (local.key, *it)).into_iter().collect();
		let is_here = |block: &(Height, Id)| tree.contains(best.parent, block.1);
		let (_, mut heartbeat) =
			position.reply(&agenda, &latest, &mut client.ledger, is_here).pop()?;
		if let Some(promise) = &mut heartbeat.promise {
			promise.lock.take_if(|_| self.has(Flaw::LocksAreHidden));
			promise
				.pledge
				.take_if(|it| self.has(Flaw::PledgesAreHidden) && it.ballot != promise.ballot);
		}
		(local.best != 0).then_some(heartbeat)
	}

	fn prevote(
		&self,
		client: &mut Client,
		local: &Local<Storage>,
		target: Id,
		limit: Id,
	) -> Option<Id> {
		let handover = client.forks.floor(local.set_id, |(_, id)| local.tree.contains(limit, *id));
		Some(handover.into_iter().fold(local.tree.point(target), Ord::max).1)
	}

	fn precommit(
		&self,
		client: &mut Client,
		set_id: SetId,
		round: u64,
		block: (Height, Id),
	) -> bool {
		client.ledger.precommit(set_id, round, block) || self.has(Flaw::PromisesDoNotBind)
	}

	fn admit(
		&self,
		client: &mut Client,
		block: (Height, Id),
		signal: &Signal,
		set_id: SetId,
	) -> Admission {
		let admission = Admission::of(signal.set_id, signal.forced.is_some(), set_id);
		if signal.forced.is_some()
			&& admission != Admission::Defer
			&& !self.has(Flaw::LongestForkWins)
		{
			client.forks.note_handover(signal.set_id, block);
			client.handovers.push((signal.set_id, block));
		}
		if self.has(Flaw::EverySignalCounts) {
			Admission::Show
		} else {
			admission
		}
	}

	fn rank(&self, client: &Client, tree: &Tree<Storage>, id: Id) -> (bool, Option<SetId>) {
		client.forks.rank(|block| tree.contains(id, block.1))
	}

	fn wanted(&self, client: &Client) -> Option<Id> {
		client.forks.pinned().map(|(_, id)| id)
	}

	fn restart(&self, client: &mut Client) {
		(client.forks, client.watch) = Default::default();
		for (set_id, block) in &client.handovers {
			client.forks.note_handover(*set_id, *block);
		}
		if self.has(Flaw::LedgerIsLost) {
			client.ledger = Ledger::default();
		}
	}
}
