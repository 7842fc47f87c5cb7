//! The protocol, wired up as the pallet and the client wire it up.

use crate::{
	grandpa::{PRECOMMIT, PREVOTE},
	lies::Lie,
	recovery::{Effect, Local, Recovery},
	tree::{Id, Key, Seats, Signal, Tree, NOWHERE},
};
use finality_recovery_decision::{
	chain::{review, Agenda, Memory, Presence, Step, View, LEAST_ABSENCE},
	node::{Admission, Forks, Hearing, Ledger, Position, Rank, Votes, Watch},
	Heartbeat, Height, Promise, SetId, Settings,
};
use itertools::Itertools;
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
	/// A restart loses the ledger's votes and promises.
	LedgerIsLost,
	/// A node follows the longest fork, even one that lacks the handover it has enacted.
	LongestForkWins,
	/// A node prefers a longer fork to one with a later confirmed block.
	VotesChooseNothing,
	/// GRANDPA sees every signal, on every fork.
	EverySignalCounts,
	/// Each fork decides for itself who is gone after an order.
	OrderIsNotSettled,
	/// An order that lacks a majority is carried out at once.
	OrdersAreHasty,
	/// A fork that has stood still hands over as any other does.
	GapsAreIgnored,
	/// A node takes every heartbeat of its key for its own.
	MarksAreIgnored,
	/// A node that hears no GRANDPA votes says that it is ready.
	DeafAreReady,
	/// A silent voter leaves even if the rest are no safer for it.
	SilentAlwaysLeave,
	/// A validator earns its return even when the set needs it.
	ReturnsWait,
	/// A new key is seated before it has been heard.
	NewKeysAreTrusted,
	/// The chain forgets what it has noted: how long a majority was away, who has caused changes, and
	/// that validators are left out.
	NotesAreLost,
	/// One voter's word counts as that of a majority.
	OneClaimIsEnough,
	/// The greatest lock is believed though only one voter names it.
	OneLockIsEnough,
	/// A call does without the greatest lock of a bare majority.
	FewestLocksAreEnough,
	/// An old voter precommits late to a handover that it has not finalized.
	LatePrecommitsAreHasty,
	/// A handover schedules its change even when it repeats a rotation.
	RepeatsAreScheduled,
}

/// Today's protocol, with a flaw or none.
#[derive(Clone, Copy, Debug)]
pub struct Current(pub Option<Flaw>);

#[derive(Clone, Default)]
pub struct Storage {
	memory: Memory<Vec<Key>, Id>,
	presence: BTreeMap<Key, Presence<Id>>,
	/// No block before this one holds a review, unless the session or the settings change.
	next_review: Height,
	reviewed: Option<(Vec<Key>, Settings)>,
	/// The last block without an open ballot, for the check alone.
	idle: Id,
}

#[derive(Clone, Default)]
pub struct Client {
	ledger: Ledger<Id>,
	forks: Forks<Id>,
	handovers: Vec<(SetId, (Height, Id))>,
	watch: Watch,
	hearing: Hearing,
	/// What its voter had received at the last tick.
	votes: Option<Votes>,
	mark: Id,
	lie: Option<Lie>,
}

fn view((height, parent): (Height, Id), seats: &Seats) -> View<Key, Id> {
	let mut view = View::new(height + 1, parent, seats.settings);
	(view.slot, view.elapsed) = seats.slot;
	(view.set_id, view.voters) = (seats.set_id, seats.voters.clone());
	(view.successor, view.validators) = (seats.successor.clone(), seats.validators.clone());
	(view.last_change, view.last_forced) = (seats.last_change, seats.last_forced);
	view
}

fn agenda(tree: &Tree<Storage>, id: Id) -> Agenda<Key, Id> {
	Agenda::new(view(tree.point(id), &tree[id].seats), tree[id].state.memory.clone())
}

impl Current {
	fn has(&self, flaw: Flaw) -> bool {
		self.0 == Some(flaw)
	}

	/// Reviews `view`, or what the flaw makes of it.
	fn decide(&self, view: &View<Key, Id>, memory: &mut Memory<Vec<Key>, Id>) -> Step<Key> {
		let Some(flaw) = self.0 else { return review(view, memory) };
		let mut view = view.clone();
		let (settings, set_id, now) = (view.settings, view.set_id, view.now);
		let heartbeat = |view: &View<Key, Id>, key: &Key| view.presence[key].heartbeat().copied();
		let forge = |view: &mut View<Key, Id>, key: Key, heartbeat| {
			let presence = view.presence.get_mut(&key).expect("it is on the roll");
			presence.record(heartbeat, set_id, &settings);
		};
		let latest = view.voters.iter().filter_map(|key| heartbeat(&view, key));
		let latest = latest.max_by_key(|it| (it.set_id, it.at));
		let promises = view.voters.iter().filter_map(|key| heartbeat(&view, key)?.promise);
		let greatest = promises.clone().max_by_key(|it| it.lock);
		let second = promises.sorted_by_key(|it| it.lock).nth(1);
		for (key, is_benched) in view.validators.clone() {
			match (flaw, heartbeat(&view, &key), latest) {
				(Flaw::ReturnsWait, Some(own), _) if is_benched => {
					forge(&mut view, key, Heartbeat { at: own.at.saturating_sub(9), ..own })
				}
				(Flaw::NewKeysAreTrusted, None, Some(other)) => forge(&mut view, key, other),
				(Flaw::OneClaimIsEnough, _, Some(claim)) if claim.set_id > set_id => {
					forge(&mut view, key, claim)
				}
				(Flaw::OneLockIsEnough | Flaw::FewestLocksAreEnough, Some(own), _) => {
					let other = if flaw == Flaw::OneLockIsEnough { greatest } else { second };
					let promise = own.promise.map(|own| {
						let Promise { lock, lock_is_here, .. } = other.unwrap_or(own);
						Promise { lock, lock_is_here, ..own }
					});
					forge(&mut view, key, Heartbeat { promise, ..own })
				}
				_ => {}
			}
		}
		match flaw {
			// The order is given anew once a split shows, if it has not been carried out.
			Flaw::OrderIsNotSettled if memory.is_ordered() && (50..55).contains(&view.slot) => {
				memory.order()
			}
			Flaw::OrdersAreHasty => view.slot *= LEAST_ABSENCE,
			Flaw::GapsAreIgnored => view.elapsed = 0,
			Flaw::NotesAreLost => memory.lose_notes(),
			_ => {}
		}
		let step = review(&view, memory);
		let is_heard =
			|key: &Key| heartbeat(&view, key).is_some_and(|it| it.at + settings.leave_after > now);
		let heard: Vec<_> = view.voters.iter().copied().filter(is_heard).collect();
		let can_shrink = (settings.min_voters as usize..view.voters.len()).contains(&heard.len());
		match step {
			Step::Wait(why) if flaw == Flaw::SilentAlwaysLeave && why.is_calm() && can_shrink => {
				Step::Standard(heard)
			}
			step => step,
		}
	}
}

impl Recovery for Current {
	const VOTE_DEPTH: Height = 0;

	type Client = Client;
	type Message = Heartbeat<Id>;
	type State = Storage;

	fn review(&self, parent: (Height, Id), seats: &mut Seats, state: &mut Storage) -> Effect {
		let mut view = view(parent, seats);
		let inputs = Some((seats.validators.iter().map(|(key, _)| *key).collect(), seats.settings));
		if std::mem::replace(&mut state.reviewed, inputs.clone()) == inputs
			&& view.now < state.next_review
			&& view.elapsed < LEAST_ABSENCE
		{
			state.idle = parent.1;
			return Effect::Nothing;
		}
		let successors = seats.successor.iter().flat_map(|next| &next.voters);
		let validators = seats.validators.iter().map(|(key, _)| key);
		for key in seats.voters.iter().chain(successors).chain(validators) {
			let presence = state.presence.remove(key).unwrap_or(Presence::new(view.now));
			view.presence.entry(*key).or_insert(presence);
		}
		if state.memory.heirs().is_none() {
			state.idle = parent.1;
		}
		let (step, now) = (self.decide(&view, &mut state.memory), view.now);
		let is_calm = matches!(step, Step::Wait(obstacle) if obstacle.is_calm());
		state.next_review = now + if is_calm { seats.settings.change_interval } else { 1 };
		state.presence = std::mem::take(&mut view.presence);
		match step {
			Step::Confirm => {
				seats.confirm();
				Effect::Nothing
			}
			Step::Standard(voters) => Effect::Signal(seats.signal(now, voters, None)),
			Step::Force { voters, hint, .. } => {
				let rotation =
					view.rotation_to(&voters).filter(|_| !self.has(Flaw::RepeatsAreScheduled));
				let ends_at = Some(rotation.unwrap_or(now));
				Effect::Signal(Signal { ends_at, ..seats.signal(now, voters, Some(hint)) })
			}
			Step::Call(_) => {
				Effect::Call(state.memory.heirs().expect("it is open").clone(), state.idle)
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
			if presence.is_news(heartbeat, seats.set_id, &seats.settings) {
				state.next_review = 0;
			}
			presence.record(*heartbeat, seats.set_id, &seats.settings);
		}
	}

	fn waiting(&self, state: &Storage) -> String {
		format!("{:?}", state.memory)
	}

	fn tick(&self, client: &mut Client, local: &Local<Storage>) -> Option<Heartbeat<Id>> {
		let (tree, best) = (local.tree, &local.tree[local.best]);
		let agenda = agenda(tree, local.best);
		let mut position =
			Position::new(tree.point(local.best), best.parent, client.mark, |id| *id > NOWHERE / 2);
		position.finalized = tree[local.finalized].height;
		position.lag =
			client.watch.observe(best.height, position.finalized, local.slot, &agenda.settings);
		(position.set_id, position.keys) = (local.set_id, [local.key].into());
		position.voters = local.voter.set.voters.iter().copied().collect();
		client.forks.follow(&agenda, position.finalized, local.set_id, local.slot);

		let is_asked =
			|key: &Key| *key == local.key || (agenda.is_urgent && position.voters.contains(key));
		let latest = best.state.presence.iter().filter(|(key, _)| is_asked(key));
		let latest: Vec<_> =
			latest.filter_map(|(key, it)| Some((*key, *it.heartbeat()?))).collect();
		let mut votes = Votes::new((local.set_id, local.voter.round), position.voters.len());
		(votes.prevotes, votes.precommits) =
			(local.voter.votes[PREVOTE].len(), local.voter.votes[PRECOMMIT].len());
		// The SDK's voter is still in the old set when the block that ends it is answered.
		if let Some(old) = client.votes.replace(votes).filter(|it| it.round.0 != local.set_id) {
			votes = old;
			votes.round.0 = local.set_id;
		}
		position.hears_too_few = client.hearing.observe(votes, &agenda, &latest, local.slot)
			&& !self.has(Flaw::DeafAreReady);

		let finalized = tree[local.finalized].state.presence.get(&local.key);
		if let Some(heartbeat) = finalized.and_then(Presence::heartbeat) {
			client.ledger.trail.settle(client.mark, heartbeat);
		}
		if self.has(Flaw::MarksAreIgnored) {
			client.ledger.trail.vouch(Height::MAX);
		}

		let is_here = |block: &Id| tree.contains(best.parent, *block);
		let (_, mut heartbeat) =
			position.reply(&agenda, &latest, &mut client.ledger, is_here).pop()?;
		if let Some(promise) = &mut heartbeat.promise {
			promise.lock.take_if(|_| self.has(Flaw::LocksAreHidden));
			promise
				.pledge
				.take_if(|it| self.has(Flaw::PledgesAreHidden) && it.ballot != promise.ballot);
		}
		let speaker = (local.key, local.best, local.slot);
		let told = client.lie.map_or(Some(heartbeat), |lie| lie.tell(heartbeat, &agenda, speaker));
		told.filter(|_| local.best != 0)
	}

	fn precommit(
		&self,
		client: &mut Client,
		set_id: SetId,
		round: u64,
		block: (Height, Id),
	) -> bool {
		client.ledger.precommit(set_id, round, block)
			|| self.has(Flaw::PromisesDoNotBind)
			|| client.lie == Some(Lie::Turncoat)
	}

	fn vouches_for(&self, local: &Local<Storage>) -> Id {
		match self.has(Flaw::LatePrecommitsAreHasty) {
			true => local.best,
			false => local.finalized,
		}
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

	fn rank(&self, client: &Client, tree: &Tree<Storage>, id: Id, confirmed: Height) -> Rank {
		let confirmed = if self.has(Flaw::VotesChooseNothing) { 0 } else { confirmed };
		client.forks.rank(|block| tree.contains(id, block.1), confirmed)
	}

	fn wanted(&self, client: &Client) -> Option<Id> {
		client.forks.pinned().map(|(_, id)| id)
	}

	fn start(&self, client: &mut Client, mark: Id) {
		client.mark = mark;
		(client.forks, client.watch, client.hearing, client.votes) = Default::default();
		for (set_id, block) in &client.handovers {
			client.forks.note_handover(*set_id, *block);
		}
		if self.has(Flaw::LedgerIsLost) {
			let trail = std::mem::take(&mut client.ledger).trail;
			client.ledger.trail = trail;
		}
	}

	fn can_promise(&self, client: &Client) -> bool {
		!client.ledger.trail.is_in_doubt()
	}

	fn has_promised(&self, client: &Client, set_id: SetId) -> bool {
		client.ledger.has_promised(set_id)
	}

	fn order(&self, state: &mut Storage) {
		state.memory.order();
		state.next_review = 0;
	}

	fn corrupt(&self, client: &mut Client, lie: Lie) {
		client.lie = Some(lie);
	}
}
