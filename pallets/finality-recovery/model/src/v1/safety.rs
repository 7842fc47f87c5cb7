//! A check of the safety of [`decide`], in every state of an abstract model.
//!
//! The chain is a trunk, which may carry an unconfirmed standard change, and two rival forks. The
//! network is an adversary. At every step any validator may act on either fork or on neither, and
//! any subset of reports may reach a fork, however old they are. That covers crashes, restarts,
//! partitions that change at will, and lost or late messages. A set may finalize a fork with nobody
//! learning of it.
//!
//! GRANDPA is assumed to be safe within one set. Each fork gets one proposal, and the node's side is
//! the two promises of a pledge, not the client's code.

use finality_recovery_decision::{
	decide, quorum, Decision, Proposal, Report, Settings, Successor, View,
};
use stateright::{Model, Property};

/// The property that must always hold.
pub const SAFETY: &str = "two conflicting blocks are never both finalized";

/// The property that must be reachable, or safety would be vacuous.
pub const RECOVERY: &str = "a forced set finalizes";

const FORKS: [usize; 2] = [0, 1];
const STALLED_AT: u32 = 1;
const SUCCESSOR_AT: u32 = 2;
const ANCHOR_AT: u32 = 100;

/// The protocol, with switches that weaken it.
#[derive(Clone, Copy)]
pub struct Protocol {
	/// How many validators there are.
	pub validators: usize,
	/// See [`Settings::majority_percent`].
	pub majority_percent: u8,
	/// Whether a node refuses to pledge to a fork that lacks a block it has prevoted for.
	pub checks_prevotes: bool,
	/// Whether a pledge stops a node's prevotes and other pledges.
	pub pledges_bind: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Validator {
	is_voter: bool,
	is_successor: bool,
	has_enacted: bool,
	/// By fork, here and below.
	prevoted: [bool; 2],
	pledged: [bool; 2],
	proposed: [bool; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Fork {
	confirmed: bool,
	proposed: bool,
	forced: bool,
}

/// All that there is to know. Validators are kept sorted, since their names do not matter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
	validators: Vec<Validator>,
	forks: [Fork; 2],
	trunk_finalized: bool,
	/// The fork that was finalized by the set in force at the trunk's end.
	by_old_set: Option<usize>,
	/// The fork that was finalized by the set that each fork forced.
	by_forced_set: [Option<usize>; 2],
}

/// One step. A set of validators is a bit mask.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Action {
	/// The voters finalize the standard change.
	FinalizeTrunk,
	/// A validator learns of that.
	Enact(usize),
	/// A fork decides on these validators' reports, sent before or after they enacted.
	Review {
		fork: usize,
		reporters: u8,
		enacted: bool,
	},
	Pledge {
		validator: usize,
		fork: usize,
	},
	FinalizeInOldSet {
		fork: usize,
		quorum: u8,
	},
	FinalizeInForcedSet {
		forced_on: usize,
		fork: usize,
	},
}

impl State {
	fn those(&self, test: impl Fn(&Validator) -> bool) -> u8 {
		self.validators.iter().enumerate().map(|(index, it)| u8::from(test(it)) << index).sum()
	}

	fn has_quorum(
		&self,
		set: impl Fn(&Validator) -> bool,
		can_vote: impl Fn(&Validator) -> bool,
	) -> bool {
		let set = self.those(set);
		set != 0 && size(set & self.those(can_vote)) >= quorum(size(set))
	}
}

fn size(mask: u8) -> usize {
	mask.count_ones() as usize
}

fn members(mask: u8) -> impl Iterator<Item = usize> {
	(0..8).filter(move |index| mask >> index & 1 == 1)
}

fn subsets(mask: u8) -> impl Iterator<Item = u8> {
	(1..=mask).filter(move |subset| subset & !mask == 0)
}

impl Protocol {
	fn is_free(&self, validator: &Validator) -> bool {
		!self.pledges_bind || validator.pledged == [false; 2]
	}

	fn view(&self, state: &State, fork: usize, reporters: u8, enacted: bool) -> View<usize, usize> {
		let Fork { confirmed, proposed, .. } = state.forks[fork];
		let list = |mask| members(mask).collect::<Vec<_>>();
		let (voters, successors) =
			(state.those(|it| it.is_voter), state.those(|it| it.is_successor));
		let report = |index: usize| Report {
			at: ANCHOR_AT,
			set_id: enacted.into(),
			finalized: (if enacted { SUCCESSOR_AT } else { STALLED_AT }, 0),
			pledge: state.validators[index].pledged[fork].then_some(fork),
		};
		View {
			now: ANCHOR_AT,
			settings: Settings {
				stall_window: 20,
				majority_percent: self.majority_percent,
				..Default::default()
			},
			set_id: confirmed.into(),
			voters: list(if confirmed { successors } else { voters }),
			successor: (successors != 0 && !confirmed)
				.then(|| Successor { at: SUCCESSOR_AT, voters: list(successors) }),
			proposal: proposed.then(|| Proposal {
				anchor: (ANCHOR_AT, fork),
				voters: list(state.those(|it| it.proposed[fork])),
			}),
			last_change: 0,
			last_forced: 0,
			committing: true,
			candidates: Vec::new(),
			reports: members(reporters).map(|index| (index, report(index))).collect(),
		}
	}

	fn finalizations(&self, state: &State, fork: usize, actions: &mut Vec<Action>) {
		if state.by_old_set.is_none() {
			// The voters cannot finalize past a standard change; their successors go on from it.
			let (set, able) = match state.those(|it| it.is_successor) {
				0 => (state.those(|it| it.is_voter), u8::MAX),
				successors => (successors, state.those(|it| it.has_enacted)),
			};
			let quorums = subsets(set & able & state.those(|it| self.is_free(it)));
			let quorums = quorums.filter(|mask| size(*mask) == quorum(size(set)));
			actions.extend(quorums.map(|quorum| Action::FinalizeInOldSet { fork, quorum }));
		}
		for forced_on in FORKS.into_iter().filter(|it| state.forks[*it].forced) {
			// Only a pledge holds a member of the new set to the chain that brought it in.
			let can_vote = |it: &Validator| fork == forced_on || self.is_free(it);
			if state.by_forced_set[forced_on].is_none()
				&& state.has_quorum(|it| it.proposed[forced_on], can_vote)
			{
				actions.push(Action::FinalizeInForcedSet { forced_on, fork });
			}
		}
	}
}

impl Model for Protocol {
	type Action = Action;
	type State = State;

	/// Every way in which voters and successors can overlap, and no successors at all.
	fn init_states(&self) -> Vec<State> {
		let all = self.validators;
		let shapes =
			(1..=all).flat_map(|voters| (0..=voters).map(move |leaving| (voters, leaving)));
		let state = |(voters, leaving)| {
			let role = |index| Validator {
				is_voter: index < voters,
				is_successor: index >= leaving,
				..Default::default()
			};
			State { validators: (0..all).map(role).collect(), ..Default::default() }
		};
		shapes.map(state).collect()
	}

	fn actions(&self, state: &State, actions: &mut Vec<Action>) {
		if state.trunk_finalized {
			actions.extend(members(state.those(|it| !it.has_enacted)).map(Action::Enact));
		} else if state.has_quorum(|it| it.is_voter, |it| self.is_free(it)) {
			actions.push(Action::FinalizeTrunk);
		}
		for fork in FORKS {
			self.finalizations(state, fork, actions);
			if state.forks[fork].forced {
				continue;
			}
			for enacted in [false, true] {
				let able = state.those(|it| it.has_enacted || !enacted);
				// More reports never stop a confirmation or a forced change, so subsets matter only
				// for who gets proposed.
				let sets =
					subsets(able).filter(|mask| !state.forks[fork].proposed || *mask == able);
				actions.extend(sets.map(|reporters| Action::Review { fork, reporters, enacted }));
			}
			let may_pledge = |it: &Validator| {
				state.forks[fork].proposed
					&& self.is_free(it)
					&& !(self.checks_prevotes && it.prevoted[1 - fork])
			};
			actions.extend(
				members(state.those(may_pledge))
					.map(|validator| Action::Pledge { validator, fork }),
			);
		}
	}

	fn next_state(&self, before: &State, action: Action) -> Option<State> {
		let mut state = before.clone();
		match action {
			Action::FinalizeTrunk if state.those(|it| it.is_successor) == 0 => return None,
			Action::FinalizeTrunk => state.trunk_finalized = true,
			Action::Enact(validator) => state.validators[validator].has_enacted = true,
			Action::Pledge { validator, fork } => state.validators[validator].pledged[fork] = true,
			Action::FinalizeInOldSet { fork, quorum } => {
				members(quorum).for_each(|index| state.validators[index].prevoted[fork] = true);
				state.by_old_set = Some(fork);
			}
			Action::FinalizeInForcedSet { forced_on, fork } => {
				state.by_forced_set[forced_on] = Some(fork)
			}
			Action::Review { fork, reporters, enacted } => {
				match decide(&self.view(before, fork, reporters, enacted)) {
					Decision::Confirm => state.forks[fork].confirmed = true,
					Decision::Force { .. } => state.forks[fork].forced = true,
					Decision::Propose { voters, .. } => {
						voters
							.into_iter()
							.for_each(|index| state.validators[index].proposed[fork] = true);
						state.forks[fork].proposed = true;
					}
					Decision::Wait(_) | Decision::Withdraw | Decision::Standard(_) => return None,
				}
			}
		}
		state.validators.sort_unstable();
		Some(state)
	}

	fn properties(&self) -> Vec<Property<Self>> {
		vec![
			Property::always(SAFETY, |_, state: &State| {
				let finalized = [state.by_old_set, state.by_forced_set[0], state.by_forced_set[1]];
				!FORKS.iter().all(|fork| finalized.contains(&Some(*fork)))
			}),
			Property::sometimes(RECOVERY, |_, state: &State| state.by_forced_set != [None; 2]),
		]
	}
}
