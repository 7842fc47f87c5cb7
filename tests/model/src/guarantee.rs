//! Runs a schedule, and holds the result to the guarantee.

use crate::{
	fault::{Fault, Mask},
	grandpa::quorum,
	outsider::Misled,
	recovery::Recovery,
	schedule::Schedule,
	tree::{Id, Key},
	trial::Trial,
	world::World,
};
use finality_recovery_decision::Height;

/// The blocks beyond the stall window in which finality must resume.
const ALLOWANCE: Height = 30;

/// A part of the guarantee that a run has broken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
	/// Quorums have precommitted to two conflicting blocks.
	Conflict,
	/// A confirmed block was lost, though a majority held it.
	Reverted,
	/// Two forks have handed the same set id to different voters.
	Disagreement,
	/// Finality did not resume in time. This says what the chain was waiting for.
	Stall(String),
	/// A handover went to too few, or in calm weather to the dead or not to all the live.
	WrongVoters(Vec<Key>),
	/// A change was forced though finality was running and nobody had left.
	Needless,
	/// Stock GRANDPA went on finalizing, and we did not. This says what the chain was waiting for.
	Outdone(String),
	/// These voters could survive fewer failures than stock's, long after the last return.
	Narrower(Vec<Key>),
	/// Validators lost their seats though the rest were no safer for it.
	NeedlessRemoval,
	/// A node took one of its own heartbeats for another's.
	FalseDoubt,
	/// A client that knows only GRANDPA can go wrong.
	Outsider(Misled),
}

/// What a run that kept the guarantee has shown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
	/// The blocks until finality resumed without the dead, if enough nodes were up for it to be due.
	pub resumed_after: Option<Height>,
	/// The set ids that were brought in by force.
	pub handovers: usize,
	/// The handovers that were signalled on more than one fork.
	pub rival_signals: usize,
	/// The calls for pledges.
	pub calls: usize,
	/// The most blocks in a row for which only stock GRANDPA was finalizing.
	pub behind: Height,
	/// The rotations that a handover dropped.
	pub dropped: usize,
	/// The blocks that were confirmed.
	pub confirmed: usize,
	/// Those of them that were lost, as the guarantee allows.
	pub reverted: usize,
}

/// Runs `schedule` under `protocol`. Then the survivors must finalize, and then everyone.
pub fn check<R: Recovery>(protocol: R, schedule: &Schedule) -> Result<Outcome, Violation> {
	let mut trial = Trial::new(protocol, schedule.nodes, schedule.settings, schedule.seed);
	match heal(&mut trial, schedule) {
		// A liar is allowed to do this unless the majority is large enough to mask it.
		Err(Violation::Conflict | Violation::Disagreement) if !is_liar_masked(&trial) => {
			Ok(Outcome::default())
		}
		Err(Violation::Conflict) if trial.world.is_beyond_grandpa => Ok(Outcome::default()),
		outcome => outcome,
	}
}

fn heal<R: Recovery>(trial: &mut Trial<R>, schedule: &Schedule) -> Result<Outcome, Violation> {
	trial.suffer(&schedule.faults)?;
	let (calm, window) = (trial.world.tree.0.len(), schedule.settings.stall_window);
	let enable = Fault::Enable(schedule.settings.enabled);
	let ends = [
		Fault::Retire,
		Fault::Split(0),
		Fault::Lose(0),
		Fault::Mute(0),
		enable,
		Fault::Down(schedule.dead),
	];
	trial.suffer(&ends.map(|fault| (fault, 0)))?;
	let resumed_after = resume(trial, !schedule.dead, window + ALLOWANCE)?;
	if trial.liar.is_none() && !trial.is_ordered {
		check_voters(&trial.world, schedule, calm)?;
	}

	trial.suffer(&[(Fault::Down(0), 0)])?;
	if resume(trial, Mask::MAX, window + ALLOWANCE)?.is_some() {
		let World { protocol, nodes, .. } = &trial.world;
		// An order may have been waiting for those who are back, and a ballot that has begun is finished.
		let has_cause = trial.is_ordered
			|| nodes.iter().any(|node| protocol.has_promised(&node.client, node.voter.set.id))
			|| trial.voters() == trial.liar.as_slice();
		let handovers = trial.handovers();
		trial.suffer(&[(Fault::Down(0), 2 * u64::from(window))])?;
		resume(trial, Mask::MAX, window + ALLOWANCE)?;
		if trial.handovers() > handovers && !has_cause {
			return Err(Violation::Needless);
		}
	}
	let World { proofs, tree, finalized, .. } = &trial.world;
	proofs.check(tree, *finalized, trial.finalized_by_all()).map_err(Violation::Outsider)?;
	let (handovers, calls) = (trial.handovers(), trial.world.calls.len());
	let rival_signals = trial.signals(true).len() - handovers;
	let (behind, dropped) = (trial.most_behind, trial.unjustified());
	let (confirmed, reverted) = (trial.world.votes.confirmed.len(), trial.reverted());
	Ok(Outcome {
		resumed_after,
		handovers,
		rival_signals,
		calls,
		behind,
		dropped,
		confirmed,
		reverted,
	})
}

/// The blocks until the running `nodes` finalize. `None` if they do not, and are too few to have to.
fn resume<R: Recovery>(
	trial: &mut Trial<R>,
	nodes: Mask,
	limit: Height,
) -> Result<Option<Height>, Violation> {
	let outcome = trial.finalize(nodes, limit);
	let running = trial.world.running();
	let is_due = trial.has_minimum(&running) && trial.has_majority(&running);
	match outcome {
		Err(Violation::Stall(_)) if !is_due => Ok(None),
		outcome => outcome.map(Some),
	}
}

/// Whether, in every set so far, any two majorities or a majority and a quorum share three voters.
fn is_liar_masked<R: Recovery>(trial: &Trial<R>) -> bool {
	let World { possible_sets, settings, .. } = &trial.world;
	let shares_three = |voters: usize| {
		let majority = voters * usize::from(settings.majority_percent) / 100 + 1;
		majority + majority.min(quorum(voters)) >= voters + 3
	};
	let is_masked = possible_sets.iter().all(|set| shares_three(set.voters.len()));
	trial.liar.is_none() || (is_masked && !trial.is_ordered)
}

/// No handover goes to too few, and one that is new in calm weather goes to just the live. The set that
/// stock GRANDPA would have is always right.
fn check_voters<R: Recovery>(
	world: &World<R>,
	schedule: &Schedule,
	calm: Id,
) -> Result<(), Violation> {
	let running = world.running();
	for (index, (voters, began)) in world.calls.iter().enumerate() {
		let signals = world.tree.0[..*began].iter().filter_map(|block| block.signal.as_ref());
		let mut earlier =
			signals.map(|it| &it.voters).chain(world.calls[..index].iter().map(|it| &it.0));
		let is_new = *began >= calm && !earlier.any(|earlier| earlier == voters);
		let is_just_the_live = voters.iter().all(|key| running.contains(key))
			&& world.validators.iter().all(|key| voters.contains(key) || !running.contains(key));
		let is_lowered = schedule.settings.majority_percent < 50;
		let is_enough = is_lowered || voters.len() >= schedule.settings.min_voters as usize;
		let is_stock = world.tree.0.iter().any(|block| block.seats.waits_to_seat(voters));
		if !is_stock && (!is_enough || (is_new && !is_just_the_live)) {
			return Err(Violation::WrongVoters(voters.clone()));
		}
	}
	Ok(())
}
